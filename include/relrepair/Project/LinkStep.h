// The commands that make a project's libraries and programs. The compilation
// database does not list them, so they are read from the build system's files.
#ifndef RELREPAIR_PROJECT_LINKSTEP_H
#define RELREPAIR_PROJECT_LINKSTEP_H

#include "relrepair/Support/Deadline.h"
#include "llvm/Support/Error.h"
#include <optional>
#include <string>
#include <vector>

namespace relrepair {

struct LinkStep {
  enum Kind : uint8_t { Archive, Shared, Executable };
  struct Word {
    /// An argument for the linker is always a word of its own: -Wl,a,b is
    /// stored as -Wl,a and -Wl,b.
    std::string Text;
    /// The resolved path of the object or library that it names, or empty.
    std::string File;

    /// The argument that this word passes on to the linker, if it is such a
    /// one.
    std::optional<llvm::StringRef> linkerArgument() const;
  };

  Kind Makes = Executable;
  std::string Directory;
  std::string Output; ///< Resolved.
  /// The compiler driver or the archiver.
  std::string Tool;
  /// The arguments, except those that name the output or write other files.
  std::vector<Word> Words;
  /// The name under which Ninja or Make is asked for this step.
  std::string Target;
};

/// Whether \p Flag asks the compiler driver for a program with no shared
/// libraries.
bool isStaticLinkFlag(llvm::StringRef Flag);

/// Finds the steps in a script of shell commands that starts in \p Directory.
std::vector<LinkStep> parseLinkSteps(llvm::StringRef Script,
                                     llvm::StringRef Directory);

/// Reads the steps from Ninja's files, or from those of CMake's Makefile
/// generator. Returns none for any other build system.
llvm::Expected<std::vector<LinkStep>>
readLinkSteps(const std::string &BuildFolder, const Deadline &Limit);

/// Whether the folder is built by Ninja.
bool usesNinja(const std::string &BuildFolder);

/// The value of a variable in the folder's CMakeCache.txt, or empty.
std::string cacheValue(const std::string &BuildFolder, llvm::StringRef Name);

/// The Ninja or Make program with which the folder is built.
std::string buildToolOf(const std::string &BuildFolder);

} // namespace relrepair

#endif
