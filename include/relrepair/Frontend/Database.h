// Reads compile_commands.json.
#ifndef RELREPAIR_FRONTEND_DATABASE_H
#define RELREPAIR_FRONTEND_DATABASE_H

#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

struct DatabaseEntry {
  /// These three paths are absolute. Object is the file that the command
  /// writes.
  std::string Path;
  std::string Object;
  std::string Directory;
  /// The command without launchers such as ccache, and with its response files
  /// expanded.
  std::vector<std::string> Words;

  bool compiles(llvm::StringRef File) const;
};

struct Database {
  /// Empty if there is no database.
  std::string Folder;
  /// The entries that compile C or C++ sources.
  std::vector<DatabaseEntry> Entries;
};

/// Adds the command \p Words, unless \p Source is no C or C++ file.
void addCommand(Database &Into, llvm::StringRef Directory,
                llvm::StringRef Source, std::vector<std::string> Words);

/// The database in \p BuildFolder or, if that is empty, in a parent folder of
/// \p File. With \p LookInBuild, each parent's `build` is tried too.
llvm::Expected<Database> loadDatabase(llvm::StringRef File,
                                      llvm::StringRef BuildFolder,
                                      bool LookInBuild = false);

} // namespace relrepair

#endif
