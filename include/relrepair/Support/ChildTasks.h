// Runs tasks in copies of this process: in parallel, within a time limit, and
// with no harm done if one crashes.
#ifndef RELREPAIR_SUPPORT_CHILDTASKS_H
#define RELREPAIR_SUPPORT_CHILDTASKS_H

#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include <optional>
#include <string>
#include <vector>

namespace relrepair {

/// As fork(). The copy dies with this process, and leaves signals and the
/// report of a crash to it.
pid_t forkHelper();

/// What a task returned; nothing if it crashed or was stopped.
using ChildResult = std::optional<std::string>;

/// Runs \p Task for 0 to \p Count - 1, up to \p Jobs at a time. Only what it
/// returns, and what it does to files, lasts.
std::vector<ChildResult>
runInChildren(size_t Count, unsigned Jobs, const Deadline &Limit,
              llvm::function_ref<std::string(size_t)> Task);

/// Starts \p Task in a copy of this process that keeps only the standard
/// streams and the descriptor \p Kept. Negative if it cannot.
pid_t startInChild(int Kept, llvm::function_ref<void()> Task);

} // namespace relrepair

#endif
