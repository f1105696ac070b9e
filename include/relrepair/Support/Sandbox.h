// What a process that runs candidates may do to the machine.
#ifndef RELREPAIR_SUPPORT_SANDBOX_H
#define RELREPAIR_SUPPORT_SANDBOX_H

#include "llvm/ADT/ArrayRef.h"
#include <cstdint>
#include <string>
#include <vector>

namespace relrepair {

/// The caps are for one run.
struct Limits {
  uint64_t MemoryBytes = uint64_t{2} << 30;
  uint64_t FileBytes = uint64_t{64} << 20;
  /// Beyond twice the expected output, where one is known.
  uint32_t OutputBytes = 1 << 20;
  /// Threads count too.
  unsigned Processes = 256;
  /// Zero derives it from the run's budget, or from the time that it took.
  double Seconds = 0;
  /// Files and folders that may be written, besides the run's own.
  std::vector<std::string> Writable;
  bool Loopback = false;
};

class Sandbox {
public:
  /// Allows writing in \p Folders, and where \p Allowed says.
  Sandbox(const Limits &Allowed, llvm::ArrayRef<std::string> Folders);
  Sandbox(const Sandbox &) = delete;
  Sandbox &operator=(const Sandbox &) = delete;
  ~Sandbox();

  /// Confines the calling process for good. Safe between vfork and exec. False
  /// if a mechanism that the kernel has could not be applied.
  bool enter() const;

private:
  const Limits &Allowed;
  bool HasLandlock;
  int Ruleset = -1;
};

/// What this kernel cannot enforce, in one sentence; empty if nothing.
std::string containmentGaps();

} // namespace relrepair

#endif
