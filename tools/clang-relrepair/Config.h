// The .clang-relrepair file, which holds a project's usual options.
#ifndef RELREPAIR_TOOLS_CLANG_RELREPAIR_CONFIG_H
#define RELREPAIR_TOOLS_CLANG_RELREPAIR_CONFIG_H

#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

struct Config {
  struct Setting {
    std::string Name;
    std::vector<std::string> Values;
    unsigned Line;
  };

  std::string Path;
  /// Paths in these have been resolved against the file's folder.
  std::vector<Setting> Settings;
  std::vector<std::string> CompilerFlags;

  /// The resolved folder that holds the file.
  std::string folder() const;
  llvm::Error errorAt(unsigned Line, const llvm::Twine &Message) const;
};

/// The path of the nearest configuration file in the folder of \p File or above
/// it; empty if there is none.
std::string findConfig(llvm::StringRef File);

llvm::Expected<Config> readConfig(const std::string &Path);

} // namespace relrepair

#endif
