// Works out how the user's files are compiled and linked.
#ifndef RELREPAIR_FRONTEND_COMPILECOMMAND_H
#define RELREPAIR_FRONTEND_COMPILECOMMAND_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

/// One translation unit.
struct CompileCommand {
  unsigned File = 0; ///< Index into the program.
  bool IsCxx = false;
  std::string Directory;
  /// Flags that Clang knows and that bear on the program's meaning.
  std::vector<std::string> Flags;
};

struct BuildRecipe {
  std::vector<CompileCommand> Units;
  std::vector<std::string> LinkFlags;
};

/// The recipe for the absolute \p Paths. Headers are not units, unless there
/// is nothing else. Flags come from the compile_commands.json in
/// \p BuildFolder or, if that is empty, in a parent folder; \p ExtraFlags are
/// added to them. A file with no entry gets \p ExtraFlags alone.
llvm::Expected<BuildRecipe> findRecipe(llvm::ArrayRef<std::string> Paths,
                                       llvm::StringRef BuildFolder,
                                       llvm::ArrayRef<std::string> ExtraFlags);

} // namespace relrepair

#endif
