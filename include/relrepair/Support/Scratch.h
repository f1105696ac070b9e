// A private temporary folder that is removed with its owner.
#ifndef RELREPAIR_SUPPORT_SCRATCH_H
#define RELREPAIR_SUPPORT_SCRATCH_H

#include "relrepair/Support/Files.h"
#include "llvm/Support/FileSystem.h"
#include <memory>

namespace relrepair {

class Scratch {
public:
  static llvm::Expected<std::unique_ptr<Scratch>> create() {
    llvm::SmallString<128> Folder;
    if (std::error_code Problem =
            llvm::sys::fs::createUniqueDirectory("relrepair", Folder))
      return llvm::createStringError("cannot create a temporary folder: " +
                                     Problem.message());
    return std::unique_ptr<Scratch>(new Scratch(resolvePath(Folder)));
  }
  Scratch(const Scratch &) = delete;
  Scratch &operator=(const Scratch &) = delete;
  ~Scratch() { removeTree(Folder); }

  llvm::StringRef folder() const { return Folder; }

  /// A path in the folder that has not been handed out before.
  std::string newPath(llvm::StringRef Name) {
    return (Folder + "/" + llvm::Twine(++Count) + "-" + Name).str();
  }

  llvm::Expected<std::string> newFolder(llvm::StringRef Name) {
    std::string Path = newPath(Name);
    if (std::error_code Problem = llvm::sys::fs::create_directory(Path))
      return llvm::createFileError(Path, Problem);
    return Path;
  }

private:
  explicit Scratch(std::string Folder) : Folder(std::move(Folder)) {}

  std::string Folder;
  unsigned Count = 0;
};

} // namespace relrepair

#endif
