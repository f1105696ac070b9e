#include "Candidates.h"
#include "llvm/ADT/MapVector.h"
#include <deque>

namespace relrepair {
namespace {

/// The rank that a site loses between full suspicion and none.
constexpr float SuspicionWeight = 2.5;

bool combines(const Workbench &Bench, llvm::ArrayRef<EditId> Edits,
              EditId Added) {
  return llvm::all_of(Edits,
                      [&](EditId Id) { return Bench.canCombine(Id, Added); });
}

} // namespace

float penalty(float Suspicion) { return SuspicionWeight * (1 - Suspicion); }

void sortByRank(Candidates &List) {
  llvm::stable_sort(List, [](const Candidate &Left, const Candidate &Right) {
    return Left.Rank < Right.Rank;
  });
}

Candidates singleEdits(const Version &Of, const Profile &Seen,
                       llvm::ArrayRef<EditId> Offered, bool Switchable) {
  Workbench &Bench = *Of.Home->Work;
  Candidates List;
  for (EditId Id : Offered) {
    const Edit &Next = Bench.edit(Id);
    if (Next.isProbe() || Bench.isSwitchable(Id) != Switchable)
      continue;
    float Suspicion = Seen.suspicionOf(Bench.sitesOf(Id));
    auto Conflicts = [&](EditId Own) {
      return Bench.edit(Own).conflictsWith(Next);
    };
    if (Suspicion == 0 || (Switchable ? !combines(Bench, Of.Edits, Id)
                                      : llvm::any_of(Of.Edits, Conflicts)))
      continue;
    float Cost = Of.costOf(Next);
    List.push_back({{Id}, Cost, Cost + penalty(Suspicion)});
  }
  sortByRank(List);
  return List;
}

Candidates repeatedEdits(const Version &Of, const Profile &Seen,
                         llvm::ArrayRef<EditId> Offered, unsigned MaxSize) {
  constexpr float MaxCost = 3.4F;
  constexpr size_t MaxRunsOfOneSlip = 100;
  Workbench &Bench = *Of.Home->Work;
  llvm::MapVector<uint64_t, Selection> Slips;
  for (EditId Id : Offered)
    if (const Edit &Next = Bench.edit(Id);
        Next.Mistake && Next.cost() <= MaxCost && Bench.isSwitchable(Id) &&
        combines(Bench, Of.Edits, Id))
      Slips[Next.Mistake].push_back(Id);
  Candidates List;
  for (auto &[Slip, Members] : Slips) {
    llvm::stable_sort(Members, [&](EditId Left, EditId Right) {
      return Bench.edit(Left).Replacements.front() <
             Bench.edit(Right).Replacements.front();
    });
    size_t Limit = List.size() + MaxRunsOfOneSlip;
    for (size_t First = 0; First < Members.size() && List.size() < Limit;
         ++First) {
      Candidate Run{{},
                    Of.costOf(Bench.edit(Members[First])) -
                        weightOf(Feature::RepeatedSlip),
                    0};
      float Suspicion = 0;
      for (EditId Id : llvm::ArrayRef(Members).drop_front(First)) {
        if (Run.Added.size() == MaxSize || !combines(Bench, Run.Added, Id))
          break;
        Run.Added.push_back(Id);
        Run.Cost += weightOf(Feature::RepeatedSlip);
        Suspicion = std::max(Suspicion, Seen.suspicionOf(Bench.sitesOf(Id)));
        Run.Rank = Run.Cost + penalty(Suspicion) + 1;
        if (Run.Added.size() > 1 && Suspicion > 0)
          List.push_back(Run);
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
    if (Of.Home->Work->canCombine(First.Added[0], Second.Added[0]))
      List.push_back({{First.Added[0], Second.Added[0]},
                      First.Cost + Second.Cost,
                      Second.Rank});
  return List;
}

HopelessStates probeHoles(const Version &Of, const Profile &Seen,
                          llvm::ArrayRef<EditId> Offered, Candidates &List) {
  const size_t Sample = Of.Home->Work->isLarge() ? 2 : 8;
  constexpr float Promise = 1;
  Workbench &Bench = *Of.Home->Work;
  llvm::DenseSet<unsigned> Holes;
  for (const Candidate &Next : List)
    Holes.insert(Bench.edit(Next.Added[0]).Hole);
  std::deque<Selection> Forced;
  std::vector<Probe> Probes;
  for (EditId Id : Offered) {
    if (!Bench.edit(Id).isProbe() || !Holes.contains(Bench.edit(Id).Hole) ||
        !Bench.isSwitchable(Id) || Seen.Suspicion.empty())
      continue;
    Forced.emplace_back(Of.Edits).push_back(Id);
    size_t Limit = Probes.size() + Sample;
    uint64_t Steps = 0;
    for (StateId State : Seen.Wanted)
      if (Probes.size() < Limit && Steps < 100000 &&
          Seen.reaches(State, Bench.sitesOf(Id))) {
        Probes.push_back({Forced.back(), State, Seen.Budgets[State]});
        Steps += Seen.Budgets[State];
      }
  }
  HopelessStates Hopeless;
  llvm::DenseMap<std::pair<unsigned, StateId>, unsigned> Failures;
  llvm::DenseMap<unsigned, float> Bonus;
  for (auto [Asked, Result] : llvm::zip(Probes, Bench.run(Probes))) {
    unsigned Hole = Bench.edit(Asked.Edits.back()).Hole;
    Domain &States = Hopeless.try_emplace(Hole, Seen.Seen.size()).first->second;
    if (Result.Is != Verdict::Fail || Result.Decisions > 1)
      Bonus[Hole] = std::max(Bonus[Hole], Result.passed() ? Promise : 0);
    else if (++Failures[{Hole, Asked.State}] == 2)
      States.set(Asked.State);
  }
  llvm::erase_if(List, [&](const Candidate &Next) {
    unsigned Hole = Bench.edit(Next.Added[0]).Hole;
    return Hopeless.contains(Hole) && !Bonus.contains(Hole);
  });
  for (Candidate &Next : List)
    if (unsigned Hole = Bench.edit(Next.Added[0]).Hole)
      Next.Rank += Promise / 2 - Bonus.lookup(Hole);
  sortByRank(List);
  return Hopeless;
}

Trial trialOf(const Version &Of, const Candidate &Tried) {
  Trial Made{Of.Edits};
  bool Anywhere = false;
  for (EditId Id : Tried.Added) {
    llvm::ArrayRef<unsigned> Sites = Of.Home->Work->sitesOf(Id);
    Made.Edits.push_back(Id);
    llvm::append_range(Made.Sites, Sites);
    Anywhere |= Sites.empty();
  }
  if (Anywhere)
    Made.Sites.clear();
  return Made;
}

void prepareFor(const Version &Of, llvm::ArrayRef<Candidate> Tried,
                std::optional<Tier> Whole) {
  Workbench &Bench = *Of.Home->Work;
  std::vector<EditId> Needed(Of.Edits.begin(), Of.Edits.end());
  if (Whole) {
    llvm::append_range(Needed, Bench.edits(Tier::Likely));
    if (Whole == Tier::Broad)
      llvm::append_range(Needed, Bench.edits(Tier::Broad));
  } else {
    for (const Candidate &Next : Tried)
      llvm::append_range(Needed, Next.Added);
  }
  Bench.prepare(Needed);
}

} // namespace relrepair
