#include "relrepair/Workspace/Fix.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/Support/FileSystem.h"
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

Error cannotWrite(StringRef Path, const Twine &Why) {
  return createStringError("--fix: cannot write '" + Path + "': " + Why);
}

/// Writes \p Text to a new file beside \p Target, with the same permissions.
Error writeBeside(StringRef Target, StringRef Text,
                  SmallVectorImpl<char> &Written) {
  sys::fs::file_status Old;
  int Descriptor = -1;
  std::error_code Problem = sys::fs::status(Target, Old);
  if (!Problem)
    Problem = sys::fs::access(Target, sys::fs::AccessMode::Write);
  if (!Problem)
    Problem = sys::fs::createUniqueFile(Target + ".relrepair-%%%%%%",
                                        Descriptor, Written);
  if (Problem)
    return cannotWrite(Target, Problem.message());
  (void)sys::fs::changeFileOwnership(Descriptor, Old.getUser(), Old.getGroup());
  (void)sys::fs::setPermissions(Descriptor, Old.permissions());
  raw_fd_ostream Stream(Descriptor, /*shouldClose=*/true);
  Stream << Text;
  Stream.flush();
  // Some file systems find the disk full only now.
  if (fsync(Descriptor) != 0 && errno != EINVAL)
    Problem = errnoAsErrorCode();
  Stream.close();
  Problem = Stream.has_error() ? Stream.error() : Problem;
  Stream.clear_error();
  return Problem ? cannotWrite(Target, Problem.message()) : Error::success();
}

} // namespace

Error applyFix(const Program &Original, const Patch &Changes) {
  struct Pending {
    SmallString<256> Target;
    SmallString<256> Written;
  };
  std::vector<Pending> Files;
  auto RemoveLeftovers = onScopeExit([&] {
    for (const Pending &File : Files)
      (void)sys::fs::remove(File.Written);
  });
  // Every file is written out before any is replaced.
  for (auto [Old, New] : zip(Original, applyPatch(Original, Changes))) {
    // The patch was confirmed with all the files as they were.
    SmallString<256> Target;
    if (!Changes.empty() &&
        (expectedToOptional(readWholeFile(Old.Path)) != Old.Text ||
         sys::fs::real_path(Old.Path, Target)))
      return cannotWrite(Old.Path, "it has changed since it was read");
    if (Old.Text == New.Text)
      continue;
    Pending &File = Files.emplace_back(Pending{Target});
    if (Error Problem = writeBeside(File.Target, New.Text, File.Written))
      return Problem;
  }
  for (const Pending &File : Files)
    if (std::error_code Problem = sys::fs::rename(File.Written, File.Target))
      return cannotWrite(File.Target, Problem.message());
  return Error::success();
}

} // namespace relrepair
