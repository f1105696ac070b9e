// Leaves the tests of costly programs to the project's runner.
#include "Frameworks.h"
#include "llvm/ADT/Sequence.h"

using namespace llvm;

namespace relrepair {
namespace {

/// A survey gives a test this long, and then takes it to hang.
constexpr uint32_t SurveyMilliseconds = 3000;
/// A deferred test gets the first time plus a multiple of what it took, or the
/// last if that is not known.
constexpr uint32_t DeferredMilliseconds = 5000, DeferredSlack = 10,
                   UntimedMilliseconds = 300000;

std::vector<std::string> programsNamedIn(const Launch &Command,
                                         ArrayRef<std::string> Programs) {
  std::vector<std::string> Named;
  for (const Launch &Earlier : Command.Before)
    append_range(Named, programsNamedIn(Earlier, Programs));
  for (StringRef Text :
       concat<const std::string>(Command.Words, Command.Variables))
    for (const std::string &Program : Programs)
      if (Text.ends_with(Program) || Text.contains(Program + " ") ||
          Text.contains(Program + ":"))
        Named.push_back(Program);
  return Named;
}

class FocusedSuite : public TestFramework {
public:
  FocusedSuite(std::unique_ptr<TestFramework> Runner,
               std::vector<SurveyedTest> All)
      : Runner(std::move(Runner)), All(std::move(All)) {}

  Expected<std::vector<Suite>> list(WorkerPool & /*Original*/,
                                    const Deadline & /*Limit*/) override {
    Suite Kept;
    for (const SurveyedTest &Entry : All)
      if (!Entry.IsDeferred)
        Kept.push_back(Entry.Test);
    return std::vector<Suite>(1, Kept);
  }
  Expected<RunnerReport> runAll(const Suite &Tests,
                                ArrayRef<TestTiming> Timings,
                                WorkerPool &Native,
                                const Deadline &Limit) override {
    return namingDeferred(Runner->runAll(Tests, Timings, Native, Limit));
  }
  Expected<RunnerReport> runWithDeferred(const Suite &Tests,
                                         ArrayRef<TestTiming> Timings,
                                         WorkerPool &Native,
                                         const Deadline &Limit) override;

private:
  Expected<RunnerReport> namingDeferred(Expected<RunnerReport> Report) const {
    for (const SurveyedTest &Entry : All)
      if (Report && Entry.IsDeferred)
        Report->Deferred.push_back(Entry.Test.Name);
    return Report;
  }

  std::unique_ptr<TestFramework> Runner;
  std::vector<SurveyedTest> All;
};

Expected<RunnerReport>
FocusedSuite::runWithDeferred(const Suite & /*Tests*/,
                              ArrayRef<TestTiming> Timings, WorkerPool &Native,
                              const Deadline &Limit) {
  Suite Whole;
  std::vector<TestTiming> Limits;
  for (const SurveyedTest &Entry : All) {
    Whole.push_back(Entry.Test);
    if (!Entry.IsDeferred) {
      Limits.push_back(Timings.front());
      Timings = Timings.drop_front();
    } else if (Entry.Verdict == TestVerdict::NotRun) {
      Limits.push_back({0, UntimedMilliseconds});
    } else {
      Limits.push_back(
          {Entry.Milliseconds,
           DeferredMilliseconds + DeferredSlack * Entry.Milliseconds});
    }
  }
  Expected<RunnerReport> Report =
      namingDeferred(Runner->runAll(Whole, Limits, Native, Limit));
  // A patch that makes a test skip loses it.
  for (const SurveyedTest &Entry : All)
    if (Report && Entry.IsDeferred && Entry.Verdict == TestVerdict::Passed &&
        Report->Verdicts[Entry.Test.Name] == TestVerdict::Skipped)
      Report->Verdicts[Entry.Test.Name] = TestVerdict::Failed;
  return Report;
}

} // namespace

Expected<std::vector<SurveyedTest>> surveyTests(TestFramework &Framework,
                                                ArrayRef<std::string> Programs,
                                                WorkerPool &AsBuilt,
                                                const Deadline &Limit) {
  Expected<std::vector<Suite>> Listed = Framework.list(AsBuilt, Limit);
  if (!Listed)
    return Listed.takeError();
  const Suite &Tests = Listed->front();
  std::vector<SurveyedTest> Survey;
  std::vector<size_t> Tried;
  std::vector<Run> Runs;
  for (auto [Index, Test] : enumerate(Tests)) {
    Survey.push_back({Test, programsNamedIn(Test.Command, Programs)});
    if (Survey.back().Programs.empty())
      continue;
    Tried.push_back(Index);
    Runs.push_back(nativeRunOf(Test, SurveyMilliseconds));
  }
  if (Error Problem = AsBuilt.run(
          Runs, Limit, [&](size_t Position, const RunResult &Result) {
            SurveyedTest &Entry = Survey[Tried[Position]];
            Entry.Verdict = Result.Answer.End == protocol::Status::OutOfTime
                                ? TestVerdict::NotRun
                                : verdictOn(Entry.Test, Result);
            Entry.Milliseconds = Result.Answer.Milliseconds;
          }))
    return Problem;
  return Survey;
}

std::unique_ptr<TestFramework> deferTests(std::unique_ptr<TestFramework> Runner,
                                          std::vector<SurveyedTest> Survey) {
  return std::make_unique<FocusedSuite>(std::move(Runner), std::move(Survey));
}

} // namespace relrepair
