// Where states come from, and how a run is judged.
#ifndef RELREPAIR_ORACLES_ORACLE_H
#define RELREPAIR_ORACLES_ORACLE_H

#include "relrepair/Correctness/State.h"
#include "relrepair/Runner/WorkerPool.h"
#include "relrepair/Support/Globs.h"

namespace relrepair {

struct Judgement {
  bool Passed = false;
  /// From 0 to 1: how near a failing run came. It only guides the search.
  float Closeness = 0;
  /// Equal for outputs that count as equal. Zero if no output is compared.
  uint64_t OutputDigest = 0;
  /// The run got further than the state describes, and passes only until the
  /// states are redrawn.
  bool Provisional = false;
  /// It has failed before the end of its test.
  bool EndedEarly = false;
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
  /// The tests that were left for confirmation. They have verdicts only in a
  /// report of Oracle::runWholeSuite().
  std::vector<std::string> Deferred;
};

class Oracle {
public:
  virtual ~Oracle() = default;

  /// \p Base runs the unedited program.
  virtual llvm::Expected<StateSpace> states(WorkerPool &Base,
                                            const Deadline &Limit) = 0;

  /// Whether the states depend on how far a program gets.
  virtual bool drawsStates() const { return false; }
  /// As Evaluator::redraw(), for an oracle that draws states. \p Programs begin
  /// with the original.
  virtual llvm::Expected<RedrawnStates>
  redraw(llvm::ArrayRef<std::shared_ptr<WorkerPool>> /*Programs*/,
         llvm::ArrayRef<State> Current, uint64_t /*Budget*/,
         const Deadline & /*Limit*/) {
    return RedrawnStates{Current, true, Current};
  }

  /// Keeps \p Found, which a solver has drawn, among the states from now on.
  /// \p Answer is that of some program's run on it.
  virtual void adopt(const State & /*Found*/,
                     const protocol::Reply & /*Answer*/) {}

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

  /// The same, with the tests that are too costly to be states.
  virtual llvm::Expected<RunnerReport> runWholeSuite(WorkerPool &Native,
                                                     const Deadline &Limit) {
    return runProjectRunner(Native, Limit);
  }

  /// The offsets in a failing run's output at which it reports failed checks.
  /// The output's size stands for a failure at the end of the run.
  virtual std::vector<size_t> failuresIn(const RunResult & /*Result*/) const {
    return {};
  }

  /// A Run::StopText for runs that get no further than this failing one, or "".
  virtual std::string stopTextFor(const RunResult & /*Result*/) const {
    return "";
  }

  /// Told of each run that has passed, so that its limits can follow.
  virtual void notePass(const State & /*Tried*/,
                        const protocol::Reply & /*Answer*/) {}

  /// About how long a run takes, if that is far longer than a call.
  virtual double runSeconds() const { return 0; }
  /// The estimated seconds that judging has taken so far, where they count.
  virtual double judgingWork() const { return 0; }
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
