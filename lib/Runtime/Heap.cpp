#include "Heap.h"
#include "Run.h"
#include <cerrno>
#include <csignal>
#include <cstring>
#include <sys/mman.h>

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" uint64_t __rr_fill;

namespace relrepair::runtime {
namespace {

constexpr size_t HeapBytes = size_t{2} << 30;
constexpr size_t Granule = 16;
/// Only the start of a block is poisoned, so that huge blocks stay untouched.
constexpr size_t PoisonedBytes = 64 << 10;
constexpr size_t LargeRun = 1 << 20;
constexpr uint32_t InUse = 0xA110CA7E;

struct alignas(Granule) Header {
  uint32_t Size;
  uint32_t Mark;
  Header *NextFree;
};

char *Start;
char *Frozen;
char *Top;
/// Free blocks, by the power of two that they hold.
Header *Free[32];
bool Busy;

struct Lock {
  Lock() {
    while (__atomic_test_and_set(&Busy, __ATOMIC_ACQUIRE))
      ;
  }
  ~Lock() { __atomic_clear(&Busy, __ATOMIC_RELEASE); }
};

unsigned classOf(size_t Size) {
  return Size <= Granule ? 4 : 64 - __builtin_clzll(Size - 1);
}

char *roundUp(char *Address, size_t Alignment) {
  return Address + (-reinterpret_cast<uintptr_t>(Address) & (Alignment - 1));
}

Header *carve(size_t Capacity, size_t Alignment) {
  if (!Start) {
    void *Memory = mmap(nullptr, HeapBytes, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (Memory == MAP_FAILED)
      return nullptr;
    Start = Frozen = Top = static_cast<char *>(Memory);
  }
  char *Block = roundUp(Top + sizeof(Header), Alignment);
  if (Block + Capacity > Start + HeapBytes)
    return nullptr;
  Top = Block + Capacity;
  return reinterpret_cast<Header *>(Block) - 1;
}

void *allocate(size_t Size, size_t Alignment, bool Zeroed) {
  Header *Block = nullptr;
  bool Reused = false;
  if (Size <= HeapBytes / 2) {
    Lock Guard;
    unsigned Class = classOf(Size);
    Reused = Free[Class] && Alignment <= Granule;
    Block = Reused ? Free[Class] : carve(size_t{1} << Class, Alignment);
    if (Reused)
      Free[Class] = Block->NextFree;
  }
  if (!Block) {
    errno = ENOMEM;
    return nullptr;
  }
  *Block = {static_cast<uint32_t>(Size), InUse, nullptr};
  if (!Zeroed)
    memset(Block + 1, static_cast<uint8_t>(__rr_fill),
           Size < PoisonedBytes ? Size : PoisonedBytes);
  else if (Reused)
    memset(Block + 1, 0, Size);
  return Block + 1;
}

/// Ends the run as the C library would if \p Memory is not a live block.
Header *headerOf(void *Memory) {
  char *Address = static_cast<char *>(Memory);
  Header *Block = static_cast<Header *>(Memory) - 1;
  if (Address <= Start || Address > Top || Block->Mark != InUse ||
      Block->Size > HeapBytes / 2)
    finish(protocol::Status::Crashed, SIGABRT);
  return Block;
}

} // namespace

void freezeHeap() {
  carve(0, Granule);
  Frozen = Top = roundUp(Top, 64 << 10);
  memset(static_cast<void *>(Free), 0, sizeof Free);
}

void wipeHeap() {
  // A little more than was handed out, for writes just past the last block.
  size_t Used = Top - Frozen + 256;
  if (Used < LargeRun)
    memset(Frozen, 0, Used);
  else
    madvise(Frozen, Start + HeapBytes - Frozen, MADV_DONTNEED);
}

} // namespace relrepair::runtime

using namespace relrepair::runtime;

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

void *malloc(size_t Size) { return allocate(Size, Granule, false); }

void *calloc(size_t Count, size_t Size) {
  size_t Total = 0;
  if (__builtin_mul_overflow(Count, Size, &Total))
    Total = SIZE_MAX;
  return allocate(Total, Granule, true);
}

void free(void *Memory) {
  if (!Memory)
    return;
  Header *Block = headerOf(Memory);
  // Blocks from before the snapshot belong to every run.
  if (static_cast<char *>(Memory) < Frozen)
    return;
  Lock Guard;
  Header *&List = Free[classOf(Block->Size)];
  Block->Mark = 0;
  Block->NextFree = List;
  List = Block;
}

void *realloc(void *Memory, size_t Size) {
  size_t Old = Memory ? headerOf(Memory)->Size : 0;
  void *Moved = malloc(Size);
  if (Moved && Memory) {
    memcpy(Moved, Memory, Old < Size ? Old : Size);
    free(Memory);
  }
  return Moved;
}

void *memalign(size_t Alignment, size_t Size) {
  return allocate(Size, Alignment < Granule ? Granule : Alignment, false);
}

void *aligned_alloc(size_t Alignment, size_t Size) {
  return memalign(Alignment, Size);
}

int posix_memalign(void **Memory, size_t Alignment, size_t Size) {
  *Memory = memalign(Alignment, Size);
  return *Memory ? 0 : ENOMEM;
}

size_t malloc_usable_size(void *Memory) {
  return Memory ? headerOf(Memory)->Size : 0;
}
}
// NOLINTEND(readability-identifier-naming)
