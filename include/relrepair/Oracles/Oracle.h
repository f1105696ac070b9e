// Where states come from, and how a run is judged.
#ifndef RELREPAIR_ORACLES_ORACLE_H
#define RELREPAIR_ORACLES_ORACLE_H

#include "relrepair/Runner/WorkerPool.h"
#include "relrepair/Support/Globs.h"

namespace relrepair {

struct State {
  /// A test's name; empty for a spec's state, which only a run can describe.
  std::string Name;
  /// In the form that protocol::Entry gives.
  std::string Input;
  /// Absent for a derived input whose right output nobody knows.
  std::optional<std::string> Expected;
};

struct StateSpace {
  /// Smaller states come first where that has a meaning.
  std::vector<State> States;
  bool Exhaustive = true;
  /// Inputs that are no states. They only rank programs that pass all states.
  std::vector<State> Hints;
  /// The inputs of a suite's tests on which the original does not end.
  std::vector<std::string> Hanging;
};

struct Judgement {
  bool Passed = false;
  /// From 0 to 1: how near a failing run came. It only guides the search.
  float Closeness = 0;
};

/// A state and a run on it, in words.
struct Witness {
  std::string State;
  /// Empty if the run passed, or if how it ended says it all.
  std::string Failure;
  /// The spec's line that Failure is about, or 0.
  unsigned SpecLine = 0;
};

/// What a project's own test runner says of one test.
enum class TestVerdict : uint8_t {
  Passed,
  Failed,
  Skipped,
  /// The runner crashed or was stopped before it got to the test.
  NotRun,
};

/// One run of a whole suite by the project's own test runner.
struct RunnerReport {
  /// The runner as the user knows it, such as "ctest".
  std::string Runner;
  /// The keys are the names of states. Tests that the oracle did not list are
  /// here too, and so is a failure of the run as a whole that no test explains.
  std::map<std::string, TestVerdict> Verdicts;
};

class Oracle {
public:
  virtual ~Oracle() = default;

  /// \p Base runs the unedited program.
  virtual llvm::Expected<StateSpace> states(WorkerPool &Base,
                                            const Deadline &Limit) = 0;

  /// States that no earlier call gave, drawn by running \p Program. None if
  /// the oracle cannot make more.
  virtual llvm::Expected<std::vector<State>>
  freshStates(WorkerPool & /*Program*/, const Deadline & /*Limit*/) {
    return std::vector<State>();
  }

  /// The run that tries \p Tried, without its choices. Its budget is added to
  /// the search's.
  virtual Run runFor(const State &Tried) const = 0;
  virtual Judgement judge(const State &Tried,
                          const RunResult &Result) const = 0;
  /// \p Result must come from a run with protocol::Describe.
  virtual Witness explain(const State &Tried,
                          const RunResult &Result) const = 0;

  /// Runs the project's own test runner once on \p Native, the project as its
  /// own compiler has built it. The report is empty if there is no such runner.
  /// Fails if the runner cannot be started or read, or if \p Limit passes.
  virtual llvm::Expected<RunnerReport>
  runProjectRunner(WorkerPool & /*Native*/, const Deadline & /*Limit*/) {
    return RunnerReport();
  }

  /// Told of each run that has passed, so that its limits can follow.
  virtual void notePass(const State & /*Tried*/,
                        const protocol::Reply & /*Answer*/) {}

  /// About how long a run takes, if that is far longer than a call.
  virtual double runSeconds() const { return 0; }
};

/// Keeps the tests whose Name \p Globs choose. A list that starts by adding
/// starts from none, and one that starts by removing from all.
template <typename Named>
llvm::Error filterTests(std::vector<Named> &Tests, llvm::StringRef Globs) {
  std::vector<llvm::StringRef> Names;
  Names.reserve(Tests.size());
  for (const Named &Test : Tests)
    Names.push_back(Test.Name);
  llvm::BitVector Chosen(Names.size(), Globs.empty() || Globs.starts_with("-"));
  if (llvm::Error Problem = applyGlobs(Globs, Names, "test", Chosen))
    return llvm::createStringError("--test-filter: " +
                                   llvm::toString(std::move(Problem)));
  if (Chosen.none())
    return llvm::createStringError(Globs.empty()
                                       ? "there is no enabled test"
                                       : "--test-filter leaves no test");
  std::vector<Named> Kept;
  for (unsigned Index : Chosen.set_bits())
    Kept.push_back(std::move(Tests[Index]));
  Tests = std::move(Kept);
  return llvm::Error::success();
}

} // namespace relrepair

#endif
