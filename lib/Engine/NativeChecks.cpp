// Checks in the user's own build: by their compiler, or their test runner.
#include "Checks.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Takes all verdicts from \p Report. A flaky test counts for nothing.
CheckResult readReport(const Caveats &Found, const RunnerReport &Report,
                       const Check &Request) {
  CheckResult Result{Request.Among, Domain(Request.States.size())};
  Result.ConfirmedBy = Report.Runner;
  for (const auto &[Name, Verdict] : Report.Verdicts)
    if (Verdict != TestVerdict::Skipped)
      Result.OtherTests[Name] = Verdict == TestVerdict::Passed;
  for (auto [Id, Test] : enumerate(Request.States)) {
    if (!Result.OtherTests[Test.Name])
      Result.Passing.reset(Id);
    Result.OtherTests.erase(Test.Name);
  }
  for (const SetAside &Aside : Found.SetAsideTests)
    if (Aside.Why == SetAside::Flaky)
      Result.OtherTests.erase(Aside.Test.Name);
    else
      Result.OtherTests.try_emplace(Aside.Test.Name, false);
  return Result;
}

/// Without a runner, the tests that were set aside run one by one as well.
std::optional<CheckResult> runOneByOne(Executor &Runs, const Check &Request) {
  std::optional<CheckResult> Result =
      checkOnce(Runs, Request, BuildKind::Native);
  for (const SetAside &Aside : Runs.Found.SetAsideTests) {
    if (!Result || Aside.Why == SetAside::Flaky)
      continue;
    std::optional<CheckResult> Other = checkOnce(
        Runs, {Request.Changes, Aside.Test, Domain(1, true), Request.Budget},
        BuildKind::Native);
    if (!Other)
      return std::nullopt;
    Result->OtherTests[Aside.Test.Name] = Other->Passing.all();
  }
  if (Result)
    Result->ConfirmedBy = Runs.Options.Builder ? "the project's own build"
                                               : Runs.Tools.userCompiler();
  return Result;
}

/// A compiler that cannot build the original is no judge of a patch.
bool hasUsableCompiler(Executor &Runs, const Check &Request) {
  std::string &Problem = Runs.Found.CompilerProblem;
  if (Runs.Tools.userCompiler().empty() || !Problem.empty())
    return false;
  if (Request.Among.any() &&
      !Runs.cached(Request.Changes, BuildKind::Native).Workers) {
    std::string Messages = toString(Runs.buildOriginal(BuildKind::Native));
    if (!Runs.Limit.passed())
      Problem = Messages;
  }
  return Problem.empty();
}

/// A claimed state that \p Result fails, or else a test that has turned red.
std::optional<State> unexpectedFailure(Executor &Runs, const Check &Request,
                                       const CheckResult &Result) {
  int Id = Domain(Request.Among).reset(Result.Passing).find_first();
  if (Id >= 0 && Request.Seconds == 0)
    return Request.States[Id];
  auto Before = Runs.RunnerReports.find(fingerprintOf(Runs.Original->Files));
  if (Before != Runs.RunnerReports.end())
    for (const auto &[Name, Passed] : Result.OtherTests)
      if (auto Old = Before->second.Verdicts.find(Name);
          !Passed && (Old == Before->second.Verdicts.end() ||
                      Old->second == TestVerdict::Passed))
        return State{Name};
  return std::nullopt;
}

} // namespace

const RunnerReport *runnerReport(Executor &Runs, const Patch &Changes,
                                 bool Whole) {
  if (!Runs.Options.Builder || !Runs.Found.RunnerProblem.empty())
    return nullptr;
  const Fingerprint Text =
      fingerprintOf(applyPatch(Runs.Original->Files, Changes));
  if (auto Known = Runs.RunnerReports.find(Text);
      Known != Runs.RunnerReports.end() &&
      (!Whole || Known->second.Deferred.empty() ||
       Known->second.Verdicts.contains(Known->second.Deferred[0])))
    return &Known->second;
  const Executable Built = Runs.cached(Changes, BuildKind::Native);
  Expected<RunnerReport> Report =
      Built.Workers ? (Runs.Judge.*(Whole ? &Oracle::runWholeSuite
                                          : &Oracle::runProjectRunner))(
                          Runs.activate(Built), Runs.Limit)
                    : createStringError("the project does not build");
  if (Report && !Report->Runner.empty())
    return &(Runs.RunnerReports[Text] = std::move(*Report));
  std::string Problem = Report ? "there is none" : toString(Report.takeError());
  if (Runs.Limit.passed())
    return nullptr;
  if (Changes.empty())
    Runs.Found.RunnerProblem = Problem;
  // A patch that stops a runner which works on the original passes no test.
  const RunnerReport *Before = runnerReport(Runs, {}, Whole);
  return Before ? &(Runs.RunnerReports[Text] = {Before->Runner}) : nullptr;
}

std::optional<CheckResult> checkNatively(Executor &Runs, const Check &Request) {
  if (!Runs.Options.Builder && !hasUsableCompiler(Runs, Request))
    return CheckResult{Request.Among, Domain(Request.States.size())};
  // A patch that passes all deferred tests loses none, whatever the original
  // does.
  std::set<std::string> &Failing = Runs.Found.FailingDeferred;
  const RunnerReport *Report = runnerReport(
      Runs, Request.Changes,
      !Request.Changes.empty() || Request.Among.all() || !Failing.empty());
  if (Report)
    for (const std::string &Name : Report->Deferred)
      if (auto Seen = Report->Verdicts.find(Name);
          Seen != Report->Verdicts.end() &&
          Seen->second != TestVerdict::Passed &&
          Seen->second != TestVerdict::Skipped)
        Failing.insert(Name);
  if (!Report && Runs.Limit.passed())
    return std::nullopt;
  std::optional<CheckResult> Result =
      Report ? readReport(Runs.Found, *Report, Request)
             : runOneByOne(Runs, Request);
  if (!Result)
    return Result;
  std::optional<NativeFailure> &First = Runs.Found.FirstNativeFailure;
  // A deferred test runs on the original only after a patch has failed it.
  if (First && Request.Changes.empty() &&
      is_contained(Result->OtherTests, std::pair<const std::string, bool>(
                                           First->Failed.Name, false)))
    First.reset();
  if (!First)
    if (std::optional<State> Failed = unexpectedFailure(Runs, Request, *Result))
      First = {Request.Changes, *Failed, Result->ConfirmedBy};
  return Result;
}

} // namespace relrepair
