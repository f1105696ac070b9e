#include "Archive.h"
#include "relrepair/Support/Process.h"

namespace relrepair {

// The project's own archiver knows the symbols of its link-time objects.
llvm::Error writeThinArchive(const std::string &Archiver,
                             const std::string &Path,
                             llvm::ArrayRef<std::string> Objects,
                             const Deadline &Limit) {
  Invocation Asked{{Archiver, "qcsTP", Path}};
  llvm::append_range(Asked.Words, Objects);
  return outputOf(std::move(Asked), Limit).takeError();
}

} // namespace relrepair
