// A folder that keeps what is costly to make from one run to the next.
#ifndef RELREPAIR_SUPPORT_CACHE_H
#define RELREPAIR_SUPPORT_CACHE_H

#include "llvm/Support/Error.h"
#include "llvm/Support/MemoryBuffer.h"
#include <string>

namespace relrepair {

/// Any number of processes may share a cache, and be killed at any time. An
/// entry appears in one step, and one that is damaged counts as missing.
class Cache {
public:
  static constexpr uint64_t DefaultMaxBytes = uint64_t{1} << 30;

  /// A cache that keeps nothing.
  Cache() = default;
  /// Creates \p Folder if it is missing. Fails if it cannot be written to.
  static llvm::Expected<Cache> open(const std::string &Folder,
                                    uint64_t MaxBytes = DefaultMaxBytes);

  bool isEnabled() const { return !Folder.empty(); }

  struct Entry {
    std::unique_ptr<llvm::MemoryBuffer> File;
    /// Lies in File.
    llvm::StringRef Contents;
  };
  std::optional<Entry> find(llvm::StringRef Key) const;
  /// Stores \p Parts as one entry, and drops the entries that were used least
  /// lately to stay within the size. A failure only costs time, and is ignored.
  void store(llvm::StringRef Key, llvm::ArrayRef<llvm::StringRef> Parts) const;

private:
  std::string pathOf(llvm::StringRef Key) const;

  std::string Folder;
  uint64_t MaxBytes = 0;
};

} // namespace relrepair

#endif
