// Puts a process's memory back as it was, without forking.
#ifndef RELREPAIR_LIB_RUNTIME_SNAPSHOT_H
#define RELREPAIR_LIB_RUNTIME_SNAPSHOT_H

#include <cstddef>
#include <link.h>

namespace relrepair::runtime {

/// A copy of the writable and thread-local data of the program and of all its
/// libraries, so that stdio, rand() and exit handlers are reset with the
/// globals; and of the environment. It is read-only, safe from wild writes.
class Snapshot {
public:
  /// Null if the process has more data than a snapshot can describe.
  static const Snapshot *take();
  /// Of all its private memory but the stack, the C library's heap included.
  static const Snapshot *takeAll();
  void restore() const;

private:
  struct Region {
    char *Start;
    size_t Size;
    /// Null for a large stretch of zeros, which goes back to the kernel.
    char *Copy;
  };

  void addModule(const dl_phdr_info &Module);
  void addEnvironment();
  void addMapping(char *Start, char *End, bool IsAnonymous);
  const Snapshot *complete();
  void addSegment(char *Start, char *ZerosStart, char *End);
  void add(char *Start, char *End, bool Copied);

  static constexpr unsigned MaxRegions = 256;
  Region Regions[MaxRegions];
  unsigned Count = 0;
  bool Complete = true;
};

} // namespace relrepair::runtime

#endif
