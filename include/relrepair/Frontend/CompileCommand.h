// Works out how the user's files are compiled and linked.
#ifndef RELREPAIR_FRONTEND_COMPILECOMMAND_H
#define RELREPAIR_FRONTEND_COMPILECOMMAND_H

#include "relrepair/Frontend/Database.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

/// One translation unit.
struct CompileCommand {
  static constexpr unsigned NoFile = ~0U;

  /// Index into the program; NoFile for a unit that only includes part of it.
  unsigned File = 0;
  bool IsCxx = false;
  std::string Directory;
  /// Flags that Clang knows and that bear on the program's meaning.
  std::vector<std::string> Flags;
  // These three come from the compilation database, if it has an entry.
  std::string Path;
  std::string Object;
  std::vector<std::string> Words;
  /// The program's files that it reads; empty if that is not known.
  std::vector<unsigned> Reads;
};

/// What the compiled units become.
enum class Product : uint8_t {
  /// One executable, with the runtime in charge of its main.
  Worker,
  /// Code for a project's own programs, which load the runtime as a library.
  ProjectObject,
  /// The same as assembly, for a project that only its own command can build.
  ProjectAssembly,
};

/// How a whole program is compiled and linked.
struct BuildRecipe {
  std::vector<CompileCommand> Units;
  std::vector<std::string> LinkFlags;
  Product Makes = Product::Worker;
  /// LinkFlags hold a project's objects; each unit replaces its own there.
  bool UsesProjectObjects = false;
};

/// The unit that \p Entry compiles, with \p ExtraFlags added. Its File is
/// NoFile.
CompileCommand commandOf(const DatabaseEntry &Entry,
                         llvm::ArrayRef<std::string> ExtraFlags);

/// Whether \p Path is named like a header.
bool isHeader(llvm::StringRef Path);
bool isSourceOrHeader(llvm::StringRef Path);

/// Those of \p Flags that are the linker's.
std::vector<std::string> linkFlagsIn(llvm::ArrayRef<std::string> Flags);

/// Those of \p Words that the user's own compiler should get when it builds an
/// edited copy, spelled as given. Inputs, link flags, and flags that choose the
/// output or write other files are left out.
std::vector<std::string> nativeFlagsIn(llvm::ArrayRef<std::string> Words);

/// The recipe for the absolute \p Paths. Headers are not units, unless there
/// is nothing else. Flags come from the compile_commands.json in
/// \p BuildFolder or, if that is empty, in a parent folder; \p ExtraFlags are
/// added to them. A file with no entry gets \p ExtraFlags alone.
llvm::Expected<BuildRecipe> findRecipe(llvm::ArrayRef<std::string> Paths,
                                       llvm::StringRef BuildFolder,
                                       llvm::ArrayRef<std::string> ExtraFlags);

/// The same, with a database that has been loaded already.
llvm::Expected<BuildRecipe> findRecipe(llvm::ArrayRef<std::string> Paths,
                                       const Database &Compiled,
                                       llvm::ArrayRef<std::string> ExtraFlags);

} // namespace relrepair

#endif
