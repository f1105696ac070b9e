// Checks in the tool's own builds.
#include "Checks.h"
#include "Tolerance.h"
#include "spdlog/spdlog.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

using namespace tuning;

/// Whether the original works under the sanitizer at all. A project's programs
/// start inside its tests, so there one that passes without it must pass.
bool startsSanitized(Executor &Runs, ArrayRef<State> States,
                     const Domain &Sample) {
  std::vector<RunRequest> Requests =
      requestsFor(States, Sample,
                  {nullptr, Runs.Options.Builder ? MaxBudget / 16 : 0, Survey});
  std::vector<Observation> Sanitized =
      Runs.run(Runs.cached({}, BuildKind::Sanitized), Requests);
  if (Sanitized.front().Outcome == Verdict::Invalid)
    return false;
  auto Fails = [](const Observation &Seen) {
    return Seen.Outcome == Verdict::Fail;
  };
  return !Runs.Options.Builder || !all_of(Sanitized, Fails) ||
         all_of(Runs.run(Runs.cached({}, BuildKind::Quick), Requests), Fails);
}

/// The states that the sanitizer has failed may show undefined behaviour that
/// the original survives. Tells whether more of it is tolerated now.
bool learnFrom(Executor &Runs, const Check &Request, const Domain &Failed) {
  Domain Sample(Failed.size());
  for (StateId Id : Failed.set_bits())
    Sample[Id] = Sample.count() < MaxSanitizedSurvey;
  for (size_t Id = 0; Id < Sample.size();
       Id += Sample.size() / MaxSanitizedSurvey + 1)
    Sample.set(Id);
  if (!startsSanitized(Runs, Request.States, Sample)) {
    Runs.Found.SanitizerProblem =
        "the program does not build or start with it; is libclang-rt-" +
        std::to_string(LLVM_VERSION_MAJOR) + "-dev installed?";
    return false;
  }
  size_t Known = Runs.Found.Tolerated.size();
  learnTolerated(Runs, Request.States, Sample, BuildKind::Sanitized,
                 Request.Budget);
  return Runs.Found.Tolerated.size() > Known;
}

/// For each state of \p Among that the patched program fails under the
/// sanitizer, the undefined behaviour on the way, by the original's lines.
std::map<StateId, std::vector<Place>> surveyFailures(Executor &Runs,
                                                     const Check &Request,
                                                     const Patch &Changes,
                                                     const Domain &Among) {
  const auto Ids = to_vector(Among.set_bits());
  std::map<StateId, std::vector<Place>> Failures;
  Runs.run(
      Runs.cached(Changes, BuildKind::Sanitized),
      requestsFor(Request.States, Among, {nullptr, Request.Budget, Survey}),
      [&](size_t Index, const RunResult &Result, const Observation &Seen) {
        const Reply &Answer = Result.Answer;
        if (Seen.passed() || !Seen.ended() || Answer.End == Status::Undefined)
          return;
        std::vector<Place> &Places = Failures[Ids[Index]];
        for (Place Where : ArrayRef(Answer.Surveyed, Answer.SurveyedCount))
          Places.push_back(placeBefore(Runs.Original->Files, Changes, Where));
      });
  return Failures;
}

/// An overrun that a project survives may read other bytes under the sanitizer,
/// and so fail a test there alone. Gives the states of Request.Among on which
/// that happens to the original, and to the patch with no further finding.
Domain failingWhateverThePatch(Executor &Runs, const Check &Request) {
  Domain Excused(Request.Among.size());
  if (!Runs.Options.Builder || Request.Among.none() ||
      !Request.Forbidden.empty())
    return Excused;
  const std::optional<CheckResult> Usual =
      checkOnce(Runs, {{}, Request.States, Request.Among, Request.Budget},
                BuildKind::Quick);
  if (!Usual)
    return Excused;
  const auto Before = surveyFailures(Runs, Request, {}, Usual->Passing);
  for (const auto &[Id, Places] :
       surveyFailures(Runs, Request, Request.Changes, Usual->Passing))
    if (auto Old = Before.find(Id); Old != Before.end())
      Excused[Id] = all_of(Places, [&](Place Where) {
        return is_contained(Old->second, Where);
      });
  return Excused;
}

} // namespace

std::optional<CheckResult> checkOnce(Executor &Runs, const Check &Request,
                                     BuildKind Kind, uint8_t Fill) {
  const size_t Count = Request.States.size();
  CheckResult Result{Domain(Count), Domain(Count)};
  if (Request.Among.none())
    return Result;
  spdlog::debug("confirming {} states in build kind {}", Request.Among.count(),
                static_cast<int>(Kind));
  Executable Built = Runs.cached(Request.Changes, Kind);
  Built.Forbidden = Request.Forbidden;
  const RunRequest Model{.Budget = Request.Budget,
                         .Fill = Fill,
                         .BusyMilliseconds =
                             static_cast<uint32_t>(1000 * Request.Seconds)};
  for (auto [Id, Seen] :
       zip(to_vector(Request.Among.set_bits()),
           Runs.run(Built,
                    requestsFor(Request.States, Request.Among, Model)))) {
    if (Seen.Outcome == Verdict::Unknown)
      return std::nullopt;
    Result.Passing[Id] = Seen.passed() && !Seen.Provisional;
    Result.Unfinished[Id] = Seen.Outcome == Verdict::OutOfSteps || Seen.RanAway;
    if (Seen.ended())
      Result.LongestRun = std::max(Result.LongestRun, Seen.Steps);
    if (Seen.passed() && Seen.Tolerated)
      Result.Tolerated = Runs.Found.Tolerated;
  }
  return Result;
}

std::optional<CheckResult> checkSanitized(Executor &Runs, Check Request) {
  const Domain Asked = Request.Among;
  std::optional<CheckResult> Result;
  auto IsOver = [&] { return Request.StopsEarly && Result->Passing != Asked; };
  for (uint8_t Fill : OtherFills) {
    Result = checkOnce(Runs, Request,
                       Runs.kindFor(Request.Changes, Rigor::Rebuilt), Fill);
    if (!Result || IsOver())
      return Result;
    Request.Among = Result->Passing;
  }
  const auto Ids = to_vector(Request.Among.set_bits());
  const std::string &Problem = Runs.Found.SanitizerProblem;
  for (size_t Done = 0, Size = SanitizedBatchGrowth;
       Done < Ids.size() && Problem.empty() && !IsOver();
       Done += std::exchange(Size, SanitizedBatchGrowth * Size)) {
    Request.Among.reset();
    for (StateId Id : ArrayRef(Ids).drop_front(Done).take_front(Size))
      Request.Among.set(Id);
    // Request.Among keeps the states that have failed.
    do {
      std::optional<CheckResult> Clean =
          checkOnce(Runs, Request, BuildKind::Sanitized);
      if (!Clean)
        return std::nullopt;
      Request.Among.reset(Clean->Passing);
      if (!Clean->Tolerated.empty())
        Result->Tolerated = std::move(Clean->Tolerated);
    } while (Request.Among.any() && learnFrom(Runs, Request, Request.Among));
    if (!Problem.empty())
      break;
    const Domain Excused = failingWhateverThePatch(Runs, Request);
    for (StateId Id : Excused.set_bits())
      Runs.Found.FailingOnlySanitized.insert(Request.States[Id].Name);
    Result->Passing.reset(Request.Among.reset(Excused));
  }
  return Result;
}

} // namespace relrepair
