// What the files of the test frameworks share.
#ifndef RELREPAIR_LIB_ORACLES_FRAMEWORKS_H
#define RELREPAIR_LIB_ORACLES_FRAMEWORKS_H

#include "relrepair/Oracles/Suite.h"
#include "llvm/ADT/StringSet.h"

namespace relrepair {

using OpenedFramework = llvm::Expected<std::unique_ptr<TestFramework>>;

/// The commands that CTest would run for its enabled tests, whatever the
/// filter.
llvm::Expected<std::vector<Launch>> ctestCommands(const SuiteRequest &Request,
                                                  WorkerPool &AsBuilt,
                                                  const Deadline &Limit);

/// Runs a command that lists tests. Fails with the gist of its output if it
/// does not succeed.
llvm::Expected<CommandResult> runListing(WorkerPool &Workers,
                                         const Launch &Command,
                                         const Deadline &Limit,
                                         const CopyChanges &Changes = {});

/// The cases of the GoogleTest program that \p Whole runs; none if it lists
/// none.
Suite googleTestCases(const Launch &Whole, WorkerPool &Original,
                      const Deadline &Limit);

/// Describes the first prerequisite that had to pass and did not; else "".
std::string failedPrerequisite(const SuiteTest &Test, const RunResult &Result);
/// The verdict by the suite's own rules, which know nothing of early exits.
TestVerdict verdictOn(const SuiteTest &Test, const RunResult &Result);

/// A run of \p Test in a build that counts no steps.
Run nativeRunOf(const SuiteTest &Test, uint32_t Milliseconds);
/// Runs the tests at \p Indices each by itself, and puts their verdicts into
/// \p Report.
llvm::Error runOneByOne(const Suite &Tests, llvm::ArrayRef<TestTiming> Timings,
                        llvm::ArrayRef<size_t> Indices, WorkerPool &Native,
                        const Deadline &Limit, RunnerReport &Report);

/// One short line: the first failure that \p Output reports, or else its end.
std::string gistOf(llvm::StringRef Output,
                   llvm::ArrayRef<std::string> FailureMessages = {});
/// The surest reports of single failed checks in \p Output.
std::vector<CheckReport>
surestReportsIn(llvm::StringRef Output,
                llvm::ArrayRef<std::string> FailureMessages);

/// Tells tests of one name apart: the second "a" becomes "a (2)".
class UniqueNames {
public:
  std::string add(const std::string &Name);

private:
  llvm::StringSet<> Used;
};

} // namespace relrepair

#endif
