// Keeps a program's global names apart from those that the runtime uses.
#ifndef RELREPAIR_LIB_BUILD_NAMECLASHES_H
#define RELREPAIR_LIB_BUILD_NAMECLASHES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <string>

namespace relrepair {

/// A program may define `read` or `time` for itself, and the runtime would then
/// call that in place of the C library's function. This renames each such
/// symbol in all the object files at \p Paths.
llvm::Error renameClashingSymbols(llvm::ArrayRef<std::string> Paths);

} // namespace relrepair

#endif
