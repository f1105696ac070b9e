// Reads the user's source files.
#ifndef RELREPAIR_WORKSPACE_SOURCES_H
#define RELREPAIR_WORKSPACE_SOURCES_H

#include "relrepair/Patch/Source.h"
#include "llvm/Support/Error.h"

namespace relrepair {

/// Refuses what is no source text, or too large.
llvm::Expected<SourceFile> readSource(llvm::StringRef Name);

/// Each file once. \p SpecPath may not be among them.
llvm::Expected<Program> readProgram(llvm::ArrayRef<std::string> Names,
                                    llvm::StringRef SpecPath = "");

} // namespace relrepair

#endif
