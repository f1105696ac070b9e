// Finds the build folder of a CMake or Meson project, and its compile commands.
#ifndef RELREPAIR_PROJECT_BUILDFOLDER_H
#define RELREPAIR_PROJECT_BUILDFOLDER_H

#include "relrepair/Frontend/Database.h"
#include "relrepair/Support/Deadline.h"

namespace relrepair {

/// The folder of the sources from which CMake or Meson has configured
/// \p BuildFolder. Empty if neither has.
std::string sourceFolderOf(const std::string &BuildFolder);

bool usesMeson(const std::string &BuildFolder);

/// The configured build folder that holds the folder \p Start, or whose sources
/// do. It is sought in and beside \p Start and its parents. Of several, one
/// with tests is preferred, and then the one that was built last. Empty if none
/// is.
std::string findBuildFolder(const std::string &Start);

/// The folder's compile_commands.json or, where CMake has written none, the
/// same from its Ninja files or Makefiles.
llvm::Expected<Database> databaseOf(const std::string &BuildFolder,
                                    const Deadline &Limit);

} // namespace relrepair

#endif
