#include "relrepair/Driver/Driver.h"
#include "Compare.h"
#include "Findings.h"
#include "relrepair/Search/Measure.h"
#include <cmath>

using namespace llvm;

namespace relrepair {
namespace {

// The driver's tuning numbers.
/// A patch that has been found is worth this long past the limit to confirm.
constexpr double GraceSeconds = 2;
/// Confirming takes about so many times the set-up, which for a project has
/// more builds and runs in it, plus a time for each state and a margin.
constexpr double SetUpsToConfirm = 3, ProjectSetUpsToConfirm = 2;
constexpr double SecondsPerConfirmedState = 0.2e-3, MarginShare = 0.03;
/// It gets at most half of the time, or a third of a long limit in a project.
constexpr double LongLimitSeconds = 120;
/// Without a schema, a slice's builds must all fit into the engine's cache.
constexpr size_t MaxRebuiltSlice = 10;
constexpr unsigned DefaultMultiplicity = 8;
constexpr uint64_t HeldOutSteps = uint64_t{1} << 30;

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
  if (!Open.Runs->usesSchemas())
    Tuning.MaxSlice = MaxRebuiltSlice;
  Tuning.MaxRunnersUp = std::max<size_t>(
      Given.RunnersUp.value_or(Tuning.MaxRunnersUp), Given.Pick - 1);
  return Tuning;
}

Expected<Result> repairFiles(const Options &Given, const Deadline &Limit) {
  Expected<std::unique_ptr<Session>> Opened =
      Session::open(Given, Limit.earlierBy(-GraceSeconds));
  if (!Opened)
    return Opened.takeError();
  Session &Open = **Opened;
  if (Given.Loaded)
    Given.Loaded();

  SearchOptions ForSearch = searchOptionsFor(Given, Open);
  const double SetUpSeconds = Given.TimeLimit - Limit.secondsLeft();
  ForSearch.SearchLimit =
      Limit.earlierBy(reserveFor(Given, Open, SetUpSeconds));
  ForSearch.ConfirmLimit = Deadline(Limit.secondsLeft() + GraceSeconds);
  ForSearch.RunnerUpLimit = Limit;
  Tally Tried;
  std::optional<SearchResult> Found =
      search(*Open.Runs, Open.Runs->space(), ForSearch, Tried);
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
  if (!Given.HeldOut.empty()) {
    Report.HeldOut = scoreHeldOut(Open, *Found, ReportLimit);
    if (!Report.HeldOut)
      Report.Warnings.push_back(
          {{}, "the time limit passed before the held-out tests had run"});
  }
  Report.Phases = {inWholeMilliseconds(SetUpSeconds),
                   inWholeMilliseconds(Tried.Seconds),
                   inWholeMilliseconds(Given.TimeLimit - Limit.secondsLeft() -
                                       SetUpSeconds - Tried.Seconds)};
  Report.Pool = describePool(Open, *Found);
  Report.TriedByFamily = Tried.ByFamily;
  Report.Candidates = Tried.Programs.size();
  Report.Rebuilt = Tried.Rebuilt;
  Report.Runs = Open.Runs->runs();
  return Report;
}

} // namespace

SearchOptions searchOptionsFor(const Options &Given, const Session &Open) {
  return {.Sources = {familySource(Open.Families, Open.Editable),
                      patchSource(Given.Patches)},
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
  const Deadline Limit(Given.TimeLimit, Given.Interrupted);
  bool Compares = !Given.Compare.empty() || !Given.CompareRevision.empty();
  Expected<Result> Report =
      (Compares ? compareVersions : repairFiles)(Given, Limit);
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
