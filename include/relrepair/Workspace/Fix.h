// Writes a patch into the user's files.
#ifndef RELREPAIR_WORKSPACE_FIX_H
#define RELREPAIR_WORKSPACE_FIX_H

#include "relrepair/Patch/Patch.h"
#include "llvm/Support/Error.h"

namespace relrepair {

/// Replaces each changed file in one step, keeping permissions and links.
/// Refuses if a file is no longer as in \p Original.
llvm::Error applyFix(const Program &Original, const Patch &Changes);

} // namespace relrepair

#endif
