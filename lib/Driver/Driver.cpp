#include "relrepair/Driver/Driver.h"
#include "Compare.h"
#include "Findings.h"
#include "OfferedPatch.h"
#include "Proofs.h"
#include "Setup.h"
#include "Tuning.h"
#include "relrepair/Search/Measure.h"
#include "relrepair/Workspace/Git.h"
#include "llvm/ADT/SetOperations.h"
#include <cmath>

using namespace llvm;

namespace relrepair {
namespace {

using namespace tuning;

double inWholeMilliseconds(double Seconds) {
  return std::round(Seconds * 1000) / 1000;
}

/// The time to keep back from the search for confirming its result.
double reserveFor(const Options &Given, const Session &Open,
                  double SetUpSeconds) {
  const bool IsProject = Open.Builder != nullptr;
  const auto States = static_cast<double>(Open.Runs->space().States.size());
  double Needed =
      (IsProject ? ProjectSetUpsToConfirm : SetUpsToConfirm) * SetUpSeconds +
      SecondsPerConfirmedState * States / Given.Jobs +
      MarginShare * Given.TimeLimit;
  return std::min(
      Needed, Given.TimeLimit /
                  (IsProject && Given.TimeLimit > LongLimitSeconds ? 3 : 2));
}

std::optional<HeldOutScore>
scoreHeldOut(Session &Open, const SearchResult &Found, const Deadline &Limit) {
  auto Score = [&](const Patch &Changes) {
    Check Request{Changes, Open.HeldOut, Domain(Open.HeldOut.size(), true),
                  Found.Budget};
    return checkPatiently(*Open.Runs, Request, HeldOutSteps, Policy(), Limit);
  };
  std::optional<CheckResult> After = Score(Found.changes());
  std::optional<CheckResult> Before = Found.Steps.empty() ? After : Score({});
  if (!Before || !After)
    return std::nullopt;
  return HeldOutScore{After->Passing.size(), Before->Passing.count(),
                      After->Passing.count(),
                      compare(Before->Passing, After->Passing).Lost};
}

/// Drops the steps of \p Found if the user wants more confidence than it has.
Result reportOn(Session &Open, SearchResult &Found, const Options &Given) {
  Result Weighed;
  describeEvidence(Open, Found, Weighed);
  const bool Withholds = Given.NeedsHighConfidence && !Weighed.Doubts.empty();
  if (Withholds) {
    static_cast<Confirmation &>(Found) = {.Base = Found.Base,
                                          .Budget = Found.Budget};
    Found.FaultDensity = Found.FreshStates = 0;
    Found.Withheld = "its confidence is low (--min-confidence)";
    Weighed.RunnersUp.clear();
    Weighed.DiffersOn.clear();
  }
  reformatSteps(Open, Found);
  return describe(Open, Found, Given.InDetail, std::move(Weighed));
}

Policy policyFor(const Options &Given, const Session &Open) {
  Policy Tuning;
  if (double RunSeconds = Open.Judge->runSeconds(); RunSeconds > 0)
    Tuning = Policy::forSlowRuns(RunSeconds);
  else if (Given.usesInputs())
    Tuning = Policy::forHints();
  // An offered patch is the one to judge, and what completes it comes first.
  if (!Given.Diffs.empty()) {
    Tuning.Lanes[static_cast<size_t>(TaskKind::NearMiss)] = {
        ShareOfOfferedParts, 0};
    Tuning.MaxRunnersUp = 0;
  }
  if (!Open.Runs->usesSchemas())
    Tuning.MaxSlice = MaxRebuiltSlice;
  Tuning.MaxRunnersUp = std::max<size_t>(
      Given.RunnersUp.value_or(Tuning.MaxRunnersUp), Given.Pick - 1);
  return Tuning;
}

/// Only time that a patch may need is kept from the search.
void setLimits(SearchOptions &ForSearch, const Options &Given,
               const Session &Open, double SetUpSeconds,
               const Deadline &Limit) {
  const double Reserve = reserveFor(Given, Open, SetUpSeconds);
  const double Grace =
      std::clamp(GraceShare * Given.TimeLimit, GraceSeconds, MaxGraceSeconds);
  ForSearch.SearchLimit = Limit.earlierBy(Reserve);
  const double ForLaterFiles = ShareForLaterFiles * Limit.secondsLeft();
  ForSearch.LimitWithoutGain = Limit.earlierBy(
      Given.FileGroup + 1 < Open.FileGroups &&
              ForLaterFiles > SetUpsForLaterFiles * SetUpSeconds
          ? ForLaterFiles
          : std::max(MarginShare * Given.TimeLimit, Reserve / 2 - Grace));
  ForSearch.ConfirmLimit = Deadline(Limit.secondsLeft() + Grace);
  ForSearch.RunnerUpLimit = Limit;
  // Where builds are slow, single edits must not wait for those of others.
  if (Open.Builder && Given.Diffs.empty())
    for (TaskKind Kind : {TaskKind::Reparse, TaskKind::Rebuild, TaskKind::Pairs,
                          TaskKind::Retry, TaskKind::NearMiss})
      ForSearch.Tuning.Lanes[static_cast<size_t>(Kind)].InitialWork +=
          SetUpsBeforeOtherEdits * SetUpSeconds;
}

std::vector<Replacement> tellingChangesIn(const Program &Files,
                                          const Deadline &Limit) {
  std::vector<Replacement> Recent = recentChangesIn(Files, Limit);
  double Spare = 0;
  for (const SourceFile &File : Files)
    Spare += MaxRecentShare * static_cast<double>(File.Text.size());
  for (const Replacement &Part : Recent)
    Spare -= Part.Span.size();
  return Spare < 0 ? std::vector<Replacement>() : Recent;
}

/// The options of a further attempt in a project, if one may do better: with
/// the deferred tests that have failed as states, with no guesses about
/// scripts, or else on other files.
std::optional<Options> widened(Options Given, const Session &Open,
                               const Result &Reached) {
  if (Reached.isCorrect())
    return std::nullopt;
  const Caveats &Known = Open.Runs->caveats();
  if (set_union(Given.KeptTests, Known.FailingDeferred))
    return Given;
  if (Known.ReplaysScripts && !Reached.TimedOut) {
    Given.ReplaysScripts = false;
    return Given;
  }
  if (++Given.FileGroup >= Open.FileGroups)
    return std::nullopt;
  return Given;
}

/// Whether the result of the attempt \p Next takes the place of \p Best.
bool supersedes(const Result &Later, const Options &Next, const Result &Best,
                const Options &First) {
  if (Later.isCorrect())
    return true;
  if (Next.FileGroup != First.FileGroup)
    return Best.Steps.empty() && !Later.Steps.empty();
  // With further tests as states, an earlier patch says too little.
  if (Next.KeptTests != First.KeptTests)
    return Best.Steps.empty() || !Later.Steps.empty();
  return Later.competent() >= Best.competent();
}

Expected<Result> repairOnce(const Options &Given, OfferedHunks Hunks,
                            const Deadline &Limit,
                            std::optional<Options> &Further) {
  const Stopwatch Began;
  Expected<std::unique_ptr<Session>> Opened =
      Session::open(Given, Limit.earlierBy(-GraceSeconds));
  if (!Opened)
    return Opened.takeError();
  Session &Open = **Opened;
  if (Given.Loaded)
    Given.Loaded();

  loadSolutions(Open, Given, Limit);
  SearchOptions ForSearch = searchOptionsFor(Given, Open);
  ForSearch.Offered = partsOf(Hunks, Open);
  if (!Hunks.empty())
    ForSearch.RecentChanges = replacementsOf(ForSearch.Offered);
  else if (Given.usesSuite())
    ForSearch.RecentChanges =
        tellingChangesIn(Open.Runs->original().Files, Limit);
  ForSearch.IsSuperseded = [&] {
    return !Open.Runs->caveats().FailingDeferred.empty();
  };
  const double SetUpSeconds = Began.seconds();
  setLimits(ForSearch, Given, Open, SetUpSeconds, Limit);
  Tally Tried;
  ResultProofs Proofs;
  std::optional<SearchResult> Found =
      Given.Prove ? searchAndProve(Open, ForSearch, Tried, Proofs)
                  : search(*Open.Runs, Open.Runs->space(), ForSearch, Tried);
  if (!Found)
    return createStringError("the time limit passed before the program had run "
                             "on every state; raise --time-limit");

  const Deadline ReportLimit(std::max(Limit.secondsLeft(), 0.0) + GraceSeconds);
  Open.Runs->setDeadline(ReportLimit);
  if (!Found->Steps.empty() && Given.Pick > Found->RunnersUp.size() + 1)
    return createStringError(
        "--pick=" + Twine(Given.Pick) + ": only " +
        Twine(Found->RunnersUp.size() + 1) +
        " of the patches that were found and confirmed behave differently");
  Result Report = reportOn(Open, *Found, Given);
  if (Given.Prove)
    Proofs.addTo(Report);
  describeHunks(Hunks, *Found, Given, Open, Report);
  if (!Given.HeldOut.empty()) {
    Report.HeldOut = scoreHeldOut(Open, *Found, ReportLimit);
    if (!Report.HeldOut)
      Report.Warnings.push_back(
          {{}, "the time limit passed before the held-out tests had run"});
  }
  Report.Phases = {SetUpSeconds, Tried.Seconds,
                   Began.seconds() - SetUpSeconds - Tried.Seconds};
  Report.Pool = describePool(Open, *Found);
  Report.TriedByFamily = Tried.ByFamily;
  Report.Candidates = Tried.Programs.size();
  Report.Rebuilt = Tried.Rebuilt;
  Report.Runs = Open.Runs->runs();
  Report.IllFormedEdits = Open.Runs->caveats().IllFormedEdits;
  Report.DeferredTests = Open.DeferredTests.size();
  if (Limit.secondsLeft() > SetUpSeconds)
    Further = widened(Given, Open, Report);
  return Report;
}

void addWork(Result &Into, const Result &Other) {
  Into.Candidates += Other.Candidates;
  Into.Rebuilt += Other.Rebuilt;
  Into.Runs += Other.Runs;
  for (const auto &[Family, Count] : Other.TriedByFamily)
    Into.TriedByFamily[Family] += Count;
  Into.Phases = {Into.Phases.Setup + Other.Phases.Setup,
                 Into.Phases.Search + Other.Phases.Search,
                 Into.Phases.Confirm + Other.Phases.Confirm};
}

Expected<Result> repairWith(const Options &Given, const OfferedHunks &Hunks,
                            const Deadline &Limit) {
  std::optional<Options> Further;
  Expected<Result> Best = repairOnce(Given, Hunks, Limit, Further);
  while (Best && Further && !Limit.passed()) {
    const Options Next = *std::exchange(Further, std::nullopt);
    Expected<Result> Later = repairOnce(Next, Hunks, Limit, Further);
    if (!Later) {
      Best->TimedOut |= Limit.passed();
      Best->Warnings.push_back(
          {{}, "a wider search has failed: " + toString(Later.takeError())});
      break;
    }
    if (supersedes(*Later, Next, *Best, Given))
      std::swap(*Best, *Later);
    addWork(*Best, *Later);
  }
  if (Best)
    for (double *Seconds :
         {&Best->Phases.Setup, &Best->Phases.Search, &Best->Phases.Confirm})
      *Seconds = inWholeMilliseconds(*Seconds);
  return Best;
}

Expected<Result> reviewDiffs(Options Given, const Deadline &Limit) {
  if (Given.compares() || Given.Explore)
    return createStringError(
        "--patch goes with neither a comparison nor --explore");
  Expected<OfferedHunks> Hunks = readOfferedHunks(Given);
  if (!Hunks)
    return Hunks.takeError();
  if (Given.Files.empty()) {
    Given.Files = filesTouchedBy(*Hunks);
    Given.DropsUntestedFiles = true;
  }
  if (Given.Files.empty() && !Given.usesSuite())
    return createStringError(
        "--patch: the diff changes no source file that can be "
        "judged; name the program's FILE");
  return repairWith(Given, *Hunks, Limit);
}

} // namespace

SearchOptions searchOptionsFor(const Options &Given, const Session &Open) {
  const CandidateSource Families =
      familySource(Open.Families, Open.Editable, Open.Solutions);
  std::vector<CandidateSource> Sources;
  if (!Open.Families.empty())
    Sources.push_back(Given.usesSuite() ? forSuite(Families) : Families);
  if (!Given.Patches.empty())
    Sources.push_back(patchSource(Given.Patches));
  return {.Sources = std::move(Sources),
          .Tuning = policyFor(Given, Open),
          .MaxSteps = Given.MaxSteps,
          .MaxMultiplicity = Given.MaxMultiplicity.value_or(
              Given.Explore ? 1 : DefaultMultiplicity),
          .Explore = Given.Explore,
          .InDetail = Given.InDetail,
          .Progress = Given.Progress,
          // Siblings would make a step larger than the user has allowed.
          .MendsSiblings = !Given.MaxMultiplicity && !Given.Explore,
          .Pick = Given.Pick - 1,
          .ListsPool = Given.ListsPool};
}

Expected<Result> run(const Options &Given) {
  if (!Given.hasOracle()) {
    Expected<Options> Filled = withProjectSuite(Given);
    return Filled ? run(*Filled) : Filled.takeError();
  }
  const Deadline Limit(Given.TimeLimit, Given.Interrupted);
  Expected<Result> Report = !Given.Diffs.empty() ? reviewDiffs(Given, Limit)
                            : Given.compares()   ? compareVersions(Given, Limit)
                                                 : repairWith(Given, {}, Limit);
  if (!Report && Given.Interrupted && *Given.Interrupted) {
    consumeError(Report.takeError());
    return createStringError("interrupted before there was a result");
  }
  if (Report) {
    Report->WorkingFolder = resolvePath(".");
    Report->Seconds =
        inWholeMilliseconds(Given.TimeLimit - Limit.secondsLeft());
  }
  return Report;
}

int exitCodeOf(const Result &Found) {
  if (Found.Is == Outcome::Compared)
    return any_of(Found.Versions,
                  [](const ComparedVersion &Other) {
                    return Other.Counts.Lost > 0;
                  })
               ? 4
               : 0;
  if (Found.isCorrect())
    return 0;
  return Found.Is == Outcome::Improved ? 2 : 3;
}

} // namespace relrepair
