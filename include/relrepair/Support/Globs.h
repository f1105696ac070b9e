// Chooses names with a list of globs, as clang-tidy's --checks does.
#ifndef RELREPAIR_SUPPORT_GLOBS_H
#define RELREPAIR_SUPPORT_GLOBS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/Support/Error.h"

namespace relrepair {

/// Applies comma-separated globs, in order, to \p Chosen: each adds the names
/// that it matches, or with a leading '-' removes them. A glob that matches no
/// \p Noun is an error.
llvm::Error applyGlobs(llvm::StringRef Globs,
                       llvm::ArrayRef<llvm::StringRef> Names,
                       llvm::StringRef Noun, llvm::BitVector &Chosen);

} // namespace relrepair

#endif
