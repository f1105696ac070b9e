// Rewrites the absolute paths in a project's scripts and build files.
//
// CMake names the source and build folders by their absolute paths. A plain
// copy of its files would therefore build and test the user's own tree.
#ifndef RELREPAIR_LIB_RUNNER_RELOCATE_H
#define RELREPAIR_LIB_RUNNER_RELOCATE_H

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"
#include <string>

namespace relrepair {

/// Whether the project's file \p Path, whose contents are in \p File, is a
/// script that CTest or a test may run.
bool isScript(llvm::StringRef Path, const std::string &File);

/// Whether \p Path is named like a file that CMake, Make or Ninja reads in
/// order to build.
bool isBuildFile(llvm::StringRef Path);

/// Returns the \p Contents of the file \p Path with \p Rewrite applied to the
/// text in them. Binary files of an unknown format are returned unchanged.
/// \p ForBuild says that programs will be linked at the rewritten paths.
std::string relocate(llvm::StringRef Path, llvm::StringRef Contents,
                     bool ForBuild,
                     llvm::function_ref<std::string(llvm::StringRef)> Rewrite);

} // namespace relrepair

#endif
