#include "Archive.h"
#include "relrepair/Support/Process.h"

namespace relrepair {

llvm::Error writeThinArchive(const std::string &Archiver,
                             const std::string &Path,
                             llvm::ArrayRef<std::string> Objects,
                             const Deadline &Limit) {
  Invocation Command{{Archiver, "qcsTP", Path}};
  llvm::append_range(Command.Words, Objects);
  return outputOf(std::move(Command), Limit).takeError();
}

} // namespace relrepair
