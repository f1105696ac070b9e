#include "Heap.h"
#include "Pages.h"
#include "Run.h"
#include "Trap.h"
#include <cerrno>
#include <csignal>
#include <cstring>
#include <sys/mman.h>

namespace relrepair::runtime {
namespace {

/// Only addresses: the run's cap bounds what is used of them.
constexpr size_t MaxHeapBytes = size_t{256} << 30;
/// No machine grants a block this large, so asking for it is not using it.
constexpr size_t Absurd = size_t{1} << 46;
constexpr size_t Granule = 16;
/// Only the start of a block is poisoned, so that huge blocks stay untouched.
constexpr size_t PoisonedBytes = 64 << 10;
constexpr size_t LargeRun = 1 << 20;
constexpr uint32_t InUse = 0xA110CA;

struct alignas(Granule) Header {
  uint64_t Size : 40;
  uint64_t Mark : 24;
  Header *NextFree;
};

char *Start;
char *Frozen;
char *Top;
char *End;
size_t LiveBytes;
/// Free blocks, by the power of two that they hold.
Header *Free[48];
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

Header *carve(size_t Capacity, size_t Alignment) {
  // A limit on address space, as batch systems set, allows only less.
  for (size_t Size = MaxHeapBytes; !Start && Size > LargeRun; Size /= 2) {
    Start = Frozen = Top = allocatePages(Size);
    End = Start ? Start + Size : nullptr;
  }
  char *Block = roundUp(Top + sizeof(Header), Alignment);
  if (Block + Capacity > End)
    return nullptr;
  Top = Block + Capacity;
  return reinterpret_cast<Header *>(Block) - 1;
}

void discard(char *From, size_t Size) {
  untrappedCall(SYS_madvise, reinterpret_cast<long>(From), Size, MADV_DONTNEED);
}

/// Even fresh memory is cleared: an earlier run may have written past its end.
void clear(char *Block, size_t Size) {
  size_t Head =
      Size < LargeRun ? Size : roundUp(Block, protocol::MaxPageBytes) - Block;
  size_t Middle = (Size - Head) & -protocol::MaxPageBytes;
  memset(Block, 0, Head);
  if (Middle > 0)
    discard(Block + Head, Middle);
  memset(Block + Head + Middle, 0, Size - Head - Middle);
}

void *allocate(size_t Size, size_t Alignment, bool Zeroed) {
  if (Size >= Absurd) {
    errno = ENOMEM;
    return nullptr;
  }
  Header *Block = nullptr;
  if (Lock Guard; !Current.Shared ||
                  LiveBytes + Size <= Current.Shared->Allowed.MemoryBytes) {
    unsigned Class = classOf(Size);
    bool Reused = Free[Class] && Alignment <= Granule;
    Block = Reused ? Free[Class] : carve(size_t{1} << Class, Alignment);
    if (Reused)
      Free[Class] = Block->NextFree;
    LiveBytes += Size + sizeof(Header);
  }
  if (!Block)
    finish(protocol::Status::OutOfMemory);
  *Block = {Size, InUse, nullptr};
  if (Zeroed)
    clear(reinterpret_cast<char *>(Block + 1), Size);
  else
    memset(Block + 1, static_cast<uint8_t>(__rr_fill),
           Size < PoisonedBytes ? Size : PoisonedBytes);
  return Block + 1;
}

/// Ends the run as the C library would if \p Memory is not a live block.
Header *headerOf(void *Memory) {
  char *Address = static_cast<char *>(Memory);
  Header *Block = static_cast<Header *>(Memory) - 1;
  if (Address <= Start || Address > Top || Block->Mark != InUse ||
      Block->Size > static_cast<size_t>(Top - Address))
    finish(protocol::Status::Crashed, SIGABRT);
  return Block;
}

} // namespace

void freezeHeap() {
  carve(0, Granule);
  Frozen = Top = roundUp(Top, 64 << 10);
  memset(static_cast<void *>(Free), 0, sizeof Free);
  mprotect(Start, Frozen - Start, PROT_READ);
}

void thawHeap() { mprotect(Start, Frozen - Start, PROT_READ | PROT_WRITE); }

bool isFrozen(const void *Address) {
  return Start <= Address && Address < Frozen;
}

void wipeHeap() {
  // A little more than was handed out, for writes just past the last block.
  size_t Used = Top - Frozen + 256;
  if (Used < LargeRun)
    memset(Frozen, 0, Used);
  else
    discard(Frozen, End - Frozen);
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
  LiveBytes -= Block->Size + sizeof(Header);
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
