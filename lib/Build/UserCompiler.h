// Finds the compiler with which the user builds the program.
#ifndef RELREPAIR_LIB_BUILD_USERCOMPILER_H
#define RELREPAIR_LIB_BUILD_USERCOMPILER_H

#include "relrepair/Frontend/CompileCommand.h"

namespace relrepair {

struct UserCompiler {
  /// What to call it in messages. Empty if there is no compiler.
  std::string Name;
  /// The command that starts it. The first word is an absolute path.
  std::vector<std::string> Words;
};

/// Makes the choice that Toolchain::setUserCompiler() describes.
llvm::Expected<UserCompiler> findUserCompiler(llvm::StringRef Requested,
                                              const BuildRecipe &Recipe);

} // namespace relrepair

#endif
