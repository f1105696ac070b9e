// Makes sure that no process or temporary file is left behind, however this
// process ends.
#ifndef RELREPAIR_TOOLS_CLANG_RELREPAIR_LIFETIME_H
#define RELREPAIR_TOOLS_CLANG_RELREPAIR_LIFETIME_H

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"
#include <atomic>

namespace relrepair {

/// Runs \p Work with a deep stack and a temporary folder of its own, and gives
/// its exit status. The first SIGINT, SIGTERM or SIGHUP sets interruption();
/// the second ends the process.
llvm::Expected<int> runGuarded(llvm::function_ref<int()> Work);

const std::atomic<bool> &interruption();

/// Ends the process with an error after \p Seconds, unless called again; zero
/// cancels. This is needed because Clang cannot be asked to stop. While \p
/// Loading there is no result to wait for, so an interruption shortens the wait
/// to a second.
void giveUpAfter(double Seconds, bool Loading = false);

} // namespace relrepair

#endif
