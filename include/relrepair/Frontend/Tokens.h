// Compares source texts as the compiler's lexer sees them.
#ifndef RELREPAIR_FRONTEND_TOKENS_H
#define RELREPAIR_FRONTEND_TOKENS_H

#include "llvm/ADT/StringRef.h"

namespace relrepair {

/// Whether the texts differ only in comments and blanks that mean nothing.
bool haveSameTokens(llvm::StringRef First, llvm::StringRef Second);

} // namespace relrepair

#endif
