#include "relrepair/Support/Cache.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/BLAKE3.h"
#include "llvm/Support/CachePruning.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/xxhash.h"
#include <fcntl.h>
#include <sys/stat.h>

using namespace llvm;

namespace relrepair {
namespace {

/// Entries have a folder of their own, so that pruning touches nothing else.
constexpr char EntryFolder[] = "/entries-1";
/// LLVM prunes the files with this prefix, a killed writer's among them.
constexpr char EntryPrefix[] = "/llvmcache-";
constexpr std::chrono::days EntryLifetime(30);

/// Ends each entry.
std::string checksumOf(StringRef Contents) {
  const uint64_t Sum = xxh3_64bits(Contents);
  return {reinterpret_cast<const char *>(&Sum), sizeof Sum};
}

} // namespace

Expected<Cache> Cache::open(const std::string &Folder, uint64_t MaxBytes) {
  Cache Opened;
  Opened.Folder = resolvePath(Folder + EntryFolder);
  Opened.MaxBytes = MaxBytes;
  std::error_code Problem =
      sys::fs::create_directories(Opened.Folder, true, sys::fs::owner_all);
  if (!Problem)
    Problem = sys::fs::access(Opened.Folder + "/.", sys::fs::AccessMode::Write);
  if (Problem)
    return createStringError("cannot write to '" + Folder +
                             "': " + Problem.message());
  return Opened;
}

std::string Cache::pathOf(StringRef Key) const {
  return Folder + EntryPrefix +
         toHex(BLAKE3::hash<16>(arrayRefFromStringRef(Key)), true);
}

std::optional<Cache::Entry> Cache::find(StringRef Key) const {
  const std::string Path = pathOf(Key);
  if (!isEnabled() || !sys::fs::is_regular_file(Path))
    return std::nullopt;
  auto File = MemoryBuffer::getFile(Path, false, false);
  if (!File || (*File)->getBufferSize() < sizeof(uint64_t))
    return std::nullopt;
  const StringRef Contents = (*File)->getBuffer().drop_back(sizeof(uint64_t));
  if (!(*File)->getBuffer().ends_with(checksumOf(Contents)))
    return std::nullopt;
  // Pruning goes by the time of access, which many mounts do not keep.
  utimensat(AT_FDCWD, Path.c_str(), nullptr, 0);
  return Entry{std::move(*File), Contents};
}

void Cache::store(StringRef Key, ArrayRef<StringRef> Parts) const {
  if (!isEnabled())
    return;
  std::string Contents = join(Parts, "");
  Contents += checksumOf(Contents);
  const std::string Path = pathOf(Key);
  SmallString<128> Partial;
  sys::fs::createUniquePath(EntryPrefix + Twine("part-%%%%%%%%%%%%"), Partial,
                            false);
  const std::string Written = (Folder + Partial).str();
  if (errorToBool(writeWholeFile(Written, Contents)) ||
      sys::fs::rename(Written, Path)) {
    removeTree(Written);
    return;
  }
  CachePruningPolicy Policy;
  Policy.Interval = std::chrono::seconds(0);
  Policy.Expiration = EntryLifetime;
  Policy.MaxSizeBytes = MaxBytes;
  pruneCache(Folder, Policy);
}

} // namespace relrepair
