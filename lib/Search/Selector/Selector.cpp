#include "relrepair/Search/Selector.h"
#include "relrepair/Search/Measure.h"

namespace relrepair {
namespace {

const struct {
  Feature Measured;
  float (*Measure)(const SearchContext &, const Version &, uint64_t Budget);
} Signals[] = {{Feature::DisagreesWithReference, countFailedHints}};

bool isBetter(const Choice *Left, const Choice *Right) {
  unsigned LeftCount = Left->Program->Competent.count();
  unsigned RightCount = Right->Program->Competent.count();
  return LeftCount != RightCount ? LeftCount > RightCount
                                 : Left->cost() < Right->cost();
}

} // namespace

/// An edit that no state needs must not win a tie by what it does on hints.
const Version &Selector::withoutIdleEdits(const Version &Correct) {
  Version &Kept = Trimmed.emplace_back(Correct);
  for (size_t Index = Kept.Edits.size();
       Index-- > 0 && Kept.Changes.size() > 1;) {
    Selection Fewer = Kept.Edits;
    Fewer.erase(Fewer.begin() + Index);
    if (!Fewer.empty() && Kept.program().canSwitch(Fewer) &&
        llvm::all_of(runOnAll(Kept.program(), Fewer, Context.Space.States,
                              budgetFor(Reached.base(), Kept)),
                     std::mem_fn(&Observation::passed)))
      Kept.select(Fewer);
  }
  return Kept;
}

void Selector::update() {
  for (const Version &Arrived :
       llvm::drop_begin(Reached.versions(), Choices.size() + 1)) {
    Choice &Added = Choices.emplace_back(Choice{&Arrived});
    if (!Arrived.Competent.all())
      continue;
    if (!Context.Space.Hints.empty())
      Added.Program = &withoutIdleEdits(Arrived);
    for (const auto &[Measured, Measure] : Signals)
      Added.Signals.add(Measured, Measure(Context, *Added.Program,
                                          budgetFor(Reached.base(), Arrived)));
    if (!bestCorrect() || isBetter(&Added, Best))
      Best = &Added;
  }
}

std::vector<Choice *> Selector::ranked() {
  std::vector<Choice *> Ranked;
  for (Choice &Entry : Choices)
    if (!Entry.Rejected)
      Ranked.push_back(&Entry);
  llvm::stable_sort(Ranked, isBetter);
  return Ranked;
}

std::string Selector::objectionTo(const Version &Partial) {
  const Version &Base = Reached.base();
  llvm::ArrayRef<State> States = Context.Space.States;
  // Without outputs and without undefined behaviour there is nothing to see.
  if (!Partial.Lucky && !States.front().Expected)
    return "";
  if (Original.empty())
    Original = runOnAll(Base.program(), {}, States, budgetFor(Base, Base));
  return whyUnbelievable(Original,
                         runOnAll(Partial.program(), Partial.Edits, States,
                                  budgetFor(Base, Partial)),
                         Context.Tuning);
}

std::vector<Patch> Selector::runnersUp(const Choice &Winner,
                                       const Patch &Confirmed) {
  const float MaxCost =
      costOf(Confirmed) + Winner.Signals.cost() + Context.Tuning.RunnerUpMargin;
  std::vector<Patch> Rivals;
  std::vector<std::vector<Replacement>> Listed{
      replacementsOf(Confirmed), replacementsOf(Winner.Program->Changes)};
  for (const Choice *Rival : ranked()) {
    if (!Rival->Program->Competent.all() || Rival->cost() > MaxCost ||
        Rivals.size() == Context.Tuning.MaxRunnersUp)
      break;
    std::vector<Replacement> Parts = replacementsOf(Rival->Program->Changes);
    auto Extends = [&](const std::vector<Replacement> &Earlier) {
      return std::ranges::includes(Parts, Earlier);
    };
    if (!Rival->Program->Provisional && llvm::none_of(Listed, Extends)) {
      Listed.push_back(Parts);
      Rivals.push_back(Rival->Program->Changes);
    }
  }
  return Rivals;
}

std::vector<ExploredProgram> Selector::graph() {
  std::vector<ExploredProgram> Programs;
  llvm::DenseMap<const Version *, unsigned> Indices;
  auto Add = [&](const Version *Added, const auto &Recurse) -> unsigned {
    if (Indices.contains(Added))
      return Indices[Added];
    if (Added->Parent) {
      unsigned From = Recurse(Added->Parent, Recurse);
      Programs[From].MoreCorrect.push_back(Programs.size());
    }
    Programs.push_back({"", Added->Changes, Added->Competent.count()});
    return Indices[Added] = Programs.size() - 1;
  };
  Add(&Reached.base(), Add);
  // One program stands for all that pass the same states.
  llvm::DenseSet<Domain> Shown;
  for (const Choice *Entry : ranked())
    if (Programs.size() < Context.Tuning.MaxGraphPrograms &&
        Shown.insert(Entry->Program->Competent).second)
      Add(Entry->Program, Add);
  return Programs;
}

} // namespace relrepair
