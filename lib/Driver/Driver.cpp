#include "relrepair/Driver/Driver.h"
#include "Compare.h"
#include "Findings.h"
#include "Refute.h"
#include "spdlog/spdlog.h"

using namespace llvm;

namespace relrepair {
namespace {

/// A patch that has been found is worth this long past the limit to confirm.
constexpr double Grace = 2;
constexpr double PerConfirmedState = 0.2e-3;

Error tooLate() {
  return createStringError("the time limit passed before the program had run "
                           "on every state; raise --time-limit");
}

/// The time to keep back from the search for confirming its result.
double reserveFor(const Options &Given, const Engine &Runs,
                  double SetupSeconds) {
  // Setting up a suite takes about as many builds and runs as confirming does.
  double Needed = (Runs.runWork() > 0 ? 2 : 3) * SetupSeconds +
                  PerConfirmedState * Runs.stateCount() / Given.Jobs;
  return std::min(Needed + 0.03 * Given.TimeLimit,
                  Given.TimeLimit /
                      (Runs.runWork() > 0 && Given.TimeLimit > 120 ? 3 : 2));
}

/// Keeps the steps that fresh states have not refuted, measured anew on a space
/// that now holds the counter-examples.
bool keepSoundSteps(Engine &Runs, SearchResult &Found, size_t Count) {
  Found.Steps.resize(Count);
  Found.RunnersUp.clear();
  const Domain Everything(Runs.stateCount(), true);
  for (size_t Done = 0; Done <= Count; ++Done) {
    std::optional<Domain> Passing = Runs.confirm(
        Found.changes(Done), Everything, Found.Budget, Rigor::Rebuilt);
    if (!Passing)
      return false;
    (Done == 0 ? Found.Base : Found.Steps[Done - 1].Competent) = *Passing;
  }
  return true;
}

/// Searches until fresh states no longer refute the result.
Expected<SearchResult> searchAndRefute(Engine &Runs, const Options &Given,
                                       const SearchOptions &How, Tally &Tried,
                                       unsigned &FreshStates) {
  std::optional<SearchResult> Surviving;
  while (!Surviving || !How.SearchLimit.passed()) {
    std::optional<SearchResult> Found =
        (Given.Explore ? explore : repair)(Runs, How, Tried);
    if (!Found)
      break;
    if (Given.Spec.empty() ||
        (Found->Steps.empty() && !Found->Base.all() && !Surviving))
      return std::move(*Found);
    Runs.setDeadline(How.ConfirmLimit);
    std::optional<Refutation> Attack = refute(Runs, *Found);
    if (!Attack || Attack->CounterExamples.empty()) {
      FreshStates = Attack ? Attack->Tried : 0;
      return std::move(*Found);
    }
    spdlog::info("fresh states refute the result; adding {}",
                 Attack->CounterExamples.size());
    Runs.addStates(std::move(Attack->CounterExamples));
    if (!keepSoundSteps(Runs, *Found, Attack->SoundSteps) ||
        Found->competent().all())
      continue;
    Surviving = std::move(Found);
  }
  if (!Surviving || Surviving->Base.size() != Runs.stateCount())
    return tooLate();
  Surviving->TimedOut = true;
  return std::move(*Surviving);
}

std::optional<HeldOutScore> scoreHeldOut(Session &Open,
                                         const SearchResult &Found) {
  std::optional<Domain> Before =
      Open.Runs->domainOn({}, Open.HeldOut, Found.Budget);
  std::optional<Domain> After =
      Open.Runs->domainOn(Found.changes(), Open.HeldOut, Found.Budget);
  if (!Before || !After)
    return std::nullopt;
  return HeldOutScore{After->size(), Before->count(), After->count(),
                      compare(*Before, *After).Lost};
}

Expected<Result> repairFiles(const Options &Given, const Deadline &Limit) {
  Expected<std::unique_ptr<Session>> Open =
      Session::open(Given, Limit.earlierBy(-Grace));
  if (!Open)
    return Open.takeError();
  Engine &Runs = *(*Open)->Runs;
  if (Given.Loaded)
    Given.Loaded();

  SearchOptions How{Given.MaxSteps,
                    Given.MaxMultiplicity.value_or(Given.Explore ? 1 : 8),
                    Limit.earlierBy(reserveFor(
                        Given, Runs, Given.TimeLimit - Limit.secondsLeft())),
                    Deadline(Limit.secondsLeft() + Grace)};
  How.InDetail = Given.InDetail;
  if (Given.Progress)
    How.Progress = [&](unsigned Competent, size_t Candidates) {
      Given.Progress(Competent, Runs.stateCount(), Candidates);
    };
  Tally Tried;
  unsigned FreshStates = 0;
  Expected<SearchResult> Found =
      searchAndRefute(Runs, Given, How, Tried, FreshStates);
  if (!Found)
    return Found.takeError();

  Runs.setDeadline(Deadline(std::max(Limit.secondsLeft(), 0.0) + Grace));
  Result Made = describe(**Open, *Found, Given.InDetail);
  if (!Given.HeldOut.empty()) {
    Made.HeldOut = scoreHeldOut(**Open, *Found);
    if (!Made.HeldOut)
      Made.Warnings.push_back(
          {{}, "the time limit passed before the held-out tests had run"});
  }
  if (!Made.Exhaustive && FreshStates == 0 && Made.Is != Outcome::Stalled)
    Made.Warnings.push_back(
        {{},
         "the result holds for the sample, but was not tried on fresh states"});
  Made.FreshStates = FreshStates;
  Made.TriedByFamily = Tried.ByFamily;
  Made.Candidates = Tried.Programs.size();
  Made.Runs = Runs.runs();
  Made.Rebuilt = Tried.Rebuilt;
  return Made;
}

} // namespace

Expected<Result> run(const Options &Given) {
  const Deadline Limit(Given.TimeLimit, Given.Interrupted);
  bool Compares = !Given.Compare.empty() || !Given.CompareRevision.empty();
  Expected<Result> Made =
      (Compares ? compareVersions : repairFiles)(Given, Limit);
  if (!Made && Given.Interrupted && *Given.Interrupted) {
    consumeError(Made.takeError());
    return createStringError("interrupted before there was a result");
  }
  if (Made) {
    Made->WorkingFolder = resolvePath(".");
    Made->Seconds =
        std::round((Given.TimeLimit - Limit.secondsLeft()) * 1000) / 1000;
  }
  return Made;
}

int exitCodeOf(const Result &Found) {
  if (Found.Is == Outcome::Compared)
    return any_of(
               Found.Versions,
               [](const ComparedVersion &Next) { return Next.Counts.Lost > 0; })
               ? 4
               : 0;
  if (Found.isCorrect())
    return 0;
  return Found.Is == Outcome::Improved ? 2 : 3;
}

} // namespace relrepair
