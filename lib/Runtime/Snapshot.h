// Puts a process's memory back as it was, without forking.
#ifndef RELREPAIR_LIB_RUNTIME_SNAPSHOT_H
#define RELREPAIR_LIB_RUNTIME_SNAPSHOT_H

#include <cstddef>
#include <cstdint>
#include <link.h>

namespace relrepair::runtime {

/// A copy of the writable and thread-local data of the program and of all its
/// libraries, so that stdio, rand() and exit handlers are reset with the
/// globals; and of the environment. It is read-only, safe from wild writes.
class Snapshot {
public:
  /// Null if the process has more data than a snapshot can describe.
  static Snapshot *take();
  /// Of all its private memory but the stack, the C library's heap included.
  static const Snapshot *takeAll();
  void restore() const;

  /// Few pages of the system's libraries ever change. This protects them all,
  /// so that only those that noteWrite() is told of need to be restored.
  void watchLibraries();
  /// For the handler of SIGSEGV. True if the write may now be done again.
  static bool noteWrite(const void *Address);

private:
  struct Region {
    char *Start;
    size_t Size;
    /// Null for a large stretch of zeros, which goes back to the kernel.
    char *Copy;
    bool IsSystems;
    /// A bit for each page that is protected, and so unchanged.
    uint64_t Protected;
  };

  void addModule(const dl_phdr_info &Module);
  void addEnvironment();
  void addMapping(char *Start, char *End, bool IsAnonymous);
  Snapshot *complete();
  void addSegment(char *Start, char *ZerosStart, char *End);
  void add(char *Start, char *End, bool Copied);

  static constexpr unsigned MaxRegions = 256;
  Region Regions[MaxRegions];
  unsigned Count = 0;
  bool Complete = true;
  size_t PageBytes = 0;
};

} // namespace relrepair::runtime

#endif
