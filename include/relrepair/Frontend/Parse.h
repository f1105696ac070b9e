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

llvm::Expected<std::unique_ptr<SyntaxTree>>
parseUnits(llvm::ArrayRef<ClangSession *> Units, const Program &Files);

/// The files that \p Unit includes, as far as it can be preprocessed, without
/// the system's.
std::vector<std::string> filesReadBy(const CompileCommand &Unit);

} // namespace relrepair

#endif
