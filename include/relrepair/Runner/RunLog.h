// Finds out how a script runs the project's programs.
#ifndef RELREPAIR_RUNNER_RUNLOG_H
#define RELREPAIR_RUNNER_RUNLOG_H

#include "relrepair/Runner/WorkerPool.h"

namespace relrepair {

struct RunLog {
  /// What the script itself has printed.
  std::string Output;
  /// How many processes it has started, of any program.
  uint32_t Processes;
  /// In the order of their starts, with the project's own paths.
  std::vector<Launch> Runs;
};

/// Runs \p Script once, and logs the programs in the folders \p Roots. Gives
/// nothing if it does not finish, or if a run cannot be repeated, as when the
/// script holds a dialogue with the program.
std::optional<RunLog> logRunsOf(Launch Script,
                                llvm::ArrayRef<std::string> Roots,
                                WorkerPool &Workers, uint64_t Milliseconds,
                                const Deadline &Limit);

} // namespace relrepair

#endif
