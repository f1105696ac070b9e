#include "Candidates.h"
#include "llvm/ADT/MapVector.h"

namespace relrepair {
namespace {

bool canAdd(const Version &Of, Selection Edits, EditId Added) {
  Edits.push_back(Added);
  return Of.program().canSwitch(Edits);
}

/// What \p Added costs on top of the changes of \p Of.
float addedCost(const Version &Of, const Edit &Added) {
  bool Repeats =
      Added.Mistake && llvm::any_of(Of.Changes, [&](const Change &Old) {
        return Old.Mistake == Added.Mistake;
      });
  return Repeats ? weightOf(Feature::RepeatedSlip) : Added.cost();
}

} // namespace

float penalty(float Suspicion, const Policy &Tuning) {
  return Tuning.SuspicionWeight * (1 - Suspicion);
}

float placeCost(float Suspicion, const Policy &Tuning) {
  return Tuning.IsForSuite
             ? weightOf(Feature::UnsuspectedPlace) * (1 - Suspicion)
             : 0;
}

void sortByRank(Candidates &List) {
  if (std::ranges::is_sorted(List, {}, &Candidate::Rank))
    return;
  // Candidates are slow to move, so only their positions are sorted.
  std::vector<std::pair<float, unsigned>> Order;
  Order.reserve(List.size());
  for (const Candidate &Listed : List)
    Order.emplace_back(Listed.Rank, Order.size());
  llvm::stable_sort(Order, llvm::less_first());
  Candidates Sorted;
  Sorted.reserve(List.size());
  for (auto [Rank, Position] : Order)
    Sorted.push_back(std::move(List[Position]));
  List = std::move(Sorted);
}

Candidates singleEdits(const Profile &Runs, llvm::ArrayRef<EditId> Offered,
                       bool Switchable) {
  const Policy &Tuning = Runs.Context.Tuning;
  const Version &Of = Runs.Of;
  Candidates List;
  List.reserve(Switchable ? Offered.size() : 0);
  Selection Joined = Of.Edits;
  Joined.emplace_back();
  for (EditId Id : Offered) {
    float Suspicion = Runs.suspicionOf(Of.Catalog->sitesOf(Id));
    if (Suspicion == 0)
      continue;
    const Edit &Added = Of.Catalog->edit(Id);
    Joined.back() = Id;
    auto Conflicts = [&](EditId Old) {
      return Of.Catalog->edit(Old).conflictsWith(Added);
    };
    if (Added.isProbe() || (Switchable ? !Of.program().canSwitch(Joined)
                                       : Of.program().canSwitch(Id) ||
                                             llvm::any_of(Of.Edits, Conflicts)))
      continue;
    const bool IsRemedy = Added.Prevents != Mishap::None;
    if (IsRemedy && !Runs.endsWith(Added.Prevents, Of.Catalog->sitesOf(Id)))
      continue;
    float Cost = addedCost(Of, Added);
    List.push_back(
        {{Id},
         Cost + placeCost(Suspicion, Tuning),
         Cost + penalty(Suspicion, Tuning) -
             (IsRemedy ? Tuning.RemedyBonus : 0) +
             (!Switchable && Of.program().isIllFormed(Id) ? Tuning.IllFormedRank
                                                          : 0)});
  }
  sortByRank(List);
  return List;
}

Candidates repeatedEdits(const Profile &Runs, llvm::ArrayRef<EditId> Offered,
                         unsigned MaxSize) {
  const Policy &Tuning = Runs.Context.Tuning;
  const Version &Of = Runs.Of;
  const EditCatalog &Catalog = *Of.Catalog;
  const float RepeatedSlipCost = weightOf(Feature::RepeatedSlip);
  llvm::MapVector<uint64_t, Selection> Slips;
  for (EditId Id : Offered)
    if (const Edit &Added = Catalog.edit(Id);
        Added.Mistake && Added.cost() <= Tuning.MaxRepeatedCost &&
        canAdd(Of, Of.Edits, Id))
      Slips[Added.Mistake].push_back(Id);
  Candidates List;
  for (auto &[Slip, Members] : Slips) {
    llvm::stable_sort(Members, [&](EditId Left, EditId Right) {
      return Catalog.edit(Left).Replacements.front() <
             Catalog.edit(Right).Replacements.front();
    });
    // Each combination is a stretch of neighbours in the text.
    size_t Limit = List.size() + Tuning.MaxCombinationsOfOneSlip;
    for (size_t First = 0; First < Members.size() && List.size() < Limit;
         ++First) {
      Candidate Stretch{
          {}, addedCost(Of, Catalog.edit(Members[First])) - RepeatedSlipCost};
      float Suspicion = 0;
      for (EditId Id : llvm::ArrayRef(Members).drop_front(First)) {
        if (Stretch.Added.size() == MaxSize || !canAdd(Of, Stretch.Added, Id))
          break;
        Stretch.Added.push_back(Id);
        Stretch.Cost += RepeatedSlipCost;
        Suspicion = std::max(Suspicion, Runs.suspicionOf(Catalog.sitesOf(Id)));
        Stretch.Rank =
            Stretch.Cost + penalty(Suspicion, Tuning) + Tuning.RepeatedRank;
        if (Stretch.Added.size() > 1 && Suspicion > 0)
          List.push_back(Stretch);
      }
    }
  }
  return List;
}

Candidates pairsWith(const Version &Of, llvm::ArrayRef<Candidate> Singles,
                     size_t Index) {
  Candidates List;
  const Candidate &Second = Singles[Index];
  for (const Candidate &First : Singles.take_front(Index))
    if (Selection Both{First.Added[0], Second.Added[0]};
        Of.program().canSwitch(Both))
      List.push_back({Both, First.Cost + Second.Cost, Second.Rank});
  return List;
}

HopelessStates forceConditions(const Profile &Runs,
                               llvm::ArrayRef<EditId> Offered,
                               Candidates &List) {
  const Policy &Tuning = Runs.Context.Tuning;
  const Version &Of = Runs.Of;
  const size_t Sample = Of.needsWindows(Tuning)
                            ? Tuning.ForcedStatesInLargeProgram
                            : Tuning.ForcedStates;
  auto HoleOf = [&](EditId Id) { return Of.Catalog->holeOf(Id); };
  llvm::DenseSet<unsigned> Holes;
  for (const Candidate &Listed : List)
    Holes.insert(HoleOf(Listed.Added[0]));
  std::deque<Selection> Forced;
  std::vector<Probe> Probes;
  for (EditId Id : Offered) {
    if (!Of.Catalog->edit(Id).isProbe() || !Holes.contains(HoleOf(Id)) ||
        !Of.program().canSwitch(Id) || Runs.Suspicion.empty())
      continue;
    Forced.emplace_back(Of.Edits).push_back(Id);
    size_t Limit = Probes.size() + Sample;
    uint64_t Steps = 0;
    for (StateId State : Runs.Wanted)
      if (Probes.size() < Limit && Steps < Tuning.ForcedSteps &&
          Runs.reaches(State, Of.Catalog->sitesOf(Id))) {
        Probes.push_back({Forced.back(), State, Runs.Budgets[State]});
        Steps += Runs.Budgets[State];
      }
  }
  HopelessStates Hopeless;
  llvm::DenseMap<std::pair<unsigned, StateId>, unsigned> Failures;
  llvm::DenseMap<unsigned, float> Bonus;
  for (auto [Asked, Seen] : llvm::zip(Probes, Runs.run(Probes))) {
    unsigned Hole = HoleOf(Asked.Edits.back());
    Domain &States = Hopeless.try_emplace(Hole, Runs.Seen.size()).first->second;
    if (Seen.Outcome != Verdict::Fail || Seen.Decisions > 1)
      Bonus[Hole] =
          std::max(Bonus[Hole], Seen.passed() ? Tuning.ForcedPassBonus : 0);
    else if (++Failures[{Hole, Asked.State}] == 2)
      States.set(Asked.State);
  }
  llvm::erase_if(List, [&](const Candidate &Listed) {
    unsigned Hole = HoleOf(Listed.Added[0]);
    return Hopeless.contains(Hole) && !Bonus.contains(Hole);
  });
  for (Candidate &Listed : List)
    if (unsigned Hole = HoleOf(Listed.Added[0]))
      Listed.Rank += Tuning.ForcedPassBonus / 2 - Bonus.lookup(Hole);
  sortByRank(List);
  return Hopeless;
}

void prepareFor(const Version &Of, llvm::ArrayRef<Candidate> Tried,
                const Policy &Tuning) {
  std::vector<EditId> Needed(Of.Edits.begin(), Of.Edits.end());
  for (const Candidate &Listed : Tried)
    llvm::append_range(Needed, Listed.Added);
  Of.program().prepare(Needed, Of.needsWindows(Tuning));
}

} // namespace relrepair
