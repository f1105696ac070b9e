// Asks the user at the terminal for the right output of an input.
#ifndef RELREPAIR_TOOLS_CLANG_RELREPAIR_ASK_H
#define RELREPAIR_TOOLS_CLANG_RELREPAIR_ASK_H

#include "relrepair/Report/Result.h"

namespace relrepair {

/// Puts the questions about a patch that is in doubt, until one is answered.
/// Gives that as a test, named after the \p Earlier ones. Gives nothing if the
/// user skips them all or quits, or if stdin is no terminal.
std::optional<Test> askAbout(const Result &Found, llvm::ArrayRef<Test> Earlier);

} // namespace relrepair

#endif
