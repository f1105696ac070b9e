// Judges runs by a project's own tests, whichever framework has listed them.
#include "EarlyExitRule.h"
#include "FailingRuns.h"
#include "Frameworks.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/bit.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// The limit for a test of the original, which has not been timed yet.
constexpr uint32_t FirstMilliseconds = 30000;
/// Added to every budget: starting a test costs as much as these steps.
constexpr uint64_t FreeSteps = 1 << 19;
/// A test gets this many times its usual time, and one of the margins below.
constexpr uint32_t Slack = 10;
constexpr uint32_t MarginMilliseconds = 1500;
constexpr uint32_t BusyMarginMilliseconds = 30;
/// The project's runner has the last word, so it is more patient.
constexpr uint32_t RunnerMarginMilliseconds = 5000;
/// The runner waits for this many tests that hang on the original. If there are
/// more, they are first tried one by one, under a limit on processor time.
constexpr size_t MaxAwaitedHangs = 2;
/// A failing test may have been cut short. It is taken to need as long as this
/// part of all tests do.
constexpr double TypicalQuantile = 0.9;
/// The smallest cost of a run that the search is told of.
constexpr uint64_t LeastMeanMilliseconds = 2;

/// A loop in a unit that the tool has not compiled counts no steps, and may
/// hang hundreds of tests. So they get more processor time in rounds.
struct Round {
  uint32_t BusyMilliseconds;
  uint64_t Budget;
  /// It tries this many at a time, and goes on only while some of them end.
  size_t BatchSize;
};
constexpr Round Rounds[] = {{70, 1 << 22, SIZE_MAX},
                            {500, 1 << 25, 24},
                            {1500, 1 << 27, 12},
                            {6000, 1 << 28, 2}};

bool hasEnded(const Reply &Answer) {
  return !is_contained(
      {Status::OutOfSteps, Status::OutOfTime, Status::OutOfMemory}, Answer.End);
}

/// Tests hang in groups, and one that is merely heavy must not wait behind
/// them. So the groups take turns, the smallest first.
void interleaveGroups(MutableArrayRef<size_t> Indices,
                      ArrayRef<SuiteTest> Tests) {
  auto GroupOf = [&](size_t Index) {
    return StringRef(Tests[Index].Name).split('.').first;
  };
  StringMap<unsigned> Sizes;
  DenseMap<size_t, unsigned> Turns;
  for (size_t Index : Indices)
    Turns[Index] = Sizes[GroupOf(Index)]++;
  std::ranges::stable_sort(Indices, {}, [&](size_t Index) {
    return std::pair(Turns[Index], Sizes[GroupOf(Index)]);
  });
}

/// What the original did on one test.
struct FirstRun : EarlyExitRule::Baseline {
  bool Skipped = false;
  bool Ended = false;
  /// These two are zero unless it ended.
  uint32_t Milliseconds = 0;
  uint64_t Steps = 0;
  /// The failed checks that its output reports.
  unsigned Failures = 0;
};
using FirstRuns = std::vector<FirstRun>;

FirstRun summarize(const SuiteTest &Test, const RunResult &Result) {
  const TestVerdict Verdict = verdictOn(Test, Result);
  const bool Ended = hasEnded(Result.Answer);
  return {{Result.Answer.Exits, Verdict == TestVerdict::Passed,
           Test.Criteria.matchesPassPattern(Result.Output)},
          Verdict == TestVerdict::Skipped,
          Ended,
          Ended ? Result.Answer.Milliseconds : 0,
          Ended ? Result.Answer.Steps : 0,
          Test.Criteria.failuresIn(Result.Output)};
}

class SuiteOracle : public Oracle {
public:
  SuiteOracle(std::unique_ptr<TestFramework> Framework, const Limits &Allowed,
              std::function<void(std::string)> Warn,
              std::vector<std::string> FailureMessages)
      : Framework(std::move(Framework)), Allowed(Allowed),
        Warn(std::move(Warn)), FailureMessages(std::move(FailureMessages)) {}

  Expected<StateSpace> states(WorkerPool &Base, const Deadline &Limit) override;
  Run runFor(const State &Tried) const override {
    return TimedRuns[indexOf(Tried)];
  }
  Judgement judge(const State &Tried, const RunResult &Result) const override;
  Witness explain(const State &Tried, const RunResult &Result) const override;
  Expected<RunnerReport> runProjectRunner(WorkerPool &Native,
                                          const Deadline &Limit) override {
    return runBy(&TestFramework::runAll, Native, Limit);
  }
  Expected<RunnerReport> runWholeSuite(WorkerPool &Native,
                                       const Deadline &Limit) override {
    return runBy(&TestFramework::runWithDeferred, Native, Limit);
  }
  std::vector<size_t> failuresIn(const RunResult &Result) const override {
    return failureOffsetsIn(Result, FailureMessages);
  }
  std::string stopTextFor(const RunResult &Result) const override {
    return stopTextIn(Result.Output, FailureMessages);
  }
  void notePass(const State &Tried, const Reply &Answer) override;
  double runSeconds() const override { return MeanSeconds; }

private:
  /// A state's input is the index of its test.
  static size_t indexOf(const State &Tried) { return std::stoul(Tried.Input); }
  Run untimedRun(const SuiteTest &Test) const;
  Expected<FirstRuns> runOriginal(ArrayRef<SuiteTest> Tried, WorkerPool &Base,
                                  const Deadline &Limit);
  Expected<FirstRuns> chooseSuite(std::vector<Suite> Alternatives,
                                  WorkerPool &Base, const Deadline &Limit);
  void limitFailures(FirstRuns &Seen);
  void setLimits(const FirstRuns &Seen);
  Expected<RunnerReport> runBy(decltype(&TestFramework::runAll) Runner,
                               WorkerPool &Native, const Deadline &Limit);
  void warnOfEarlyExits(const FirstRuns &Seen) const;

  std::unique_ptr<TestFramework> Framework;
  Limits Allowed;
  std::function<void(std::string)> Warn;
  std::vector<std::string> FailureMessages;
  Suite Tests;
  /// The tests that fail on the original, and whose exit status is not enough.
  std::vector<size_t> JudgedByReports;
  /// For each test, its run with the limits that suit it.
  std::vector<Run> TimedRuns;
  std::vector<uint32_t> UsualMilliseconds;
  std::vector<uint64_t> UsualSteps;
  /// The tests that have not passed yet, whose limits are only a guess.
  DenseSet<size_t> Untimed;
  /// The tests on which the original does not end.
  std::vector<size_t> Hanging;
  EarlyExitRule ExitRule;
  double MeanSeconds = 0;
};

Run SuiteOracle::untimedRun(const SuiteTest &Test) const {
  double Seconds = Allowed.Seconds > 0 ? Allowed.Seconds : Test.Seconds;
  return {.Start = Entry::Command,
          .OutputLimit = Allowed.OutputBytes,
          .Options = Survey,
          .Command = &Test.Command,
          .Milliseconds =
              Seconds > 0 ? static_cast<uint32_t>(std::min(1000 * Seconds, 1e9))
                          : FirstMilliseconds};
}

Expected<FirstRuns> SuiteOracle::runOriginal(ArrayRef<SuiteTest> Tried,
                                             WorkerPool &Base,
                                             const Deadline &Limit) {
  FirstRuns Seen(Tried.size());
  auto Ended = [&](size_t Index) { return Seen[Index].Ended; };
  auto Try = [&](ArrayRef<size_t> Indices, Round Limits) {
    std::vector<Run> Runs;
    for (size_t Index : Indices) {
      Runs.emplace_back(untimedRun(Tried[Index])).Budget = Limits.Budget;
      Runs.back().BusyMilliseconds =
          Allowed.Seconds > 0 ? 0 : Limits.BusyMilliseconds;
    }
    return Base.run(Runs, Limit, [&](size_t Position, const RunResult &Result) {
      Seen[Indices[Position]] = summarize(Tried[Indices[Position]], Result);
    });
  };
  auto Left = to_vector(seq(Tried.size()));
  for (Round Limits : Rounds) {
    for (ArrayRef<size_t> Rest = Left; !Rest.empty();) {
      ArrayRef<size_t> Batch = Rest.take_front(Limits.BatchSize);
      if (Error Problem = Try(Batch, Limits))
        return Problem;
      Rest = Rest.drop_front(any_of(Batch, Ended) ? Batch.size() : Rest.size());
    }
    erase_if(Left, Ended);
    interleaveGroups(Left, Tried);
  }
  if (Limit.passed())
    return createStringError("the time limit passed before the tests had run "
                             "once; raise --time-limit, or use --test-filter");
  return Seen;
}

/// Sets Tests to the alternative in which most pass. A later one is run in full
/// only if it passes a test that fails so far.
Expected<FirstRuns> SuiteOracle::chooseSuite(std::vector<Suite> Alternatives,
                                             WorkerPool &Base,
                                             const Deadline &Limit) {
  auto Passes = [](const FirstRuns &Seen) {
    return count_if(Seen, std::mem_fn(&FirstRun::Passed));
  };
  Tests = std::move(Alternatives[0]);
  auto Best = runOriginal(Tests, Base, Limit);
  for (Suite &Other : drop_begin(Alternatives)) {
    if (!Best)
      break;
    Suite Failing;
    for (auto [Test, Seen] : zip(Other, *Best))
      if (!Seen.Passed && Seen.Ended)
        Failing.push_back(Test);
    auto Again = runOriginal(Failing, Base, Limit);
    if (Again && Passes(*Again) == 0)
      continue;
    if (Again)
      Again = runOriginal(Other, Base, Limit);
    if (!Again)
      return Again;
    if (Passes(*Again) >= Passes(*Best)) {
      Tests = std::move(Other);
      Best = std::move(Again);
    }
  }
  return Best;
}

/// A test program may report failures and yet exit with 0. So a test is gained
/// only if it reports none, and kept only if it reports no more than before. If
/// all tests exit with 0, then the reports are what is wrong.
void SuiteOracle::limitFailures(FirstRuns &Seen) {
  const bool LooksGreen = all_of(Seen, [](const FirstRun &First) {
    return First.Passed || First.Skipped;
  });
  bool HasWarned = false;
  for (auto [Index, Test, First] : enumerate(Tests, Seen)) {
    PassCriteria &Criteria = Test.Criteria;
    if (Criteria.MaxFailures || Criteria.MustFail ||
        !Criteria.PassText.empty() || !Criteria.PassPatterns.empty())
      continue;
    if (First.Passed && First.Failures > 0 && !std::exchange(HasWarned, true))
      Warn("test " + Test.Name + " exits with 0 but reports failed checks, " +
           (LooksGreen
                ? "so it counts as failing"
                : "which are taken to be expected while other tests fail"));
    First.Passed &= !LooksGreen || First.Failures == 0;
    Criteria.MaxFailures = First.Passed ? First.Failures : 0;
    if (!First.Passed && !First.Skipped)
      JudgedByReports.push_back(Index);
  }
}

/// Derives each test's limits from the time that the original took.
void SuiteOracle::setLimits(const FirstRuns &Seen) {
  std::vector<uint32_t> Times;
  uint64_t Total = 0;
  for (const FirstRun &First : Seen)
    Total += Times.emplace_back(First.Milliseconds) + 1;
  sort(Times);
  const uint32_t Typical = Times[static_cast<size_t>(
      TypicalQuantile * static_cast<double>(Times.size()))];
  for (auto [Test, First] : zip(Tests, Seen)) {
    const uint32_t Usual = UsualMilliseconds.emplace_back(
        std::max(First.Milliseconds, First.Passed ? 0 : Typical));
    Run &Timed = TimedRuns.emplace_back(untimedRun(Test));
    Timed.Budget = FreeSteps + UsualSteps.emplace_back(First.Steps);
    if (Allowed.Seconds > 0)
      continue;
    Timed.Milliseconds = std::min(
        MarginMilliseconds + Slack * (First.Passed ? Usual : Times.back()),
        Test.Seconds > 0 ? Timed.Milliseconds : UINT32_MAX);
    Timed.BusyMilliseconds = BusyMarginMilliseconds + Slack * Usual;
  }
  // The mean is rounded coarsely, so that it is mostly the same in each run.
  MeanSeconds =
      1e-3 * static_cast<double>(std::max(bit_ceil(Total / Tests.size()),
                                          LeastMeanMilliseconds));
}

/// Such a test passes for the project's own runner, so it does for the tool.
void SuiteOracle::warnOfEarlyExits(const FirstRuns &Seen) const {
  std::vector<std::string> Names;
  for (auto [Test, First] : zip(Tests, Seen))
    if (First.Passed && First.Exits.FromNamedCode != 0 &&
        Test.Criteria.PassPatterns.empty() && Test.Criteria.PassText.empty())
      Names.push_back(Test.Name);
  if (!Names.empty())
    Warn("in " + counted(Names.size(), "passing test") +
         " the named files exit with status 0, so any checks after that point "
         "never run; the first is test " +
         Names.front());
}

Expected<StateSpace> SuiteOracle::states(WorkerPool &Base,
                                         const Deadline &Limit) {
  Expected<std::vector<Suite>> Alternatives = Framework->list(Base, Limit);
  if (!Alternatives)
    return Alternatives.takeError();
  for (Suite &Listed : *Alternatives)
    for (SuiteTest &Test : Listed)
      Test.Criteria.FailureMessages = FailureMessages;
  Expected<FirstRuns> Seen = chooseSuite(std::move(*Alternatives), Base, Limit);
  if (!Seen)
    return Seen.takeError();
  limitFailures(*Seen);
  setLimits(*Seen);
  ExitRule = EarlyExitRule({Seen->begin(), Seen->end()});
  warnOfEarlyExits(*Seen);
  StateSpace Space;
  for (auto [Index, Test, First] : enumerate(Tests, *Seen)) {
    if (!First.Passed)
      Untimed.insert(Index);
    if (!First.Ended)
      Hanging.push_back(Index);
    if (!First.Skipped)
      Space.States.push_back({Test.Name, std::to_string(Index)});
  }
  interleaveGroups(Hanging, Tests);
  for (size_t Index : Hanging)
    Space.Hanging.push_back(std::to_string(Index));
  if (Space.States.empty())
    return createStringError("the suite has no test that is enabled and is not "
                             "skipped");
  return Space;
}

Expected<RunnerReport>
SuiteOracle::runBy(decltype(&TestFramework::runAll) Runner, WorkerPool &Native,
                   const Deadline &Limit) {
  std::vector<TestTiming> Timings;
  for (auto [Usual, Timed] : zip(UsualMilliseconds, TimedRuns))
    Timings.push_back({Usual, Allowed.Seconds > 0
                                  ? Timed.Milliseconds
                                  : RunnerMarginMilliseconds + Slack * Usual});
  std::vector<Run> Probes;
  for (size_t Index : Hanging) {
    // The project's own build needs no more time than the tool's.
    Run &Probe = Probes.emplace_back(TimedRuns[Index]);
    Probe.BusyMilliseconds =
        divideCeil(Probe.BusyMilliseconds, Native.settings().Slowdown);
  }
  if (Probes.size() > MaxAwaitedHangs)
    if (Error Problem = Native.run(
            Probes, Limit, [&](size_t Position, const RunResult &Result) {
              Timings[Hanging[Position]].Hangs = !hasEnded(Result.Answer);
            }))
      return Problem;
  Expected<RunnerReport> Report =
      (*Framework.*Runner)(Tests, Timings, Native, Limit);
  if (!Report)
    return Report;
  // A runner goes by the exit status, and so cannot judge these.
  std::vector<size_t> Doubted = JudgedByReports;
  erase_if(Doubted, [&](size_t Index) {
    return Report->Verdicts[Tests[Index].Name] != TestVerdict::Passed;
  });
  if (Error Problem =
          runOneByOne(Tests, Timings, Doubted, Native, Limit, *Report))
    return Problem;
  return Report;
}

void SuiteOracle::notePass(const State &Tried, const Reply &Answer) {
  const size_t Index = indexOf(Tried);
  ExitRule.notePass(Index, Answer.Exits);
  if (!Untimed.erase(Index))
    return;
  UsualMilliseconds[Index] =
      std::max(UsualMilliseconds[Index], Answer.Milliseconds);
  Run &Timed = TimedRuns[Index];
  Timed.Budget = std::max(Timed.Budget, FreeSteps + Answer.Steps);
  if (Allowed.Seconds > 0)
    return;
  const uint32_t Needed = Slack * Answer.Milliseconds;
  Timed.BusyMilliseconds =
      std::max(Timed.BusyMilliseconds, BusyMarginMilliseconds + Needed);
  if (Tests[Index].Seconds == 0)
    Timed.Milliseconds =
        std::max(Timed.Milliseconds, MarginMilliseconds + Needed);
}

Judgement SuiteOracle::judge(const State &Tried,
                             const RunResult &Result) const {
  const size_t Index = indexOf(Tried);
  if (Result.Answer.End == Status::Finished &&
      verdictOn(Tests[Index], Result) == TestVerdict::Passed)
    return ExitRule.objection(Index, Tests[Index], Result).empty()
               ? Judgement{true, 1}
               : Judgement();
  return judgeFailure(Result, UsualSteps[Index], FailureMessages);
}

Witness SuiteOracle::explain(const State &Tried,
                             const RunResult &Result) const {
  const size_t Index = indexOf(Tried);
  const SuiteTest &Test = Tests[Index];
  Witness Words{"test " + Tried.Name, failedPrerequisite(Test, Result)};
  if (Result.Answer.End == Status::Crashed && Words.Failure.empty())
    Words.Failure = gistOf(failedAssertionIn(Result.Output));
  if (Result.Answer.End != Status::Finished || !Words.Failure.empty())
    return Words;
  if (verdictOn(Test, Result) == TestVerdict::Passed) {
    Words.Failure = ExitRule.objection(Index, Test, Result);
    return Words;
  }
  Words.Failure = gistOf(Result.Output, FailureMessages);
  if (!Result.Output.contains(": Failure\n") && Result.Answer.Detail != 0)
    Words.Failure = "exit status " + utostr(Result.Answer.Detail) +
                    (Words.Failure.empty() ? "" : ": " + Words.Failure);
  if (Result.Output.contains("Permission denied"))
    Words.Failure += " (it may need --allow-write or --allow-loopback)";
  return Words;
}

} // namespace

std::unique_ptr<Oracle>
makeSuiteOracle(std::unique_ptr<TestFramework> Framework, const Limits &Allowed,
                std::function<void(std::string)> Warn,
                std::vector<std::string> FailureMessages) {
  return std::make_unique<SuiteOracle>(std::move(Framework), Allowed,
                                       std::move(Warn),
                                       std::move(FailureMessages));
}

} // namespace relrepair
