#include "relrepair/Oracles/Suite.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/bit.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// For the original, whose tests have not been timed yet.
constexpr uint32_t FirstMilliseconds = 30000;
/// Added to every budget: starting a test costs as much as these steps.
constexpr uint64_t FreeSteps = 1 << 19;
constexpr uint32_t Slack = 10;
constexpr uint32_t LeastMilliseconds = 1500;
constexpr uint32_t LeastBusyMilliseconds = 30;
/// A loop in a unit that the tool has not compiled counts no steps, and may
/// hang hundreds of tests. So they get more processor time in rounds.
struct Round {
  uint32_t BusyMilliseconds;
  uint64_t Budget;
  /// It tries this many at a time, and goes on only while some of them end.
  size_t Scouts;
};
constexpr Round Rounds[] = {{70, 1 << 22, SIZE_MAX},
                            {500, 1 << 25, 24},
                            {1500, 1 << 27, 12},
                            {6000, 1 << 28, 2}};
constexpr size_t ShownBytes = 300;

bool anyMatches(ArrayRef<std::shared_ptr<Regex>> Patterns, StringRef Output) {
  return any_of(Patterns, [&](const std::shared_ptr<Regex> &Pattern) {
    return Pattern->match(Output);
  });
}

bool isSkipped(const SuiteTest &Test, const RunResult &Result) {
  return Result.Answer.End == Status::Finished &&
         (Test.SkipStatus == static_cast<int>(Result.Answer.Detail) ||
          (!Test.SkipText.empty() && Result.Answer.Detail == 0 &&
           Result.Output.contains(Test.SkipText)) ||
          anyMatches(Test.SkipPatterns, Result.Output));
}

bool passes(const SuiteTest &Test, const RunResult &Result) {
  if (Result.Answer.End != Status::Finished || isSkipped(Test, Result))
    return false;
  bool Succeeds = Test.PassPatterns.empty()
                      ? Result.Answer.Detail == 0
                      : anyMatches(Test.PassPatterns, Result.Output);
  Succeeds &= !anyMatches(Test.FailPatterns, Result.Output) &&
              Result.Output.contains(Test.PassText);
  return Succeeds != Test.MustFail;
}

/// From the first failure that the output reports; else its end.
std::string gistOf(StringRef Output) {
  size_t Failure = Output.find(": Failure\n");
  if (Failure != StringRef::npos)
    Output =
        Output.substr(Output.rfind('/', Failure) + 1).split("[  FAILED").first;
  SmallVector<StringRef> Words;
  SplitString(Failure == StringRef::npos ? Output.take_back(ShownBytes)
                                         : Output.take_front(ShownBytes),
              Words);
  return join(Words, " ");
}

/// Tests hang in groups, and one that is merely heavy must not wait behind
/// them. So the groups take turns, the smallest first.
void dealByGroup(MutableArrayRef<size_t> Indices, ArrayRef<SuiteTest> Tests) {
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

class SuiteOracle : public Oracle {
public:
  SuiteOracle(SuiteLister List, const Limits &Allowed)
      : List(std::move(List)), Allowed(Allowed) {}

  Expected<StateSpace> states(WorkerPool &Base, const Deadline &Limit) override;
  Run runFor(const State &Tried) const override {
    return Timed[indexOf(Tried)];
  }
  Judgement judge(const State &Tried, const RunResult &Result) const override;
  Witness explain(const State &Tried, const RunResult &Result) const override;
  void notePass(const State &Tried, const Reply &Answer) override;
  double runSeconds() const override { return MeanSeconds; }

private:
  struct Rehearsal {
    bool Passed = false;
    bool Skipped = false;
    bool Ended = false;
    uint32_t Milliseconds = 0;
    uint64_t Steps = 0;
  };

  static size_t indexOf(const State &Tried) { return std::stoul(Tried.Input); }
  const SuiteTest &testOf(const State &Tried) const {
    return Tests[indexOf(Tried)];
  }
  Run runOf(const SuiteTest &Test) const;
  Expected<std::vector<Rehearsal>>
  rehearse(ArrayRef<SuiteTest> Tried, WorkerPool &Base, const Deadline &Limit);
  Expected<std::vector<Rehearsal>>
  choose(std::vector<Suite> Ways, WorkerPool &Base, const Deadline &Limit);

  SuiteLister List;
  Limits Allowed;
  Suite Tests;
  /// For each test, its run with the limits that suit it.
  std::vector<Run> Timed;
  /// The tests that have not passed yet, whose limits are only a guess.
  DenseSet<size_t> Untimed;
  double MeanSeconds = 0;
};

Run SuiteOracle::runOf(const SuiteTest &Test) const {
  double Seconds = Allowed.Seconds > 0 ? Allowed.Seconds : Test.Seconds;
  return {.Start = Entry::Command,
          .OutputLimit = Allowed.OutputBytes,
          .Options = Survey,
          .Command = &Test.Command,
          .Milliseconds =
              Seconds > 0 ? static_cast<uint32_t>(std::min(1000 * Seconds, 1e9))
                          : FirstMilliseconds};
}

Expected<std::vector<SuiteOracle::Rehearsal>>
SuiteOracle::rehearse(ArrayRef<SuiteTest> Tried, WorkerPool &Base,
                      const Deadline &Limit) {
  std::vector<Rehearsal> Seen(Tried.size());
  auto Ended = [&](size_t Index) { return Seen[Index].Ended; };
  auto Try = [&](ArrayRef<size_t> Indices, Round Own) {
    std::vector<Run> Runs;
    for (size_t Index : Indices) {
      Runs.emplace_back(runOf(Tried[Index])).Budget = Own.Budget;
      Runs.back().BusyMilliseconds =
          Allowed.Seconds > 0 ? 0 : Own.BusyMilliseconds;
    }
    return Base.run(Runs, Limit, [&](size_t Position, const RunResult &Result) {
      const SuiteTest &Test = Tried[Indices[Position]];
      bool Ends = !is_contained(
          {Status::OutOfSteps, Status::OutOfTime, Status::OutOfMemory},
          Result.Answer.End);
      Seen[Indices[Position]] = {passes(Test, Result), isSkipped(Test, Result),
                                 Ends, Ends ? Result.Answer.Milliseconds : 0,
                                 Ends ? Result.Answer.Steps : 0};
    });
  };
  auto Left = to_vector(seq(Tried.size()));
  for (Round Own : Rounds) {
    for (ArrayRef<size_t> Rest = Left; !Rest.empty();) {
      ArrayRef<size_t> Some = Rest.take_front(Own.Scouts);
      if (Error Problem = Try(Some, Own))
        return Problem;
      Rest = Rest.drop_front(any_of(Some, Ended) ? Some.size() : Rest.size());
    }
    erase_if(Left, Ended);
    dealByGroup(Left, Tried);
  }
  if (Limit.passed())
    return createStringError("the time limit passed before the tests had run "
                             "once; raise --time-limit, or use --test-filter");
  return Seen;
}

/// Another way is tried in full only if it passes a test that fails so far.
Expected<std::vector<SuiteOracle::Rehearsal>>
SuiteOracle::choose(std::vector<Suite> Ways, WorkerPool &Base,
                    const Deadline &Limit) {
  auto Passes = [](ArrayRef<Rehearsal> Seen) {
    return count_if(Seen, std::mem_fn(&Rehearsal::Passed));
  };
  Tests = std::move(Ways[0]);
  auto Best = rehearse(Tests, Base, Limit);
  for (Suite &Other : drop_begin(Ways)) {
    if (!Best)
      break;
    Suite Failing;
    for (auto [Test, Seen] : zip(Other, *Best))
      if (!Seen.Passed && Seen.Ended)
        Failing.push_back(Test);
    auto Again = rehearse(Failing, Base, Limit);
    if (Again && Passes(*Again) == 0)
      continue;
    if (Again)
      Again = rehearse(Other, Base, Limit);
    if (!Again)
      return Again;
    if (Passes(*Again) >= Passes(*Best)) {
      Tests = std::move(Other);
      Best = std::move(Again);
    }
  }
  return Best;
}

Expected<StateSpace> SuiteOracle::states(WorkerPool &Base,
                                         const Deadline &Limit) {
  Expected<std::vector<Suite>> Ways = List(Base, Limit);
  if (!Ways)
    return Ways.takeError();
  auto Seen = choose(std::move(*Ways), Base, Limit);
  if (!Seen)
    return Seen.takeError();
  std::vector<uint32_t> Times;
  uint64_t Total = 0;
  for (const Rehearsal &Next : *Seen)
    Total += Times.emplace_back(Next.Milliseconds) + 1;
  sort(Times);
  StateSpace Space;
  for (auto [Index, Test, Own] : enumerate(Tests, *Seen)) {
    // A failing test may have been cut short.
    uint32_t Needed = std::max(Own.Milliseconds,
                               Own.Passed ? 0 : Times[Times.size() * 9 / 10]);
    Run &Made = Timed.emplace_back(runOf(Test));
    Made.Budget = FreeSteps + Own.Steps;
    if (Allowed.Seconds == 0) {
      Made.Milliseconds = std::min(
          LeastMilliseconds + Slack * (Own.Passed ? Needed : Times.back()),
          Test.Seconds > 0 ? Made.Milliseconds : UINT32_MAX);
      Made.BusyMilliseconds = LeastBusyMilliseconds + Slack * Needed;
    }
    if (!Own.Passed)
      Untimed.insert(Index);
    if (!Own.Ended)
      Space.Hanging.push_back(std::to_string(Index));
    if (!Own.Skipped)
      Space.States.push_back({Test.Name, std::to_string(Index)});
  }
  if (Space.States.empty())
    return createStringError("the suite has no test that is enabled and is not "
                             "skipped");
  // Coarse, so that it is mostly the same from run to run.
  MeanSeconds = 1e-3 * static_cast<double>(std::max<uint64_t>(
                           bit_ceil(Total / Tests.size()), 2));
  return Space;
}

void SuiteOracle::notePass(const State &Tried, const Reply &Answer) {
  if (!Untimed.erase(indexOf(Tried)))
    return;
  Run &Own = Timed[indexOf(Tried)];
  Own.Budget = std::max(Own.Budget, FreeSteps + Answer.Steps);
  if (Allowed.Seconds > 0)
    return;
  const uint32_t Needed = Slack * Answer.Milliseconds;
  Own.BusyMilliseconds =
      std::max(Own.BusyMilliseconds, LeastBusyMilliseconds + Needed);
  if (testOf(Tried).Seconds == 0)
    Own.Milliseconds = std::max(Own.Milliseconds, LeastMilliseconds + Needed);
}

Judgement SuiteOracle::judge(const State &Tried,
                             const RunResult &Result) const {
  if (passes(testOf(Tried), Result))
    return {true, 1};
  if (Result.Answer.End != Status::Finished)
    return {};
  auto Failures = static_cast<float>(Result.Output.count(": Failure\n"));
  return {false, 0.2F + 0.6F / std::max(Failures, 1.0F)};
}

Witness SuiteOracle::explain(const State &Tried,
                             const RunResult &Result) const {
  Witness Words{"test " + Tried.Name};
  const Reply &Answer = Result.Answer;
  if (Answer.End == Status::Rejected)
    Words.Failure = "its fixture fails: " + gistOf(Result.Output);
  if (Answer.End != Status::Finished || passes(testOf(Tried), Result))
    return Words;
  Words.Failure = gistOf(Result.Output);
  if (!Result.Output.contains(": Failure\n"))
    Words.Failure = "exit status " + utostr(Answer.Detail) +
                    (Words.Failure.empty() ? "" : ": " + Words.Failure);
  if (Result.Output.contains("Permission denied"))
    Words.Failure += " (it may need --allow-write or --allow-loopback)";
  return Words;
}

} // namespace

std::unique_ptr<Oracle> makeSuiteOracle(SuiteLister List,
                                        const Limits &Allowed) {
  return std::make_unique<SuiteOracle>(std::move(List), Allowed);
}

Expected<std::string> outputIn(WorkerPool &Workers, const Launch &Command,
                               const Deadline &Limit) {
  Run Asked{.Start = Entry::Command,
            .Budget = uint64_t{1} << 32,
            .OutputLimit = MaxOutputBytes,
            .Options = Survey,
            .Command = &Command,
            .Milliseconds = 4 * FirstMilliseconds};
  std::string Output = "the time limit passed";
  bool Succeeded = false;
  if (Error Problem =
          Workers.run(Asked, Limit, [&](size_t, const RunResult &Result) {
            Output = Result.Output;
            Succeeded = Result.Answer.End == Status::Finished &&
                        Result.Answer.Detail == 0;
          }))
    return Problem;
  if (!Succeeded)
    return createStringError("'" + join(Command.Words, " ") +
                             "' failed: " + gistOf(Output));
  return Output;
}

} // namespace relrepair
