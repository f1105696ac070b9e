#include "Support/TemporaryFolder.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Program.h"
#include <filesystem>
#include <fstream>

namespace relrepair::testing {

TemporaryFolder::TemporaryFolder() : Folder(orDie(Scratch::create())) {}

std::string TemporaryFolder::path(llvm::StringRef Name) const {
  return (Folder->folder() + "/" + Name).str();
}

std::string TemporaryFolder::write(llvm::StringRef Name,
                                   llvm::StringRef Text) const {
  std::filesystem::create_directories(
      std::filesystem::path(path(Name)).parent_path());
  std::ofstream(path(Name), std::ios::binary) << Text.str();
  return path(Name);
}

std::string TemporaryFolder::read(llvm::StringRef Name) const {
  return readFile(path(Name));
}

Finished TemporaryFolder::execute(Words Command, llvm::StringRef Input) const {
  if (Command[0] == "clang-relrepair")
    Command[0] = RELREPAIR_TOOL;
  std::vector<llvm::StringRef> InFolder{"env", "-C", Folder->folder()};
  llvm::append_range(InFolder, Command);
  // An empty path stands for /dev/null.
  std::string In = Input.empty() ? "" : write(".stdin", Input);
  std::string Out = write(".stdout", "");
  std::string Err = write(".stderr", "");
  int Status = llvm::sys::ExecuteAndWait("/usr/bin/env", InFolder, std::nullopt,
                                         {In, Out, Err});
  return {Status, readFile(Out), readFile(Err)};
}

std::string readFile(const llvm::Twine &Path) {
  auto Buffer = llvm::MemoryBuffer::getFile(Path);
  return Buffer ? (*Buffer)->getBuffer().str() : "";
}

} // namespace relrepair::testing
