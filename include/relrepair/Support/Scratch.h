// A private temporary folder that is removed with its owner.
#ifndef RELREPAIR_SUPPORT_SCRATCH_H
#define RELREPAIR_SUPPORT_SCRATCH_H

#include "llvm/Support/Error.h"
#include "llvm/Support/FileSystem.h"
#include <memory>

namespace relrepair {

class Scratch {
public:
  static llvm::Expected<std::unique_ptr<Scratch>> create() {
    auto Made = std::unique_ptr<Scratch>(new Scratch);
    if (std::error_code Problem =
            llvm::sys::fs::createUniqueDirectory("relrepair", Made->Folder)) {
      Made->Folder.clear();
      return llvm::createStringError("cannot create a temporary folder: " +
                                     Problem.message());
    }
    return Made;
  }
  Scratch(const Scratch &) = delete;
  Scratch &operator=(const Scratch &) = delete;
  ~Scratch() {
    if (!Folder.empty())
      (void)llvm::sys::fs::remove_directories(Folder);
  }

  llvm::StringRef folder() const { return Folder; }

  /// A path in the folder that has not been handed out before.
  std::string newPath(llvm::StringRef Name) {
    return (Folder + "/" + llvm::Twine(++Count) + "-" + Name).str();
  }

private:
  Scratch() = default;

  llvm::SmallString<128> Folder;
  unsigned Count = 0;
};

} // namespace relrepair

#endif
