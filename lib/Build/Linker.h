// Links objects with the system's linker.
#ifndef RELREPAIR_LIB_BUILD_LINKER_H
#define RELREPAIR_LIB_BUILD_LINKER_H

#include "relrepair/Frontend/CompileCommand.h"
#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

/// The link flags of \p Recipe together with \p Objects, one for each unit. An
/// object that replaces one of a project's takes its place, which keeps the
/// order of constructors. The other objects come first.
std::vector<std::string> linkInputs(const BuildRecipe &Recipe,
                                    llvm::ArrayRef<std::string> Objects);

/// Whether the link has objects or libraries that may call into the units.
bool linksOtherCode(const BuildRecipe &Recipe);

/// Whether \p Argument is the absolute path of a shared library, whose folder
/// the program must then search when it starts.
bool isSharedLibraryPath(llvm::StringRef Argument);

class Linker {
public:
  /// What stands in the arguments for the object of unit number \p Unit.
  static std::string placeholder(size_t Unit);

  /// Asks Clang's driver once for the command that \p DriverArguments mean, so
  /// that each link starts one process.
  static llvm::Expected<Linker>
  plan(llvm::ArrayRef<std::string> DriverArguments);

  /// Gold lists every folder of libraries, which takes half of a small link.
  /// This gathers links to the few that are named in the empty \p Folder.
  void gatherLibraries(const std::string &Folder);

  /// Fails with a CompileError that holds the linker's messages.
  llvm::Error link(llvm::ArrayRef<std::string> Objects,
                   const std::string &Output, const Deadline &Limit);

  llvm::ArrayRef<std::string> command() const { return Command; }

private:
  std::vector<std::string> Command;
  /// Empty unless it holds all the libraries, as far as is known.
  std::string Gathered;
};

} // namespace relrepair

#endif
