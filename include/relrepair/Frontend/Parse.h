// Turns a program into its syntax tree.
#ifndef RELREPAIR_FRONTEND_PARSE_H
#define RELREPAIR_FRONTEND_PARSE_H

#include "relrepair/Frontend/ClangSession.h"
#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair {

/// Parses \p Files in each of \p Units. A header is taken from the first unit
/// that includes it. Fails with a CompileError.
llvm::Expected<std::unique_ptr<SyntaxTree>>
parseProgram(llvm::ArrayRef<std::unique_ptr<ClangSession>> Units,
             const Program &Files);

} // namespace relrepair

#endif
