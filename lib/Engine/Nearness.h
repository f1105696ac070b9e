// Finds the code that ran shortly before a test reported a failed check.
//
// Where one program holds all checks, coverage makes every line equally
// suspect. The order of execution does not: a fault tends to show soon after it
// is first reached, and in the check right after it has run.
#ifndef RELREPAIR_LIB_ENGINE_NEARNESS_H
#define RELREPAIR_LIB_ENGINE_NEARNESS_H

#include "relrepair/Runner/WorkerPool.h"

namespace relrepair {

/// A value from 0 to 1 for each site, from a run with protocol::Traced.
/// \p Failures are the offsets in its output at which failures are reported, in
/// order. The output's size stands for the end of the run, as at a crash.
std::vector<float> nearnessIn(const RunResult &Traced,
                              llvm::ArrayRef<size_t> Failures);

} // namespace relrepair

#endif
