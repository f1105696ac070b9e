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

/// One short line: the first failure that \p Output reports, or else its end.
std::string gistOf(llvm::StringRef Output);

/// Tells tests of one name apart: the second "a" becomes "a (2)".
class UniqueNames {
public:
  std::string add(const std::string &Name);

private:
  llvm::StringSet<> Used;
};

} // namespace relrepair

#endif
