// Turns a program into its syntax tree.
#ifndef RELREPAIR_FRONTEND_PARSE_H
#define RELREPAIR_FRONTEND_PARSE_H

#include "relrepair/Frontend/ClangSession.h"
#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair {

/// Parses \p Files in each of \p Units. A header is taken from the first unit
/// that includes it. Fails with a CompileError.
llvm::Expected<std::unique_ptr<SyntaxTree>>
parseProgram(llvm::ArrayRef<ClangSession *> Units, const Program &Files);

/// The files that \p Unit includes, except for system headers. If it cannot be
/// preprocessed, these are the files that were read before the error.
std::vector<std::string> filesReadBy(const CompileCommand &Unit);

} // namespace relrepair

#endif
