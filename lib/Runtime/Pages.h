// Memory that does not come from the program's heap.
#ifndef RELREPAIR_LIB_RUNTIME_PAGES_H
#define RELREPAIR_LIB_RUNTIME_PAGES_H

#include <cstddef>
#include <cstdint>
#include <sys/mman.h>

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

} // namespace relrepair::runtime

#endif
