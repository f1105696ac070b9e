// Turns a program into its syntax tree.
#ifndef RELREPAIR_FRONTEND_PARSE_H
#define RELREPAIR_FRONTEND_PARSE_H

#include "relrepair/Frontend/ClangSession.h"
#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair {

/// Parses \p Files in each of \p Units. A header is taken from the first unit
/// that includes it. Fails with a CompileError.
/// \p Revisited gives, for each unit, the files that an earlier one has read
/// with other macros.
llvm::Expected<std::unique_ptr<SyntaxTree>>
parseProgram(llvm::ArrayRef<ClangSession *> Units, const Program &Files,
             llvm::ArrayRef<std::vector<unsigned>> Revisited = {},
             unsigned Jobs = 1);

/// The files that \p Unit includes. If it cannot be
/// preprocessed, these are the files that were read before the error.
std::vector<std::string> filesReadBy(const CompileCommand &Unit,
                                     bool WithSystemHeaders = false);

} // namespace relrepair

#endif
