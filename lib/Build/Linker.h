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

/// The unit whose language and compiler the link follows: the first in C++ if
/// there is one, as a C driver does not link C++.
const CompileCommand &linkingUnit(const BuildRecipe &Recipe);

/// Whether the link has objects or libraries that may call into the units.
bool linksOtherCode(const BuildRecipe &Recipe);

/// Whether \p Argument is the absolute path of a shared library, whose folder
/// the program must then search when it starts.
bool isSharedLibraryPath(llvm::StringRef Argument);

class Linker {
public:
  /// The argument that stands for the object of unit number \p Unit in a plan.
  static std::string placeholder(size_t Unit);

  /// Asks Clang's driver once for the command that \p DriverArguments mean, so
  /// that each link starts one process.
  static llvm::Expected<Linker>
  plan(llvm::ArrayRef<std::string> DriverArguments);

  /// Fills the empty \p Folder with symbolic links to the libraries that the
  /// command names, and searches only there. Gold would otherwise list every
  /// search folder, which takes half of the time of a small link.
  void gatherLibraries(const std::string &Folder);

  /// Fails with a CompileError that holds the linker's messages.
  llvm::Error link(llvm::ArrayRef<std::string> Objects,
                   const std::string &Output, const Deadline &Limit);

  llvm::ArrayRef<std::string> command() const { return Command; }

private:
  std::vector<std::string> Command;
  /// The folder of gatherLibraries(). Empty if the usual folders are searched.
  std::string LibraryFolder;
};

} // namespace relrepair

#endif
