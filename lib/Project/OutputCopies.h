// Finds the copies that have been made of a build's programs and libraries.
//
// A copy is known by its code and data, and not by the command that made it. So
// it may have been renamed, stripped, or given another run path by an install.
#ifndef RELREPAIR_LIB_PROJECT_OUTPUTCOPIES_H
#define RELREPAIR_LIB_PROJECT_OUTPUTCOPIES_H

#include "relrepair/Project/LinkStep.h"
#include "llvm/ADT/ArrayRef.h"
#include <map>

namespace relrepair {

/// Maps the path of each copy to the output of which it is a copy.
using OutputCopies = std::map<std::string, std::string>;

/// Finds the copies of the outputs of \p Steps among \p Files.
OutputCopies findCopies(llvm::ArrayRef<LinkStep> Steps,
                        llvm::ArrayRef<std::string> Files);

/// Lists the files that CMake or Meson last installed from \p BuildFolder.
std::vector<std::string> installedFiles(const std::string &BuildFolder);

/// Lists the files in which a custom command may have left a copy of one of the
/// outputs of \p Steps: those below \p Roots, and those that \p CommandWords
/// name.
std::vector<std::string>
possibleCopies(llvm::ArrayRef<LinkStep> Steps,
               llvm::ArrayRef<std::string> Roots,
               llvm::ArrayRef<std::string> CommandWords);

} // namespace relrepair

#endif
