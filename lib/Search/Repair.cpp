// The best-first search behind repair().
#include "Agenda.h"
#include "Frontier.h"
#include "Windows.h"
#include "spdlog/spdlog.h"

namespace relrepair {
namespace {

/// For each kind of task, about the least that one of its candidates costs.
constexpr float LeastCost[] = {weightOf(Feature::RepeatedSlip),
                               weightOf(Feature::RepeatedSlip),
                               1,
                               3.6F,
                               2.4F,
                               weightOf(Feature::RepeatedSlip)};
/// Correct programs this much dearer than the best are still of interest.
constexpr float Margin = 0.3F;
/// The work after the first correct program: a minimum, and a share of the
/// work before it.
constexpr double Aftermath = 1.5;
constexpr double AftermathShare = 1;
constexpr double SuiteAftermathShare = 0.25;
/// A patch that costs more is often an accident, and gets twice the aftermath.
constexpr float DearPatch = 14;
constexpr double PerListed = 1.5e-6;
constexpr double SliceWork = 0.1;
constexpr double SliceRuns = 300;
constexpr size_t SlowSuiteSlice = 2;
/// Ends the retries of what is most likely an endless loop.
constexpr uint64_t BudgetGrowth = 32;
constexpr uint64_t MaxBudgetScale = BudgetGrowth * BudgetGrowth;
constexpr unsigned MaxPending = 2;
constexpr size_t SampleGrowth = 5;
constexpr size_t MaxKeptProfiles = 12;
/// The rank that a later window loses for needing a schema of its own.
constexpr float WindowCost = 0.4F;
constexpr float UsualCost = 2;
/// In place of a window: the edits that have gained on other versions.
constexpr unsigned ProvenEdits = ~0U;

class Repairer {
public:
  Repairer(Evaluator &Engine, Version Base, const SearchOptions &Options,
           Tally &Tried)
      : Engine(Engine), Options(Options), Tried(Tried),
        Reached(Engine, std::move(Base), Options, Tried),
        Tasks(Engine.runWork() > 0) {}
  SearchResult run();

private:
  bool advance();
  void schedule(Task::Kind Is, Version &Of, float Rank);
  void expand(Version &Of);
  void shareGain(Version &Child);
  float costLimit(const Version &Of) const;
  void reparse(Task &Work);
  std::shared_ptr<Profile> profileOf(const Version &Of);
  std::vector<EditId> offerWhole(Task &Work, Tier Wanted);
  std::vector<EditId> provenFor(const Version &Of) const;
  std::vector<EditId> offerWindow(Task &Work, Tier Wanted);
  void setEffort(Task &Work) const;
  bool start(Task &Work);
  Candidates nextSlice(Task &Work);
  void trySlice(Task &Work);
  void takeStones(const Version &Parent, llvm::ArrayRef<Trial> Trials);
  void retryLater(Task &Work);

  Evaluator &Engine;
  const SearchOptions &Options;
  Tally &Tried;
  Frontier Reached;
  Agenda Tasks;
  /// Set aside for costing more than a correct program, which may be refuted.
  std::vector<std::unique_ptr<Task>> Shelved;
  llvm::DenseMap<const Version *, std::weak_ptr<Profile>> Profiles;
  /// The latest of a large program, for the windows still to come.
  std::deque<std::shared_ptr<Profile>> KeptProfiles;
  /// Of a large program, the versions admitted so far.
  std::vector<Version *> Gainers;
};

void Repairer::schedule(Task::Kind Is, Version &Of, float Rank) {
  Tasks.add(std::make_unique<Task>(Task{Is, &Of, Rank}));
}

void Repairer::expand(Version &Of) {
  if (Of.Depth >= Options.MaxSteps || Of.Competent.all())
    return;
  bool Switchable = Of.Home->canSwitch(Of.Edits);
  if (!Of.Edits.empty())
    schedule(Task::Reparse, Of, Switchable ? 3 : 1);
  if (!Switchable)
    return;
  schedule(Task::Likely, Of, 1.5);
  // On another workbench, broad edits need a large schema of their own.
  schedule(Task::Broad, Of, Of.Home == Reached.base().Home ? 3.5 : 6);
  if (Of.Pending > 0)
    return;
  schedule(Task::Rebuild, Of, Of.Depth == 0 ? 0 : 2.5);
  if (Options.MaxMultiplicity > 1)
    schedule(Task::Pairs, Of, 1.5);
}

/// Faults in a large program are mostly independent, so what removes one from
/// some version is the first thing to try on the most correct ones.
void Repairer::shareGain(Version &Child) {
  constexpr size_t Leaders = 3;
  constexpr float Urgent = -8;
  if (!Child.Home->Work->isLarge())
    return;
  Gainers.push_back(&Child);
  llvm::stable_sort(Gainers, [](const Version *Left, const Version *Right) {
    return Left->Competent.count() > Right->Competent.count();
  });
  std::vector<Version *> Chosen = llvm::ArrayRef(Gainers).take_front(Leaders);
  if (!llvm::is_contained(Chosen, &Child) && Child.Depth == 1)
    Chosen.push_back(&Child);
  for (Version *Next : Chosen)
    if (Next->Depth < Options.MaxSteps && !Next->Competent.all() &&
        Next->Home->canSwitch(Next->Edits)) {
      auto Shared = std::make_unique<Task>(Task{Task::Likely, Next, Urgent});
      Shared->Window = ProvenEdits;
      Tasks.add(std::move(Shared));
    }
}

/// The most that a candidate may add to \p Of and still be of interest.
float Repairer::costLimit(const Version &Of) const {
  const Version *Best = Reached.bestCorrect();
  return Best && Best->HintFailures == 0 ? Best->Cost + Margin - Of.Cost : 1e9F;
}

void Repairer::reparse(Task &Work) {
  Version &Old = *Work.Of;
  Version &New = Reached.reopen(Old);
  if (!Old.Home->canSwitch(Old.Edits)) {
    expand(New);
    return;
  }
  // Only what the old workbench could not do is left to try.
  auto Inherited = std::make_shared<llvm::DenseSet<Fingerprint>>();
  Selection Edits = Old.Edits;
  for (EditId Id : Old.Home->Work->isLarge()
                       ? llvm::seq<EditId>(0)
                       : Old.Home->Work->edits(Tier::Likely)) {
    Edits.push_back(Id);
    if (Old.Home->canSwitch(Edits))
      Inherited->insert(Old.Home->fingerprint(Edits));
    Edits.pop_back();
  }
  Tasks.add(std::make_unique<Task>(
      Task{Task::Reparse, &New, Work.Rank - 1, {}, Inherited}));
  if (New.Pending == 0)
    Tasks.add(
        std::make_unique<Task>(Task{Task::Broad, &New, 7.5, {}, Inherited}));
}

std::shared_ptr<Profile> Repairer::profileOf(const Version &Of) {
  std::shared_ptr<Profile> Seen = Profiles[&Of].lock();
  if (Seen)
    return Seen;
  const Version *Before = Of.Pending > 0 ? Of.Step : Of.Parent;
  std::shared_ptr<Profile> Earlier =
      Engine.runWork() > 0 && Before && Before->Home == Of.Home &&
              llvm::ArrayRef(Of.Edits).take_front(Before->Edits.size()) ==
                  llvm::ArrayRef(Before->Edits)
          ? Profiles[Before].lock()
          : nullptr;
  Candidate Since;
  if (Earlier)
    Since.Added.assign(Of.Edits.begin() + Before->Edits.size(), Of.Edits.end());
  Profiles[&Of] = Seen = profile(Of, Earlier.get(), trialOf(Of, Since).Sites);
  if (Of.Home->Work->isLarge() || Engine.runWork() > 0)
    KeptProfiles.push_back(Seen);
  if (KeptProfiles.size() > MaxKeptProfiles)
    KeptProfiles.erase(KeptProfiles.begin() + 1);
  return Seen;
}

/// All of a small program's edits, in one schema. Also profiles the version.
std::vector<EditId> Repairer::offerWhole(Task &Work, Tier Wanted) {
  const Version &Of = *Work.Of;
  auto All = Of.Home->Work->edits(Wanted);
  if (All.empty())
    return {};
  Candidates New;
  if (Work.Inherited && Work.Is == Task::Reparse)
    for (EditId Id : All)
      if (!Work.Inherited->contains(Of.Home->fingerprint(Id)))
        New.push_back({{Id}});
  prepareFor(Of, New, Work.Inherited ? std::nullopt : std::optional(Wanted));
  Work.Seen = profileOf(Of);
  return {All.begin(), All.end()};
}

/// The edits that have gained on other versions, and are untried on \p Of.
std::vector<EditId> Repairer::provenFor(const Version &Of) const {
  std::vector<EditId> Proven;
  for (const Version *Other : Gainers) {
    Selection Both = Of.Edits;
    Both.push_back(Other->Edits.back());
    if (Other->Home == Of.Home && Of.Home->canSwitch(Both) &&
        !Tried.Programs.contains(Of.Home->fingerprint(Both)))
      Proven.push_back(Both.back());
  }
  return Proven;
}

/// The edits of the task's window. Schedules the next window.
std::vector<EditId> Repairer::offerWindow(Task &Work, Tier Wanted) {
  const Version &Of = *Work.Of;
  std::vector<EditId> Proven;
  if (Work.Window == ProvenEdits) {
    Proven = provenFor(Of);
    if (Proven.empty())
      return {};
  }
  prepareFor(Of, {}, std::nullopt);
  Work.Seen = profileOf(Of);
  if (!Work.Seen || !Proven.empty())
    return Proven;
  if (Work.Inherited)
    return Of.Home->Work->editsAt(Wanted, changedSites(Of));
  Window Own = suspiciousSites(*Work.Seen, Work.Window);
  if (Own.NextSuspicion > 0 && Work.Is != Task::Pairs) {
    auto Next = std::make_unique<Task>(Task{Work.Is, Work.Of});
    Next->Window = Work.Window + 1;
    Next->Rank = std::max(LeastCost[Work.Is], UsualCost) +
                 penalty(Own.NextSuspicion) +
                 WindowCost * static_cast<float>(Next->Window + 1);
    Tasks.add(std::move(Next));
  }
  return Of.Home->Work->editsAt(Wanted, Own.Sites);
}

void Repairer::setEffort(Task &Work) const {
  const Version &Of = *Work.Of;
  bool IsWide = Work.Is == Task::Broad || Work.Is == Task::Pairs;
  if (Engine.runWork() > 0) {
    Work.How.Sample = Work.Window == ProvenEdits ? 64 : IsWide ? 2 : 4;
    return;
  }
  // A slice should be worth the profile and the list that were just made.
  Work.Slice = std::max<size_t>(
      {Work.Slice, Work.List.size() / 64,
       Of.Depth + Of.Pending > 0 ? Of.Competent.size() / 2 : 0});
  size_t Plenty = Work.Is == Task::Likely ? 40000 / (Work.List.size() + 1) : 0;
  Work.How.Sample = std::max<size_t>(Plenty, IsWide ? 5 : 16);
}

/// Profiles the version and lists the candidates. False if there are none.
bool Repairer::start(Task &Work) {
  const Version &Of = *Work.Of;
  Tier Wanted = Work.Is == Task::Broad ? Tier::Broad : Tier::Likely;
  bool IsLarge = Of.Home->Work->isLarge();
  std::vector<EditId> Offered =
      IsLarge ? offerWindow(Work, Wanted) : offerWhole(Work, Wanted);
  if (Offered.empty() || !Work.Seen)
    return false;
  if (IsLarge) {
    Candidates Reachable = singleEdits(Of, *Work.Seen, Offered, true);
    for (EditId Id : Offered)
      if (Of.Home->Work->edit(Id).isProbe())
        Reachable.push_back({{Id}});
    prepareFor(Of, Reachable, std::nullopt);
  }

  Work.List = singleEdits(Of, *Work.Seen, Offered, Work.Is != Task::Rebuild);
  if (Work.Is == Task::Likely && Options.MaxMultiplicity > Of.Pending + 1)
    llvm::append_range(Work.List,
                       repeatedEdits(Of, *Work.Seen, Offered,
                                     Options.MaxMultiplicity - Of.Pending));
  sortByRank(Work.List);
  llvm::DenseSet<Fingerprint> Listed;
  llvm::erase_if(Work.List, [&](const Candidate &Next) {
    const Replacement &Part =
        Of.Home->Work->edit(Next.Added[0]).Replacements.front();
    if (Work.Inherited && Wanted == Tier::Broad)
      return !touchesChanges(Of, Part.File, Range::at(Part.Span.Begin));
    Fingerprint Print = Of.Home->fingerprint(Next.Added);
    return !Listed.insert(Print).second ||
           (Work.Inherited && Work.Inherited->contains(Print));
  });
  if (Wanted == Tier::Broad) {
    if (Work.Inherited)
      prepareFor(Of, Work.List, std::nullopt);
    Work.Hopeless = probeHoles(Of, *Work.Seen, Offered, Work.List);
  }
  setEffort(Work);
  return !Work.List.empty();
}

Candidates Repairer::nextSlice(Task &Work) {
  bool IsSlow = Work.Is == Task::Rebuild || Work.How.BudgetScale > BudgetGrowth;
  size_t Size = IsSlow ? 1 : std::min(Work.Slice, Engine.batchSize());
  if (Engine.runWork() > 0 && Work.How.BudgetScale > 1)
    Size = std::min(Size, SlowSuiteSlice);
  float Limit = costLimit(*Work.Of);
  Candidates Slice;
  for (; Work.Next < Work.List.size() && Slice.size() < Size; ++Work.Next) {
    if (Work.Is != Task::Pairs)
      Slice.push_back(Work.List[Work.Next]);
    else if (Work.List[Work.Next].Cost < Limit)
      llvm::append_range(Slice, pairsWith(*Work.Of, Work.List, Work.Next));
  }
  // Dear candidates go to the end of the list, and wait there.
  auto Dear = std::stable_partition(
      Slice.begin(), Slice.end(),
      [&](const Candidate &Next) { return Next.Cost <= Limit; });
  if (Work.Is != Task::Pairs && Dear != Slice.end()) {
    Shelved.push_back(std::make_unique<Task>(Task{Work.Is,
                                                  Work.Of,
                                                  Work.Rank,
                                                  Work.How,
                                                  Work.Inherited,
                                                  Work.Seen,
                                                  {Dear, Slice.end()}}));
  }
  Slice.erase(Dear, Slice.end());
  return Slice;
}

void Repairer::trySlice(Task &Work) {
  Version &Of = *Work.Of;
  Candidates Slice = nextSlice(Work);
  std::vector<Trial> Trials;
  for (const Candidate &Next : Slice) {
    Trials.push_back(trialOf(Of, Next));
    auto Known = Work.Hopeless.find(Of.Home->Work->edit(Next.Added[0]).Hole);
    if (Known != Work.Hopeless.end())
      Trials.back().Hopeless = &Known->second;
  }
  if (Slice.empty())
    return;
  if (Work.Is == Task::Rebuild && Work.Next < Work.List.size() &&
      Work.List[Work.Next].Cost <= costLimit(Of))
    Of.Home->Work->expect(trialOf(Of, Work.List[Work.Next]).Edits);
  prepareFor(Of, Slice, std::nullopt);
  double Before = Engine.work();
  Work.How.RunsAreDear = Engine.runWork() > 0;
  screen(*Of.Home->Work, *Work.Seen, Trials, Work.How);
  Work.Slice =
      Engine.work() - Before < std::max(SliceWork, SliceRuns * Engine.runWork())
          ? Work.Slice * 2
          : std::max<size_t>(Work.Slice / 2, 2);
  for (auto [Next, Done] : llvm::zip(Slice, Trials)) {
    Reached.count(Of, Done);
    if (Done.Result == Trial::Gains)
      if (Version *Child = Reached.admit(Of, Done)) {
        expand(*Child);
        shareGain(*Child);
      }
    if (Work.Is == Task::Pairs || Work.Is == Task::Rebuild || Of.Pending > 0)
      continue;
    if (Done.Slow)
      Work.Slow.push_back(Next);
    else if (Done.Result == Trial::Unfinished ||
             (Done.Result == Trial::NoGain && Done.Sampled))
      Work.Sampled.push_back(Next);
  }
  if (Work.Is != Task::Pairs && Work.Is != Task::Retry &&
      Options.MaxMultiplicity > 1) {
    weighNearMisses(*Of.Home->Work, *Work.Seen, Trials,
                    Engine.runWork() > 0 ? 2 : 48);
    takeStones(Of, Trials);
  }
}

/// Goes on from the few candidates that gain nothing yet come closer.
void Repairer::takeStones(const Version &Parent, llvm::ArrayRef<Trial> Trials) {
  constexpr size_t StonesPerSlice = 4;
  std::vector<const Trial *> Closer;
  for (const Trial &Done : Trials) {
    size_t Pending = Parent.Pending + Done.Edits.size() - Parent.Edits.size();
    if ((Done.Result == Trial::NoGain ||
         (Done.Result == Trial::Loses && !Done.Gained.empty())) &&
        Done.Approach > 0.002F && Pending <= MaxPending &&
        Pending < Options.MaxMultiplicity)
      Closer.push_back(&Done);
  }
  llvm::stable_sort(Closer, [](const Trial *Left, const Trial *Right) {
    return Left->Approach > Right->Approach;
  });
  auto Alike = [](const Trial *Left, const Trial *Right) {
    return Left->Approach == Right->Approach && Left->Sites == Right->Sites;
  };
  Closer.erase(llvm::unique(Closer, Alike), Closer.end());
  for (const Trial *Done : llvm::ArrayRef(Closer).take_front(StonesPerSlice))
    if (Version *Stone = Reached.admitStone(Parent, *Done))
      expand(*Stone);
}

/// What was sampled is tried on more states; what was slow, with more steps.
void Repairer::retryLater(Task &Work) {
  auto Retry = [&](Candidates &List, Effort How, float Delay) {
    for (Candidate &Next : List)
      Next.Rank += Delay;
    if (!List.empty())
      Tasks.add(std::make_unique<Task>(Task{Task::Retry, Work.Of,
                                            List.front().Rank, How, nullptr,
                                            Work.Seen, std::move(List)}));
    List.clear();
  };
  Retry(Work.Sampled,
        {Engine.runWork() > 0 ? SampleGrowth * Work.How.Sample : SIZE_MAX,
         Work.How.BudgetScale, SampleGrowth * Work.How.StepScale},
        1);
  if (Work.How.BudgetScale < MaxBudgetScale)
    Retry(Work.Slow, {3, Work.How.BudgetScale * BudgetGrowth}, 2.5);
}

/// Does one slice of work. False if none is left.
bool Repairer::advance() {
  std::unique_ptr<Task> Work = Tasks.take();
  if (!Work)
    return false;
  bool IsLongShot =
      Reached.bestCorrect() && Work->How.BudgetScale > BudgetGrowth;
  if (IsLongShot ||
      (!Work->Seen && LeastCost[Work->Is] > costLimit(*Work->Of))) {
    Shelved.push_back(std::move(Work));
    return true;
  }
  double Before = Engine.work();
  bool IsNew = !Work->Seen;
  bool GoesOn = false;
  if (Work->Is == Task::Reparse && !Work->Of->Edits.empty()) {
    reparse(*Work);
  } else if (Work->Seen || start(*Work)) {
    trySlice(*Work);
    retryLater(*Work);
    GoesOn = Work->Next < Work->List.size();
  }
  spdlog::trace("task {} at depth {}: {} of {} candidates, work {:.3f}",
                static_cast<int>(Work->Is), Work->Of->Depth, Work->Next,
                Work->List.size(), Engine.work() - Before);
  Tasks.charge(
      Engine.work() - Before +
      (IsNew ? PerListed * static_cast<double>(Work->List.size()) : 0));
  if (GoesOn) {
    Work->Rank = Work->List[Work->Next].Rank;
    Tasks.add(std::move(Work));
  }
  return true;
}

SearchResult Repairer::run() {
  expand(Reached.base());
  const double Start = Engine.work();
  std::optional<double> StopAt;
  while (true) {
    bool TimedOut = Options.SearchLimit.passed();
    bool Over = TimedOut || !advance();
    if (Options.Progress)
      Options.Progress(Reached.mostCompetent(), Tried.Programs.size());
    if (Reached.bestCorrect() && !StopAt)
      StopAt = Engine.work() +
               std::max(Aftermath, (Engine.runWork() > 0 ? SuiteAftermathShare
                                                         : AftermathShare) *
                                       (Engine.work() - Start)) *
                   (Reached.bestCorrect()->Cost > DearPatch ? 2 : 1);
    if (!Over && !(StopAt && Engine.work() >= *StopAt))
      continue;
    bool IsLast = TimedOut || (Over && Shelved.empty());
    SearchResult Result = Reached.conclude(IsLast);
    Result.TimedOut = TimedOut;
    if (IsLast || !Result.Steps.empty())
      return Result;
    StopAt.reset();
    for (std::unique_ptr<Task> &Work : std::exchange(Shelved, {}))
      Tasks.add(std::move(Work));
  }
}

} // namespace

std::optional<SearchResult> repair(Evaluator &Engine,
                                   const SearchOptions &Options, Tally &Tried) {
  std::optional<Version> Base = measureBase(Engine, Options);
  if (!Base)
    return std::nullopt;
  return Repairer(Engine, std::move(*Base), Options, Tried).run();
}

} // namespace relrepair
