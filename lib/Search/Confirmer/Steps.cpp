#include "Steps.h"
#include "relrepair/Search/Measure.h"
#include "llvm/ADT/bit.h"

namespace relrepair {
namespace {

/// Some of a patch's changes, one bit each.
using Subset = uint64_t;
/// The two highest bits would clash with the keys that a DenseSet reserves.
constexpr size_t MaxChanges = 62;

class StepCutter {
public:
  StepCutter(const SearchContext &Context, const Version &Base,
             const Version &Goal, const Deadline &Limit);
  std::vector<Patch> cut();

private:
  Patch patchOf(Subset Chosen) const;
  std::optional<Selection> selectionOf(Subset Chosen) const;
  const Domain &domainOf(Subset Chosen);
  bool leadsToGoal(Subset Chosen) {
    return isMoreCorrect(domainOf(Needed), domainOf(Chosen));
  }
  void dropUnneeded();
  std::vector<Subset> removalsFrom(Subset Done, unsigned Size);
  bool extend(Subset Done, unsigned MaxSize);

  const SearchContext &Context;
  const Version &Base;
  const Version &Goal;
  const Deadline &Limit;
  /// For each change, the original's edit that makes it, if there is one.
  std::vector<std::optional<EditId>> AsEdit;
  std::map<Subset, Domain> Domains;
  Subset Needed;
  std::vector<Subset> Path;
  llvm::DenseSet<Subset> DeadEnds;
};

StepCutter::StepCutter(const SearchContext &Context, const Version &Base,
                       const Version &Goal, const Deadline &Limit)
    : Context(Context), Base(Base), Goal(Goal), Limit(Limit),
      AsEdit(Goal.Changes.size()),
      Needed((Subset{1} << Goal.Changes.size()) - 1) {
  Domains[0] = Base.Competent;
  Domains[Needed] = Goal.Competent;
  Selection Known = Goal.Catalog == Base.Catalog ? Goal.Edits : Selection();
  if (!Base.needsWindows(Context.Tuning))
    llvm::append_range(Known, Base.Catalog->all(Tier::Likely));
  for (auto [Part, Match] : llvm::zip(Goal.Changes, AsEdit))
    Match = Base.Catalog->find(Part, Known);
}

Patch StepCutter::patchOf(Subset Chosen) const {
  Patch Changes;
  for (auto [Index, Part] : llvm::enumerate(Goal.Changes))
    if (Chosen >> Index & 1)
      Changes.push_back(Part);
  return Changes;
}

/// Gives nothing if these changes need a build of their own.
std::optional<Selection> StepCutter::selectionOf(Subset Chosen) const {
  Selection Edits;
  for (auto [Index, Id] : llvm::enumerate(AsEdit)) {
    if (!(Chosen >> Index & 1))
      continue;
    if (!Id)
      return std::nullopt;
    Edits.push_back(*Id);
  }
  return Base.program().canSwitch(Edits) ? std::optional(Edits) : std::nullopt;
}

const Domain &StepCutter::domainOf(Subset Chosen) {
  auto [Entry, IsNew] = Domains.try_emplace(Chosen);
  if (!IsNew)
    return Entry->second;
  std::optional<Selection> Edits = selectionOf(Chosen);
  std::unique_ptr<LoadedProgram> Rebuilt =
      Edits ? nullptr : Context.Runs.load(patchOf(Chosen));
  for (const Observation &Seen :
       runOnAll(Edits ? Base.program() : *Rebuilt, Edits.value_or(Selection()),
                Context.Space.States, budgetFor(Base, Goal)))
    Entry->second.push_back(Seen.passed() && !Seen.Provisional);
  return Entry->second;
}

void StepCutter::dropUnneeded() {
  auto CostliestFirst = llvm::to_vector(llvm::seq(Goal.Changes.size()));
  std::ranges::stable_sort(CostliestFirst, std::greater(), [&](size_t Index) {
    return Goal.Changes[Index].cost();
  });
  for (Subset Before = 0; Before != Needed;) {
    Before = Needed;
    for (size_t Index : CostliestFirst)
      if (Subset Fewer = Needed & ~(Subset{1} << Index);
          Fewer != Needed && isMoreCorrect(domainOf(Fewer), domainOf(Needed)))
        Needed = Fewer;
  }
}

/// The steps of \p Size changes after \p Done, the most competent first.
std::vector<Subset> StepCutter::removalsFrom(Subset Done, unsigned Size) {
  std::vector<Subset> Left;
  for (Subset Rest = Needed & ~Done; Rest; Rest &= Rest - 1)
    Left.push_back(Rest & -Rest);
  std::vector<bool> Picks(Left.size());
  std::fill_n(Picks.begin(), Size, true);
  std::vector<Subset> Found;
  bool HasWayOn = false;
  do {
    Subset Larger = Done;
    for (size_t Index = 0; Index < Left.size(); ++Index)
      Larger |= Picks[Index] ? Left[Index] : 0;
    // Where each try costs a build, a long patch takes the first step it finds.
    if (HasWayOn && Left.size() > Context.Tuning.LongPatch &&
        !Domains.contains(Larger) && !selectionOf(Larger))
      continue;
    if (isStrictlyMoreCorrect(domainOf(Larger), domainOf(Done))) {
      Found.push_back(Larger);
      HasWayOn |= leadsToGoal(Larger);
    }
  } while (!Limit.passed() &&
           std::prev_permutation(Picks.begin(), Picks.end()));
  std::ranges::stable_sort(Found, std::greater(), [&](Subset Chosen) {
    return domainOf(Chosen).count();
  });
  return Found;
}

/// Completes Path from \p Done, with steps of at most \p MaxSize changes.
bool StepCutter::extend(Subset Done, unsigned MaxSize) {
  if (Done == Needed)
    return true;
  if (Path.size() == Context.Options.MaxSteps || DeadEnds.contains(Done))
    return false;
  auto Largest = std::min<unsigned>(MaxSize, llvm::popcount(Needed & ~Done));
  std::vector<Subset> Smaller;
  for (unsigned Size = 1; Size <= Largest && !Limit.passed(); ++Size)
    for (Subset After : removalsFrom(Done, Size)) {
      if (llvm::any_of(Smaller,
                       [&](Subset Part) { return (Part & After) == Part; }))
        continue;
      // No step may have a part that is a step, wherever that part leads.
      Smaller.push_back(After);
      if (!leadsToGoal(After))
        continue;
      Path.push_back(After);
      if (extend(After, MaxSize))
        return true;
      Path.pop_back();
    }
  if (Context.Options.MaxSteps >= Goal.Changes.size())
    DeadEnds.insert(Done);
  return false;
}

std::vector<Patch> StepCutter::cut() {
  dropUnneeded();
  if (llvm::popcount(Needed) > Context.Tuning.ShortPatch || !extend(0, 1)) {
    DeadEnds.clear();
    extend(0, Context.Options.MaxMultiplicity);
  }
  std::vector<Patch> Steps;
  for (size_t Index = 0; Index < Path.size() && !Limit.passed(); ++Index)
    Steps.push_back(patchOf(Path[Index] & ~(Index ? Path[Index - 1] : 0)));
  return Steps.size() == Path.size() ? Steps : std::vector<Patch>();
}

} // namespace

std::vector<Patch> cutIntoSteps(const SearchContext &Context,
                                const Version &Base, const Version &Goal,
                                const Deadline &Limit) {
  if (Goal.Changes.size() > MaxChanges)
    return {};
  return StepCutter(Context, Base, Goal, Limit).cut();
}

} // namespace relrepair
