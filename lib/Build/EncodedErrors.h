// Carries the errors of builds back from other processes.
#ifndef RELREPAIR_LIB_BUILD_ENCODEDERRORS_H
#define RELREPAIR_LIB_BUILD_ENCODEDERRORS_H

#include "relrepair/Frontend/ClangSession.h"

namespace relrepair {

/// Success is the empty text.
std::string encodeError(llvm::Error Problem);

/// If \p Text stands for a CompileError, adds it to \p Joined and gives true.
bool decodeCompileError(llvm::StringRef Text, CompileError &Joined);

} // namespace relrepair

#endif
