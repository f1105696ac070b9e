// States that are the tests of a project's own suite.
#ifndef RELREPAIR_ORACLES_SUITE_H
#define RELREPAIR_ORACLES_SUITE_H

#include "relrepair/Oracles/Oracle.h"
#include "llvm/Support/Regex.h"

namespace relrepair {

struct SuiteTest {
  std::string Name;
  Launch Command;
  /// If there are any, one must match the output, whatever the exit status.
  std::vector<std::shared_ptr<llvm::Regex>> PassPatterns;
  std::vector<std::shared_ptr<llvm::Regex>> FailPatterns;
  std::vector<std::shared_ptr<llvm::Regex>> SkipPatterns;
  /// Unless empty, text that must be in the output, and text that skips.
  std::string PassText;
  std::string SkipText;
  std::optional<int> SkipStatus;
  bool MustFail = false;
  /// The suite's own limit; zero if it has none.
  double Seconds = 0;
};

using Suite = std::vector<SuiteTest>;

/// Lists a suite by running what it needs in the pool. Where the tests might be
/// run in several ways, gives each; the one in which most pass is used.
using SuiteLister = std::function<llvm::Expected<std::vector<Suite>>(
    WorkerPool &, const Deadline &)>;

/// Tests that the original skips are no states. \p Allowed gives their time.
std::unique_ptr<Oracle> makeSuiteOracle(SuiteLister List,
                                        const Limits &Allowed);

/// What \p Command prints; an error with that text if it does not succeed.
llvm::Expected<std::string> outputIn(WorkerPool &Workers, const Launch &Command,
                                     const Deadline &Limit);

/// The enabled tests of a GoogleTest executable, for each of \p Places: a
/// folder and variables to run it with.
llvm::Expected<std::vector<Suite>>
listGoogleTests(const std::string &Executable, llvm::ArrayRef<Launch> Places,
                WorkerPool &Workers, const Deadline &Limit);

/// The enabled tests of a build folder. \p Workers run the project as it is.
llvm::Expected<Suite> listCTests(const std::string &CTest,
                                 const std::string &BuildFolder,
                                 WorkerPool &Workers, const Deadline &Limit);

} // namespace relrepair

#endif
