// Files that the tool carries inside its own binary.
#ifndef RELREPAIR_LIB_BUILD_EMBEDDED_H
#define RELREPAIR_LIB_BUILD_EMBEDDED_H

#include "llvm/ADT/StringRef.h"

namespace relrepair::embedded {

llvm::StringRef specHeader();
/// The runtime that is linked into a worker, without its allocator.
llvm::StringRef runtimeArchive();
/// The allocator that can be reset between runs.
llvm::StringRef heapArchive();
/// The runtime as a shared library, for a project's programs and for compilers.
llvm::StringRef preloadLibrary();
/// What a program of the user's compiler may need from the tool: the runtime's
/// tables, and temporary files that the sandbox allows.
llvm::StringRef nativeArchive();
/// A worker that executes another program for each run.
llvm::StringRef launcher();

} // namespace relrepair::embedded

#endif
