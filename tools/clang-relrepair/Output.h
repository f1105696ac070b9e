// What the command writes: errors, its log, and the report files.
#ifndef RELREPAIR_TOOLS_CLANG_RELREPAIR_OUTPUT_H
#define RELREPAIR_TOOLS_CLANG_RELREPAIR_OUTPUT_H

#include "Command.h"

namespace relrepair {

/// Prints the error, and gives the exit status for it.
int fail(llvm::Error Problem);

void setUpLog(unsigned Verbosity);

/// Fails if a report cannot be written, or would overwrite an input. Call it
/// first, so that a long search is not lost to a typing error.
llvm::Error checkReportPaths(const Command &Given);

/// Writes the diagnostics, the diff and the reports. If one fails, the others
/// are still written.
llvm::Error writeResult(const Command &Given, const Result &Found);

} // namespace relrepair

#endif
