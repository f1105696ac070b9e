// The best-first scheduler.
#include "relrepair/Search/Scheduler.h"
#include "Listing.h"
#include "Revisions.h"
#include "relrepair/Search/Measure.h"
#include "spdlog/spdlog.h"
#include <cmath>

namespace relrepair {
namespace {

class BestFirstScheduler : public Scheduler {
public:
  BestFirstScheduler(const SearchContext &Context, Pool &Reached)
      : Context(Context), Options(Context.Options), Tuning(Context.Tuning),
        Reached(Reached), Tasks(Tuning), Listing(Context, Tasks) {
    expand({&Reached.base()});
  }

  bool advance(std::optional<float> Bound) override;
  void addStart(const Version &Start, bool IsNearMiss) override {
    SearchNode Node{&Start};
    Node.Priority = Tuning.OfferedPartPriority;
    if (IsNearMiss) {
      Node.LastStep = Start.Parent;
      Node.PendingEdits = 1;
    }
    expand(Node);
  }
  bool hasPostponed() const override { return !Postponed.empty(); }
  void resume() override {
    for (Task &Work : std::exchange(Postponed, {}))
      Tasks.add(std::move(Work));
  }

private:
  bool mayExtend(const Version &Of) const {
    return Of.Depth < Options.MaxSteps && !Of.Competent.all();
  }
  void expand(const SearchNode &Node);
  void addBroadEdits(const SearchNode &Node);
  void reparse(const SearchNode &Old);
  void admit(const SearchNode &Parent, const Trial &Done, float Suspicion);
  void shareGain(const SearchNode &Child);
  void revise(const Version &Correct);
  void followNearMisses(const SearchNode &Parent, llvm::ArrayRef<Trial> Trials);
  Candidates takeSlice(Task &Work, float MaxCost);
  void trySlice(Task &Work, float MaxCost);
  float leastCostOf(const Task &Work) const;
  bool workOn(Task &Work, float MaxCost);
  bool expectNext(const Task &Work, float MaxCost);
  void retryLater(const Task &Work, Candidates List, Effort Allowed,
                  float Delay);

  const SearchContext &Context;
  const SearchOptions &Options;
  const Policy &Tuning;
  Pool &Reached;
  Agenda Tasks;
  Lister Listing;
  std::vector<Task> Postponed;
  /// The programs that are not the pool's: near misses, and reparsed ones.
  std::deque<Version> Unpooled;
  llvm::DenseSet<Fingerprint> NearMisses;
  /// How many of the pool's programs have each domain.
  llvm::DenseMap<Domain, unsigned> SameDomain;
  /// For a large program, the pool's programs, the most competent first.
  std::vector<SearchNode> Gainers;
  /// The costs of the correct programs that have been revised, in order.
  std::vector<float> RevisedCosts;
};

void BestFirstScheduler::expand(const SearchNode &Node) {
  const Version &Of = *Node.Program;
  if (!mayExtend(Of))
    return;
  bool Switchable = Of.program().canSwitch(Of.Edits);
  if (!Of.Edits.empty())
    Tasks.add(
        {TaskKind::Reparse, Node,
         Switchable ? Tuning.ReparseRank : Tuning.ReparseRankAfterRebuild});
  if (!Switchable)
    return;
  const bool BroadWaits = Tuning.RankBeforeBroad > 0;
  Tasks.add({.Kind = TaskKind::Likely,
             .Node = Node,
             .Rank = Tuning.LikelyRank,
             .PrecedesBroad = BroadWaits});
  if (!BroadWaits)
    addBroadEdits(Node);
  if (Node.PendingEdits > 0)
    return;
  Tasks.add(
      {TaskKind::Rebuild, Node,
       Of.Depth == 0 ? Tuning.RebuildRankOnOriginal : Tuning.RebuildRank});
  if (Options.MaxMultiplicity > 1)
    Tasks.add({TaskKind::Pairs, Node, Tuning.PairsRank});
}

void BestFirstScheduler::addBroadEdits(const SearchNode &Node) {
  Tasks.add({TaskKind::Broad, Node,
             Node.Program->Catalog == Reached.base().Catalog
                 ? Tuning.BroadRank
                 : Tuning.BroadRankAfterRebuild});
}

/// Goes on from the same program, with a catalog of its own text.
void BestFirstScheduler::reparse(const SearchNode &Old) {
  const Version &Of = *Old.Program;
  Version &Reparsed = Unpooled.emplace_back(Of);
  Reparsed.Catalog = catalogOf(Context, Of);
  Reparsed.Edits.clear();
  SearchNode Node = Old;
  Node.Program = &Reparsed;
  if (!Of.program().canSwitch(Of.Edits)) {
    expand(Node);
    return;
  }
  // Only what the old catalog could not do is left to try.
  auto Inherited = std::make_shared<llvm::DenseSet<Fingerprint>>();
  if (!Of.needsWindows(Tuning))
    for (EditId Id : Of.Catalog->all(Tier::Likely)) {
      Selection Edits = Of.Edits;
      Edits.push_back(Id);
      if (Of.program().canSwitch(Edits))
        Inherited->insert(Of.Catalog->fingerprint(Edits));
    }
  Tasks.add({TaskKind::Reparse, Node, Tuning.RankOnceReparsed, {}, Inherited});
  if (Node.PendingEdits == 0)
    Tasks.add(
        {TaskKind::Broad, Node, Tuning.BroadRankAfterReparse, {}, Inherited});
}

/// Puts a trial that gains into the pool. A step is the more credible, the more
/// it gains for what it costs.
void BestFirstScheduler::admit(const SearchNode &Parent, const Trial &Done,
                               float Suspicion) {
  Version Gainer = Done.asVersion(*Parent.Program, Parent.LastStep);
  Gainer.Suspicion = std::min(Gainer.Suspicion, Suspicion);
  const Version *Added = Reached.add(std::move(Gainer));
  if (!Added)
    return;
  const Domain &Base = Reached.base().Competent;
  auto Gained = static_cast<float>(Done.Gained.size());
  auto Alike = static_cast<float>(SameDomain[Added->Competent]++);
  SearchNode Child{Added};
  Child.Progress = Parent.Progress + Tuning.ProgressPerStep +
                   Tuning.ProgressPerLogGain * std::log2(Gained) +
                   Tuning.ProgressOfWholeGain * Gained /
                       static_cast<float>(Base.size() - Base.count());
  Child.Priority = Tuning.CostWeight * Added->Cost - Child.Progress +
                   Tuning.SameDomainPenalty * std::log2(1 + Alike);
  if (Alike == 0 || Added->Competent.all())
    spdlog::debug("reached {} competent states with {} edits, the last '{}' "
                  "({}), cost {:.1f}",
                  Added->Competent.count(), Added->Changes.size(),
                  Added->Changes.back().Replacements.back().Text,
                  Added->Changes.back().Kind.str(), Added->Cost);
  expand(Child);
  if (Added->needsWindows(Tuning))
    shareGain(Child);
  else if (Added->Competent.all() && !Added->Provisional)
    revise(*Added);
}

/// An accidental gain leads to a correct program whose later edits only make up
/// for it. Without one or two of its edits, one cheaper edit may complete it.
void BestFirstScheduler::revise(const Version &Correct) {
  if (Correct.Changes.size() < 2 || RevisedCosts.size() == Tuning.MaxRevised ||
      (!RevisedCosts.empty() && Correct.Cost >= RevisedCosts.back()))
    return;
  RevisedCosts.push_back(Correct.Cost);
  for (Version &Part : revisionsOf(Context, Reached.base(), Correct)) {
    if (!NearMisses.insert(Part.Catalog->fingerprint(Part.Edits)).second)
      continue;
    SearchNode Node{&Unpooled.emplace_back(std::move(Part))};
    Node.LastStep = &Reached.base();
    Node.Priority = Tuning.RevisionPriority + Node.Program->Cost - Correct.Cost;
    Tasks.add({TaskKind::Likely, Node, Tuning.LikelyRank});
    Tasks.add({TaskKind::Broad, Node, Tuning.BroadRank});
  }
}

/// Faults in a large program are mostly independent, so what removes one from
/// some program is the first thing to try on the most correct ones.
void BestFirstScheduler::shareGain(const SearchNode &Child) {
  Gainers.push_back(Child);
  std::ranges::stable_sort(Gainers, std::greater(), [](const SearchNode &Node) {
    return Node.Program->Competent.count();
  });
  for (auto [Index, Node] : llvm::enumerate(Gainers)) {
    const Version &Of = *Node.Program;
    if ((Index < Tuning.SharedGainPrograms ||
         (&Of == Child.Program && Of.Depth == 1)) &&
        mayExtend(Of) && Of.program().canSwitch(Of.Edits))
      Tasks.add({.Kind = TaskKind::Likely,
                 .Node = Node,
                 .Rank = Tuning.SharedGainRank,
                 .Window = Task::SharedGains});
  }
}

/// Goes on from the few candidates that are no step and yet come closer.
void BestFirstScheduler::followNearMisses(const SearchNode &Parent,
                                          llvm::ArrayRef<Trial> Trials) {
  const Version &Of = *Parent.Program;
  auto PendingEdits = [&](const Trial &Done) -> unsigned {
    return Parent.PendingEdits + Done.Edits.size() - Of.Edits.size();
  };
  auto IsSteady = [&](const Trial &Done) {
    return Done.Result == Trial::NoGain && Context.Space.States[0].Expected &&
           Done.LeastApproach >= Tuning.MinSteadyApproach;
  };
  std::vector<const Trial *> Closer;
  for (const Trial &Done : Trials)
    if ((Done.Result == Trial::NoGain ||
         (Done.Result == Trial::Loses && !Done.Gained.empty())) &&
        Done.Approach > Tuning.MinApproach &&
        Of.Catalog->edit(Done.Edits.back()).cost() <= Tuning.MaxNearMissCost &&
        PendingEdits(Done) <=
            (IsSteady(Done) ? Tuning.MaxSteadyEdits : Tuning.MaxPendingEdits) &&
        PendingEdits(Done) < Options.MaxMultiplicity)
      Closer.push_back(&Done);
  std::ranges::stable_sort(Closer, std::greater(), &Trial::Approach);
  auto Alike = [](const Trial *Left, const Trial *Right) {
    return Left->Approach == Right->Approach && Left->Sites == Right->Sites;
  };
  Closer.erase(llvm::unique(Closer, Alike), Closer.end());
  const float BonusWithGains = Of.Competent.count() > Tuning.LargeSpace
                                   ? Tuning.ApproachBonusInLargeSpace
                                   : Tuning.ApproachBonusWithGains;
  for (const Trial *Done :
       llvm::ArrayRef(Closer).take_front(Tuning.NearMissesPerSlice)) {
    Fingerprint Text = Of.Catalog->fingerprint(Done->Edits);
    if (Reached.contains(Text) || !NearMisses.insert(Text).second)
      continue;
    SearchNode Node = Parent;
    Node.Program = &Unpooled.emplace_back(Done->asVersion(Of, Parent.LastStep));
    Node.PendingEdits = PendingEdits(*Done);
    Node.Priority +=
        Tuning.CostWeight * (Node.Program->Cost - Of.Cost) -
        (Done->Result == Trial::Loses ? BonusWithGains : Tuning.ApproachBonus) *
            std::sqrt(Done->Approach) -
        (IsSteady(*Done) ? Tuning.SteadyBonus : 0);
    spdlog::debug("came {:.4f} closer with '{}' ({}), priority {:.1f}",
                  Done->Approach,
                  Node.Program->Changes.back().Replacements.back().Text,
                  Node.Program->Changes.back().Kind.str(), Node.Priority);
    expand(Node);
  }
}

/// Postpones the candidates of the slice that cost more than \p MaxCost.
Candidates BestFirstScheduler::takeSlice(Task &Work, float MaxCost) {
  size_t Size = std::min(Work.SliceSize, Tuning.MaxSlice);
  if (Work.Allowed.BudgetScale > 1)
    Size = std::min(Size, Tuning.MaxSliceOfSlowRetries);
  if (Work.Kind == TaskKind::Rebuild ||
      Work.Allowed.BudgetScale > Tuning.RetryBudgetGrowth)
    Size = 1;
  Candidates Slice;
  for (; Work.Done < Work.List.size() && Slice.size() < Size; ++Work.Done) {
    if (Work.Kind != TaskKind::Pairs)
      Slice.push_back(Work.List[Work.Done]);
    else if (Work.List[Work.Done].Cost < MaxCost)
      llvm::append_range(Slice,
                         pairsWith(*Work.Node.Program, Work.List, Work.Done));
  }
  auto Costly = std::stable_partition(
      Slice.begin(), Slice.end(),
      [&](const Candidate &Listed) { return Listed.Cost <= MaxCost; });
  if (Work.Kind != TaskKind::Pairs && Costly != Slice.end())
    Postponed.push_back({Work.Kind, Work.Node, Work.Rank, Work.Allowed,
                         Work.Inherited, Work.Runs,
                         Candidates(Costly, Slice.end())});
  Slice.erase(Costly, Slice.end());
  return Slice;
}

void BestFirstScheduler::retryLater(const Task &Work, Candidates List,
                                    Effort Allowed, float Delay) {
  for (Candidate &Listed : List)
    Listed.Rank += Delay;
  if (!List.empty())
    Tasks.add({TaskKind::Retry, Work.Node, List.front().Rank, Allowed, nullptr,
               Work.Runs, std::move(List)});
}

void BestFirstScheduler::trySlice(Task &Work, float MaxCost) {
  const Version &Of = *Work.Node.Program;
  if (Work.SliceSize == 0)
    Work.SliceSize = Tuning.FirstSlice;
  Candidates Slice = takeSlice(Work, MaxCost);
  if (Slice.empty())
    return;
  std::vector<Trial> Trials;
  for (const Candidate &Listed : Slice) {
    Trials.emplace_back(Of, Listed.Added);
    auto Known = Work.Hopeless.find(Of.Catalog->edit(Listed.Added[0]).Hole);
    if (Known != Work.Hopeless.end())
      Trials.back().Hopeless = &Known->second;
  }
  if (Work.Kind == TaskKind::Rebuild)
    expectNext(Work, MaxCost);
  prepareFor(Of, Slice, Tuning);
  const double Before = Context.Runs.work();
  screen(*Work.Runs, Trials, Work.Allowed);
  Work.UnmatchedWork -= Context.Runs.work() - Before;
  Work.SliceSize = Context.Runs.work() - Before < Tuning.SliceWork
                       ? std::min(Work.SliceSize * 2, SIZE_MAX / 4)
                       : std::max<size_t>(Work.SliceSize / 2, 2);
  bool MayRetry = Work.Kind != TaskKind::Pairs &&
                  Work.Kind != TaskKind::Rebuild && Work.Node.PendingEdits == 0;
  Candidates Sampled;
  Candidates Slow;
  for (auto [Listed, Done] : llvm::zip(Slice, Trials)) {
    if (Done.Result == Trial::Gains)
      admit(Work.Node, Done, Work.Runs->suspicionOf(Done.Sites));
    if (MayRetry && Done.Slow)
      Slow.push_back(Listed);
    else if (MayRetry && (Done.Result == Trial::Unfinished ||
                          (Done.Result == Trial::NoGain && Done.Sampled)))
      Sampled.push_back(Listed);
  }
  if (Work.Kind != TaskKind::Pairs && Work.Kind != TaskKind::Retry &&
      Options.MaxMultiplicity > 1) {
    weighLosses(*Work.Runs, Trials);
    followNearMisses(Work.Node, Trials);
  }
  // What was sampled is tried on more states; what was slow, with more steps.
  const auto [Sample, BudgetScale, StepScale] = Work.Allowed;
  retryLater(
      Work, std::move(Sampled),
      {Tuning.RetriesOnAllStates ? SIZE_MAX : Tuning.RetrySampleGrowth * Sample,
       BudgetScale, Tuning.RetrySampleGrowth * StepScale},
      Tuning.SampledRetryRank);
  if (BudgetScale <= Tuning.RetryBudgetGrowth)
    retryLater(Work, std::move(Slow),
               {Tuning.SlowSample, BudgetScale * Tuning.RetryBudgetGrowth},
               Tuning.SlowRetryRank);
}

/// Lists the task's candidates if need be, and tries a slice of them. Gives
/// false if it has only announced a build that it needs first.
bool BestFirstScheduler::workOn(Task &Work, float MaxCost) {
  const bool MayWait = Tuning.WorkWhileBuilding > 0;
  if (!Work.Runs) {
    if (MayWait && !std::exchange(Work.HasWaited, true) &&
        Listing.announce(Work))
      return false;
    const double Before = Context.Runs.work();
    if (!Listing.start(Work, Gainers))
      return true;
    if (Tuning.IsForSuite)
      Work.UnmatchedWork = Context.Runs.work() - Before;
    if (MayWait && Work.Kind == TaskKind::Rebuild && expectNext(Work, MaxCost))
      return false;
  }
  trySlice(Work, MaxCost);
  return true;
}

/// Announces the build of the task's next candidate, if there is one.
bool BestFirstScheduler::expectNext(const Task &Work, float MaxCost) {
  if (Work.Done == Work.List.size() || Work.List[Work.Done].Cost > MaxCost)
    return false;
  const Version &Of = *Work.Node.Program;
  Context.Runs.expect(
      Of.program().patchWith(Trial(Of, Work.List[Work.Done].Added).Edits),
      Rigor::Screened);
  return true;
}

/// About the least that a candidate of the task adds to its program's cost. One
/// that needs a build is seldom a repeat of a slip, and so is a further slip.
float BestFirstScheduler::leastCostOf(const Task &Work) const {
  const bool IsFurtherSlip =
      !Work.Node.Program->Changes.empty() &&
      (Work.Kind == TaskKind::Reparse || Work.Kind == TaskKind::Rebuild);
  return Tuning.LeastCost[static_cast<size_t>(Work.Kind)] +
         Work.LeastPlaceCost +
         (IsFurtherSlip ? weightOf(Feature::FurtherSlips) : 0);
}

bool BestFirstScheduler::advance(std::optional<float> Bound) {
  std::optional<Task> Work = Tasks.take();
  if (!Work)
    return false;
  const Version &Of = *Work->Node.Program;
  const float MaxCost = Bound ? *Bound + Tuning.CostMargin - Of.Cost : INFINITY;
  const bool IsNew = !Work->Runs;
  if ((Bound && Work->Allowed.BudgetScale > Tuning.RetryBudgetGrowth) ||
      (IsNew && leastCostOf(*Work) > MaxCost)) {
    Postponed.push_back(std::move(*Work));
    return true;
  }
  const double Before = Context.Runs.work();
  bool Waits = false;
  if (Work->Kind == TaskKind::Reparse && !Of.Edits.empty())
    reparse(Work->Node);
  else
    Waits = !workOn(*Work, MaxCost);
  const double Spent = Context.Runs.work() - Before;
  spdlog::trace("task {} at depth {}: {} of {} candidates, work {:.3f}",
                static_cast<int>(Work->Kind), Of.Depth, Work->Done,
                Work->List.size(), Spent);
  Tasks.charge(Spent + Tuning.WorkPerCandidate *
                           static_cast<double>(IsNew ? Work->List.size() : 0));
  if (Work->PrecedesBroad && !Waits &&
      (Work->Done == Work->List.size() ||
       Work->List[Work->Done].Rank >= Tuning.RankBeforeBroad)) {
    Work->PrecedesBroad = false;
    addBroadEdits(Work->Node);
  }
  if (Waits) {
    Tasks.hold(std::move(*Work),
               std::max(Tuning.WorkWhileBuilding,
                        Tuning.BuildsWorthOfOtherWork * Spent));
  } else if (Work->Done < Work->List.size()) {
    // A list keeps its turn until it has had as much work as its build took.
    if (Work->UnmatchedWork <= 0)
      Work->Rank = Work->List[Work->Done].Rank;
    Tasks.add(std::move(*Work));
  }
  return true;
}

} // namespace

std::unique_ptr<Scheduler> Scheduler::create(const SearchContext &Context,
                                             Pool &Reached) {
  return std::make_unique<BestFirstScheduler>(Context, Reached);
}

} // namespace relrepair
