// How a project makes its libraries and programs, which its compilation
// database does not say.
#ifndef RELREPAIR_PROJECT_LINKSTEP_H
#define RELREPAIR_PROJECT_LINKSTEP_H

#include "relrepair/Support/Deadline.h"
#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

struct LinkStep {
  enum Kind : uint8_t { Archive, Shared, Executable };
  struct Word {
    std::string Text;
    /// The object or library that it names, resolved; else empty.
    std::string File;
  };

  Kind Makes = Executable;
  std::string Directory;
  std::string Output; ///< Resolved.
  /// The compiler driver or the archiver.
  std::string Tool;
  /// Without what names the output, or writes other files.
  std::vector<Word> Words;
};

/// The steps in a script of shell commands that starts in \p Directory.
std::vector<LinkStep> parseLinkSteps(llvm::StringRef Script,
                                     llvm::StringRef Directory);

/// From Ninja's files, or from those of CMake's Makefile generator. None for
/// another build system.
llvm::Expected<std::vector<LinkStep>>
readLinkSteps(const std::string &BuildFolder, const Deadline &Limit);

/// The value of a variable in the folder's CMakeCache.txt, or empty.
std::string cacheValue(const std::string &BuildFolder, llvm::StringRef Name);

/// Ninja, as the folder was configured to run it.
std::string ninjaOf(const std::string &BuildFolder);

} // namespace relrepair

#endif
