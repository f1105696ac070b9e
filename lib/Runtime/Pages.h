// Memory that does not come from the program's heap.
#ifndef RELREPAIR_LIB_RUNTIME_PAGES_H
#define RELREPAIR_LIB_RUNTIME_PAGES_H

#include <cstddef>
#include <cstdint>
#include <sys/mman.h>
#include <sys/resource.h>

namespace relrepair::runtime {

inline char *roundUp(char *Address, size_t Alignment) {
  return Address + (-reinterpret_cast<uintptr_t>(Address) & (Alignment - 1));
}

/// Zeroed, and null if there is no room.
inline char *allocatePages(size_t Size) {
  void *Memory = mmap(nullptr, Size, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  return Memory == MAP_FAILED ? nullptr : static_cast<char *>(Memory);
}

/// The kernel always leaves 128 MiB for the stack, so more needs a new program.
constexpr size_t WidestStackBytes = 120 << 20;

/// A schema's frames hold the locals of every variant, and the sanitizer's have
/// gaps.
inline void widenStack(size_t Bytes) {
  rlimit Stack{};
  getrlimit(RLIMIT_STACK, &Stack);
  Stack.rlim_cur = Stack.rlim_max < Bytes ? Stack.rlim_max : Bytes;
  setrlimit(RLIMIT_STACK, &Stack);
}

} // namespace relrepair::runtime

#endif
