#include "Steps.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/bit.h"
#include <numeric>

namespace relrepair {
namespace {

/// Some of a patch's changes, one bit each.
using Subset = uint64_t;
constexpr size_t MaxChanges = 62;
constexpr size_t FewFailing = 50;

class Deriver {
public:
  Deriver(Evaluator &Engine, const Version &Base, const Version &Goal,
          const SearchOptions &Options);
  std::optional<std::vector<Step>> derive();

private:
  Patch patchOf(Subset Chosen) const;
  std::optional<Selection> selectionOf(Subset Chosen) const;
  const Domain &domainOf(Subset Chosen);
  void dropUnneeded();
  std::vector<Subset> removalsFrom(Subset Done, unsigned Size);
  bool extend(Subset Done, unsigned MaxSize);
  bool findPath();

  Evaluator &Engine;
  const Version &Base;
  const Version &Goal;
  const SearchOptions &Options;
  uint64_t Budget;
  /// For each change, the base's edit that makes it, if a schema holds one.
  std::vector<std::optional<EditId>> AsEdit;
  std::map<Subset, Domain> Domains;
  Subset Needed;
  std::vector<Subset> Path;
  llvm::DenseSet<Subset> DeadEnds;
};

Deriver::Deriver(Evaluator &Engine, const Version &Base, const Version &Goal,
                 const SearchOptions &Options)
    : Engine(Engine), Base(Base), Goal(Goal), Options(Options),
      Budget(budgetFor(Base, Goal)), AsEdit(Goal.Changes.size()),
      Needed((Subset{1} << Goal.Changes.size()) - 1) {
  Domains[0] = Base.Competent;
  Domains[Needed] = Goal.Competent;
  Workbench &Bench = *Base.Home->Work;
  Selection Known = Goal.Home == Base.Home ? Goal.Edits : Selection();
  if (!Bench.isLarge())
    llvm::append_range(Known, Bench.edits(Tier::Likely));
  for (auto [Made, Id] : llvm::zip(Goal.Changes, AsEdit))
    for (EditId Next : Known)
      if (!Id && llvm::equal(Bench.edit(Next).Replacements, Made.Replacements))
        Id = Next;
}

Patch Deriver::patchOf(Subset Chosen) const {
  Patch Part;
  for (auto [Index, Made] : llvm::enumerate(Goal.Changes))
    if (Chosen >> Index & 1)
      Part.push_back(Made);
  return Part;
}

std::optional<Selection> Deriver::selectionOf(Subset Chosen) const {
  Selection Edits;
  for (auto [Index, Id] : llvm::enumerate(AsEdit)) {
    if (!(Chosen >> Index & 1))
      continue;
    if (!Id)
      return std::nullopt;
    Edits.push_back(*Id);
  }
  return Base.Home->canSwitch(Edits) ? std::optional(Edits) : std::nullopt;
}

const Domain &Deriver::domainOf(Subset Chosen) {
  auto [Entry, IsNew] = Domains.try_emplace(Chosen, Base.Competent.size());
  if (!IsNew)
    return Entry->second;
  std::optional<Selection> Edits = selectionOf(Chosen);
  std::shared_ptr<Workbench> Bench =
      Edits ? Base.Home->Work : Engine.open(patchOf(Chosen), {});
  Selection Switched = Edits.value_or(Selection());
  auto States = llvm::to_vector(llvm::seq<StateId>(Base.Competent.size()));
  for (auto [State, Seen] :
       llvm::enumerate(runPatiently(*Bench, Switched, States, Budget, Budget)))
    Entry->second[State] = Seen.passed();
  return Entry->second;
}

void Deriver::dropUnneeded() {
  std::vector<unsigned> Order(Goal.Changes.size());
  std::iota(Order.begin(), Order.end(), 0);
  llvm::stable_sort(Order, [&](unsigned Left, unsigned Right) {
    return Goal.Changes[Left].cost() > Goal.Changes[Right].cost();
  });
  for (Subset Before = 0; Before != Needed;) {
    Before = Needed;
    for (unsigned Index : Order)
      if (Subset Less = Needed & ~(Subset{1} << Index);
          Less != Needed && isMoreCorrect(domainOf(Less), domainOf(Needed)))
        Needed = Less;
  }
}

/// The steps of \p Size changes after \p Done, the most competent first.
std::vector<Subset> Deriver::removalsFrom(Subset Done, unsigned Size) {
  std::vector<Subset> Left;
  for (Subset Rest = Needed & ~Done; Rest; Rest &= Rest - 1)
    Left.push_back(Rest & -Rest);
  std::vector<bool> Picks(Left.size());
  std::fill_n(Picks.begin(), Size, true);
  std::vector<Subset> Found;
  do {
    Subset Next = Done;
    for (size_t Index = 0; Index < Left.size(); ++Index)
      Next |= Picks[Index] ? Left[Index] : 0;
    // Where each try costs a build, a long patch takes the first step it finds.
    if (!Found.empty() && Left.size() > 4 && !Domains.contains(Next) &&
        !selectionOf(Next))
      continue;
    if (isStrictlyMoreCorrect(domainOf(Next), domainOf(Done)) &&
        isMoreCorrect(domainOf(Needed), domainOf(Next)))
      Found.push_back(Next);
  } while (!Options.ConfirmLimit.passed() &&
           std::prev_permutation(Picks.begin(), Picks.end()));
  llvm::stable_sort(Found, [&](Subset First, Subset Second) {
    return domainOf(First).count() > domainOf(Second).count();
  });
  return Found;
}

bool Deriver::extend(Subset Done, unsigned MaxSize) {
  if (Done == Needed)
    return true;
  if (Path.size() == Options.MaxSteps || DeadEnds.contains(Done))
    return false;
  auto Largest = std::min<unsigned>(MaxSize, llvm::popcount(Needed & ~Done));
  std::vector<Subset> Smaller;
  for (unsigned Size = 1; Size <= Largest && !Options.ConfirmLimit.passed();
       ++Size)
    for (Subset Next : removalsFrom(Done, Size)) {
      if (llvm::any_of(Smaller,
                       [&](Subset Part) { return (Part & Next) == Part; }))
        continue;
      Smaller.push_back(Next);
      Path.push_back(Next);
      if (extend(Next, MaxSize))
        return true;
      Path.pop_back();
    }
  if (Options.MaxSteps >= Goal.Changes.size())
    DeadEnds.insert(Done);
  return false;
}

/// For a short patch, a path of single edits is worth a search of its own.
bool Deriver::findPath() {
  constexpr int ShortPatch = 5;
  if (llvm::popcount(Needed) <= ShortPatch && extend(0, 1))
    return true;
  DeadEnds.clear();
  return extend(0, Options.MaxMultiplicity);
}

std::optional<std::vector<Step>> Deriver::derive() {
  dropUnneeded();
  if (!findPath() || Options.ConfirmLimit.passed())
    return std::nullopt;
  Engine.expect(patchOf(Needed), Rigor::Sanitized);
  std::vector<Step> Steps;
  Subset Done = 0;
  const Domain Everything(Base.Competent.size(), true);
  for (auto [Index, Next] : llvm::enumerate(Path)) {
    if (Index + 1 < Path.size())
      Engine.expect(patchOf(Path[Index + 1]), Rigor::Rebuilt);
    // No later step must keep what the last one passes beyond its claim, and
    // the many tests that it still fails may hang.
    bool OnlyClaimed =
        Next == Needed && Engine.runWork() > 0 &&
        domainOf(Next).size() - domainOf(Next).count() > FewFailing;
    std::optional<Domain> Rebuilt =
        Engine.confirm(patchOf(Next), OnlyClaimed ? domainOf(Next) : Everything,
                       Budget, Rigor::Rebuilt);
    if (!Rebuilt ||
        !isStrictlyMoreCorrect(*Rebuilt,
                               Done ? Steps.back().Competent : Base.Competent))
      return std::nullopt;
    Steps.push_back({patchOf(Next & ~Done), *Rebuilt});
    Done = Next;
  }
  const Domain &Claimed = Steps.back().Competent;
  if (!isMoreCorrect(Claimed, Goal.Competent) ||
      Engine.confirm(patchOf(Done), Claimed, Budget, Rigor::Sanitized) !=
          Claimed)
    return std::nullopt;
  return Steps;
}

} // namespace

uint64_t budgetFor(const Version &Base, const Version &Goal) {
  return 2 * std::max({Base.LongestRun, Goal.LongestRun, MinBudget});
}

std::optional<std::vector<Step>> deriveSteps(Evaluator &Engine,
                                             const Version &Base,
                                             const Version &Goal,
                                             const SearchOptions &Options) {
  if (Goal.Changes.size() > MaxChanges)
    return std::nullopt;
  return Deriver(Engine, Base, Goal, Options).derive();
}

unsigned countPlaces(std::vector<Patch> Removals) {
  auto Size = [](const Patch &Removal) {
    size_t Bytes = 0;
    for (const Replacement &Part : replacementsOf(Removal))
      Bytes += Part.Span.size() + 1;
    return Bytes;
  };
  llvm::stable_sort(Removals, [&](const Patch &Left, const Patch &Right) {
    return Size(Left) < Size(Right);
  });
  std::vector<Replacement> Taken;
  unsigned Places = 0;
  for (const Patch &Removal : Removals) {
    std::vector<Replacement> Parts = replacementsOf(Removal);
    auto Touches = [&](const Replacement &Old) {
      return llvm::any_of(Parts, [&](const Replacement &New) {
        return Old.File == New.File && Old.Span.Begin <= New.Span.End &&
               New.Span.Begin <= Old.Span.End;
      });
    };
    if (llvm::none_of(Taken, Touches)) {
      ++Places;
      llvm::append_range(Taken, Parts);
    }
  }
  return Places;
}

} // namespace relrepair
