// Takes apart the shell commands that build systems generate.
#ifndef RELREPAIR_LIB_PROJECT_SHELLSCRIPT_H
#define RELREPAIR_LIB_PROJECT_SHELLSCRIPT_H

#include "relrepair/Project/LinkStep.h"
#include "llvm/ADT/Twine.h"
#include <string>
#include <vector>

namespace relrepair {

struct ShellCommand {
  std::string Directory;
  /// The words, with response files expanded. There is at least one.
  std::vector<std::string> Words;
};

/// Splits \p Script, which starts in \p Directory, at line ends, `&&` and `;`.
/// A `cd` is not listed, but sets the directory of the commands after it.
std::vector<ShellCommand> splitScript(llvm::StringRef Script,
                                      llvm::StringRef Directory);

/// Gives nothing if \p Command is neither a link nor an archiver's command.
std::optional<LinkStep> linkStepOf(const ShellCommand &Command);

struct NinjaEdge {
  std::string Output, Script;
};
llvm::Expected<std::vector<NinjaEdge>>
ninjaEdgesIn(const std::string &BuildFolder, const Deadline &Limit);

/// Reads a file of the build system, which may well be missing.
std::string textOrEmpty(const llvm::Twine &Path);

/// Whether \p Program is named like `ar`.
bool isArchiver(llvm::StringRef Program);

/// Whether \p Program is named like a compiler, and not like a launcher of one.
bool isCompilerDriver(llvm::StringRef Program);

} // namespace relrepair

#endif
