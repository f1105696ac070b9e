#include "relrepair/Search/Selector.h"
#include "Removal.h"
#include "relrepair/Search/Measure.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/MapVector.h"
#include <cmath>

namespace relrepair {
namespace {

/// Orders the most competent first, and among those the ones that were run.
auto rankOf(const Choice &Entry) {
  return std::tuple(-static_cast<int64_t>(Entry.Program->Competent.count()),
                    !Entry.Seen, Entry.cost());
}

bool misbehaves(const Choice &Entry) {
  return llvm::any_of(
      std::array{Feature::NewCrashes, Feature::OddAnswers,
                 Feature::OrderMatters},
      [&](Feature Signal) { return Entry.Signals.amountOf(Signal) > 0; });
}

} // namespace

const HintRunner &Selector::runner() {
  return Runner ? *Runner : Runner.emplace(Context, Reached.base());
}

/// An edit that no state needs must not win a tie by what it does on hints.
const Version &Selector::withoutIdleEdits(const Version &Correct) {
  Version &Kept = Trimmed.emplace_back(Correct);
  if (Context.Space.Hints.empty())
    return Kept;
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

void Selector::setResponses(Choice &Entry, std::optional<Responses> Seen) {
  Entry.Seen = std::move(Seen);
  if (Entry.Seen) {
    Entry.Signals = signalsOf(runner(), *Entry.Seen);
    const Patch &Changes = Entry.Program->Changes;
    Entry.Signals.add(Feature::FurtherSlips,
                      static_cast<float>(Changes.size() - 1) -
                          featuresOf(Changes).amountOf(Feature::RepeatedSlip));
    if (Context.Tuning.IsForSuite)
      Entry.Signals.add(Feature::UnsuspectedPlace, 1 - Entry.Program->Suspicion)
          .add(
              Feature::ActsAsRemoval,
              actsAsRemoval(Context, runner(), Reached.base(), *Entry.Program));
    Entry.Behaviour = runner().behaviourOf(*Entry.Seen);
  }
}

/// Adds a choice that also mends the slips of \p Alone in like places.
void Selector::addSiblings(Choice &Alone) {
  const Policy &Tuning = Context.Tuning;
  const Version &Of = *Alone.Program;
  std::set<uint64_t> Slips;
  for (const Change &Part : Of.Changes)
    Slips.insert(Part.Mistake);
  if (!Context.Options.MendsSiblings || runner().hints().empty() ||
      Of.needsWindows(Tuning) || !Of.program().canSwitch(Of.Edits) ||
      (!SiblingSearches.contains(Slips) &&
       SiblingSearches.size() == Tuning.MaxSiblingSearches) ||
      ++SiblingSearches[Slips] > Tuning.SiblingSearchesPerSlip)
    return;
  Choice Whole{&Of, {}, withSiblings(Context, runner(), Of, *Alone.Seen)};
  if (Whole.Edits == Of.Edits)
    return;
  const Patch Changes = Of.program().patchWith(Whole.Edits);
  for (const Change &Part : llvm::drop_begin(Changes, Of.Changes.size()))
    Whole.Siblings.emplace_back(Part).IsSibling = true;
  Alone.Signals.add(Feature::LeavesLikePlaces);
  if (!Measured.insert(Of.Catalog->fingerprint(Whole.Edits)).second)
    return;
  setResponses(Whole, runner().run(Of, Whole.Edits));
  if (Whole.Seen)
    Choices.push_back(std::move(Whole));
}

/// Rejects \p Entry, and gives nothing, if it keeps the tests from failing.
std::optional<Responses> Selector::runUnlessMasking(Choice &Entry) {
  const Version &Of = *Entry.Program;
  llvm::StringRef Objection =
      "it keeps the tests from noticing other faults too";
  if (!Masking.hidesFaults(Of, runner().original().OnStates)) {
    std::optional<Responses> Seen = runner().run(Of, Of.Edits);
    if (!Seen || !Seen->CutsTestShort || !Context.Tuning.IsForSuite)
      return Seen;
    Objection = "it makes a test that passed before skip much of its work";
  }
  spdlog::debug("a patch is rejected, as {}", Objection);
  Entry.Rejected = true;
  if (MaskingObjection.empty())
    MaskingObjection = Objection;
  return std::nullopt;
}

bool Selector::rejectIfMasking(Choice &Entry) {
  if (!Context.Tuning.IsForSuite)
    return false;
  std::optional<Responses> Seen = runUnlessMasking(Entry);
  if (Entry.Program->Competent.all())
    setResponses(Entry, std::move(Seen));
  return Entry.Rejected;
}

/// Signals only add to a cost, so a program far behind the best is not run.
void Selector::addCorrect(Choice &Added) {
  const Policy &Tuning = Context.Tuning;
  const Version &Of = *(Added.Program = &withoutIdleEdits(*Added.Program));
  Added.Edits = Of.Edits;
  const float Behind = bestCorrect() ? Of.Cost - Best->cost() : -INFINITY;
  if (Behind > (Measured.size() < Tuning.MaxMeasured ? Tuning.CostMargin : 0))
    return;
  Added.Rejected = !Measured.insert(Of.Catalog->fingerprint(Of.Edits)).second;
  if (Added.Rejected)
    return;
  setResponses(Added, runUnlessMasking(Added));
  spdlog::trace("a correct program with '{}' costs {:.1f}, and {:.1f} with its "
                "signals",
                Of.Changes.back().Replacements.back().Text, Of.Cost,
                Added.cost());
  if (Added.Seen && Behind <= Tuning.SiblingMargin)
    addSiblings(Added);
}

void Selector::update() {
  // Of several that arrive together, the cheapest sets the bound for the rest.
  std::vector<const Version *> Arrivals;
  for (; TakenIn < Reached.versions().size(); ++TakenIn)
    Arrivals.push_back(&Reached.versions()[TakenIn]);
  std::ranges::stable_sort(Arrivals, {}, &Version::Cost);
  for (const Version *Arrived : Arrivals) {
    const size_t First = Choices.size();
    Choices.push_back({Arrived});
    if (!Arrived->Competent.all())
      continue;
    if (Context.Space.AreExamples)
      addCorrect(Choices.back());
    for (const Choice &Added : llvm::drop_begin(Choices, First))
      if (!Added.Rejected && (!bestCorrect() || rankOf(Added) < rankOf(*Best)))
        Best = &Added;
  }
}

std::vector<BehaviourGroup> Selector::groups() {
  std::vector<Choice *> Members;
  for (Choice &Entry : Choices)
    if (Entry.Seen && !Entry.Rejected)
      Members.push_back(&Entry);
  std::ranges::stable_sort(Members, {}, &Choice::cost);
  llvm::MapVector<uint64_t, BehaviourGroup, std::map<uint64_t, unsigned>> Found;
  float Total = 0;
  for (Choice *Entry : Members) {
    const bool IsOutdone = misbehaves(*Entry) && !misbehaves(*Members.front());
    const float Odds = std::exp2(Context.Tuning.BitsPerCost *
                                 (Members.front()->cost() - Entry->cost())) *
                       (IsOutdone ? Context.Tuning.MisbehaviourDiscount : 1);
    Found.try_emplace(Entry->Behaviour, BehaviourGroup{Entry, 0})
        .first->second.Share += Odds;
    Total += Odds;
  }
  auto All = llvm::make_second_range(Found);
  std::vector<BehaviourGroup> Groups(All.begin(), All.end());
  for (BehaviourGroup &Group : Groups)
    Group.Share /= Total;
  std::ranges::stable_sort(Groups, std::greater(), &BehaviourGroup::Share);
  return Groups;
}

std::vector<Choice *> Selector::ranked() {
  std::vector<Choice *> Ranked;
  for (Choice &Entry : Choices)
    if (!Entry.Rejected)
      Ranked.push_back(&Entry);
  std::ranges::stable_sort(Ranked, {},
                           [](const Choice *Entry) { return rankOf(*Entry); });
  return Ranked;
}

void Selector::remeasure(Choice &Entry, const Patch &Confirmed) {
  const Patch Planned = Entry.changes();
  if (!Context.Space.AreExamples ||
      (Entry.Seen && replacementsOf(Planned) == replacementsOf(Confirmed)))
    return;
  Version &Rebuilt = Trimmed.emplace_back(*Entry.Program);
  Rebuilt.Catalog = std::make_shared<EditCatalog>(
      Context.Runs.load(Confirmed), std::vector<CandidateSource>(),
      std::vector<Mismatch>());
  Rebuilt.select({});
  Rebuilt.Cost = std::min(Rebuilt.Cost, Entry.Program->Cost);
  Entry = {&Rebuilt};
  setResponses(Entry, runner().run(Rebuilt, {}));
}

Choice *Selector::nextRival(llvm::ArrayRef<const Choice *> Finalists) {
  // A patch that the user asks for by its rank is offered however unlikely.
  const float MinShare = Finalists.size() <= Context.Options.Pick
                             ? 0
                             : Context.Tuning.MinRunnerUpShare;
  for (const BehaviourGroup &Group : groups())
    if (Group.Share >= MinShare && Group.Cheapest->behavesUnlike(Finalists))
      return Group.Cheapest;
  return nullptr;
}

std::string Selector::objectionTo(const Version &Partial) {
  const Version &Base = Reached.base();
  llvm::ArrayRef<State> States = Context.Space.States;
  const unsigned Gained = Partial.Competent.count() - Base.Competent.count();
  if (Context.Space.AreExamples && Partial.Changes.size() > Gained &&
      Partial.Cost > Context.Tuning.MaxCostPerGain * static_cast<float>(Gained))
    return "it takes several unusual edits to gain so few tests";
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
