#include "Snapshot.h"
#include "Pages.h"
#include "Run.h"
#include "Trap.h"
#include <cstdint>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <new>
#include <unistd.h>

namespace relrepair::runtime {
namespace {

/// Below this, copying zeros is faster than faulting pages in again.
constexpr ptrdiff_t LargeZeros = 256 << 10;
/// Above this, a fork is faster than copying.
constexpr size_t MaxCopiedBytes = 48 << 20;

/// The kernel is never asked to write to these libraries' data, which would
/// fail without a signal while it is protected.
constexpr const char *SystemLibraries[] = {
    "/libc.so.", "/libm.so.", "/ld-linux", "/libstdc++.so.", "/libgcc_s.so."};
constexpr size_t MaxWatchedPages = 63;

Snapshot *Watched;

void protect(const void *Start, size_t Size, bool Writable) {
  untrappedCall(SYS_mprotect, reinterpret_cast<long>(Start), Size,
                PROT_READ | (Writable ? PROT_WRITE : 0));
}

void copy(char *To, const char *From, size_t Size) {
  if (!isSanitized()) {
    memcpy(To, From, Size);
    return;
  }
  // The sanitizer's memcpy would object to the gaps that it keeps between
  // globals. Volatile keeps the compiler from calling it after all.
  using Word [[gnu::aligned(1), gnu::may_alias]] = uint64_t;
  size_t Done = 0;
  for (; Done + sizeof(Word) <= Size; Done += sizeof(Word))
    *reinterpret_cast<volatile Word *>(To + Done) =
        *reinterpret_cast<const Word *>(From + Done);
  for (; Done < Size; ++Done)
    *static_cast<volatile char *>(To + Done) = From[Done];
}

/// The end of the last page of [Start, End) that has been touched.
char *endOfTouched(char *Start, char *End, size_t Page) {
  size_t Pages = (End - Start) / Page;
  auto *InPlaceServer = reinterpret_cast<unsigned char *>(allocatePages(Pages));
  if (!InPlaceServer || mincore(Start, End - Start, InPlaceServer) != 0)
    return End;
  size_t Touched = Pages;
  while (Touched > 0 && !(InPlaceServer[Touched - 1] & 1))
    --Touched;
  munmap(InPlaceServer, Pages);
  return Start + Touched * Page;
}

} // namespace

void Snapshot::add(char *Start, char *End, bool Copied) {
  if (Start >= End)
    return;
  size_t Size = End - Start;
  char *Copy = Copied ? allocatePages(Size) : nullptr;
  if (Count == MaxRegions || (Copied && !Copy))
    Complete = false;
  else
    Regions[Count++] = {Start, Size, Copy};
}

void Snapshot::addSegment(char *Start, char *ZerosStart, char *End) {
  if (End - ZerosStart < LargeZeros) {
    add(Start, End, true);
    return;
  }
  size_t Page = getpagesize();
  End = roundUp(End, Page);
  char *Untouched = endOfTouched(roundUp(ZerosStart, Page), End, Page);
  add(Start, Untouched, true);
  add(Untouched, End, false);
}

void Snapshot::addModule(const dl_phdr_info &Module) {
  auto StartOf = [&](const ElfW(Phdr) & Header) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr): ELF gives plain numbers.
    return reinterpret_cast<char *>(Module.dlpi_addr + Header.p_vaddr);
  };
  const ElfW(Phdr) *First = Module.dlpi_phdr;
  const ElfW(Phdr) *Last = First + Module.dlpi_phnum;
  char *ReadOnlyEnd = nullptr;
  for (const auto *Header = First; Header != Last; ++Header)
    if (Header->p_type == PT_GNU_RELRO)
      ReadOnlyEnd = StartOf(*Header) + Header->p_memsz;
  for (const auto *Header = First; Header != Last; ++Header) {
    auto *Local = static_cast<char *>(Module.dlpi_tls_data);
    if (Header->p_type == PT_TLS && Local)
      add(Local, Local + Header->p_memsz, true);
    if (Header->p_type != PT_LOAD || !(Header->p_flags & PF_W))
      continue;
    char *Start = StartOf(*Header);
    const unsigned FirstRegion = Count;
    addSegment(Start < ReadOnlyEnd ? ReadOnlyEnd : Start,
               Start + Header->p_filesz, Start + Header->p_memsz);
    for (const char *Name : SystemLibraries)
      if (FirstRegion < Count && strstr(Module.dlpi_name, Name))
        Regions[FirstRegion].IsSystems = true;
  }
}

/// The list and its strings lie together, above the stack.
void Snapshot::addEnvironment() {
  char *First = reinterpret_cast<char *>(environ);
  char **Entry = environ;
  char *Lowest = nullptr;
  char *Highest = nullptr;
  for (; *Entry; ++Entry)
    if (*Entry > First) {
      Lowest = Lowest ? Lowest : *Entry;
      Highest = *Entry + strlen(*Entry) + 1;
    }
  add(First, reinterpret_cast<char *>(Entry + 1), true);
  add(Lowest, Highest, true);
}

Snapshot *Snapshot::take() {
  char *Memory = allocatePages(sizeof(Snapshot));
  if (!Memory)
    return nullptr;
  auto *Taken = Watched = new (Memory) Snapshot;
  dl_iterate_phdr(
      [](dl_phdr_info *Module, size_t, void *Self) {
        if (!strstr(Module->dlpi_name, "libclang_rt.asan"))
          static_cast<Snapshot *>(Self)->addModule(*Module);
        return 0;
      },
      Taken);
  return Taken->complete();
}

/// Copies what has been touched, and the stretch of zeros that runs will touch
/// first.
void Snapshot::addMapping(char *Start, char *End, bool IsAnonymous) {
  const size_t Page = getpagesize();
  const size_t Pages = (End - Start) / Page;
  auto *InPlaceServer =
      IsAnonymous && End - Start > 2 * LargeZeros
          ? reinterpret_cast<unsigned char *>(allocatePages(Pages))
          : nullptr;
  char *Copied = Start;
  bool IsKnown =
      InPlaceServer && mincore(Start, End - Start, InPlaceServer) == 0;
  for (size_t First = 0, Last = 0; IsKnown && First < Pages; First = Last + 1) {
    for (Last = First; Last < Pages && !(InPlaceServer[Last] & 1);)
      ++Last;
    if ((Last - First) * Page < 2 * LargeZeros)
      continue;
    char *Zeros = Start + First * Page + LargeZeros;
    add(Copied, Zeros, true);
    Copied = Start + Last * Page;
    add(Zeros, Copied, false);
  }
  add(Copied, End, true);
  if (InPlaceServer)
    munmap(InPlaceServer, Pages);
}

const Snapshot *Snapshot::takeAll() {
  // Read first, so that it does not list the snapshot's own memory.
  char List[128 << 10];
  size_t Size = 0;
  int Descriptor = open("/proc/self/maps", O_RDONLY);
  for (ssize_t Read = 0;
       (Read = read(Descriptor, List + Size, sizeof List - 1 - Size)) > 0;)
    Size += Read;
  close(Descriptor);
  List[Size] = '\0';
  char *Memory = allocatePages(sizeof(Snapshot));
  if (!Memory || Size == 0 || Size + 1 == sizeof List)
    return nullptr;
  auto *Taken = new (Memory) Snapshot;
  char *Rest = List;
  while (char *Line = strsep(&Rest, "\n")) {
    void *Start = nullptr;
    void *End = nullptr;
    char Rights[5] = {};
    unsigned long Inode = 0;
    if (sscanf(Line, "%p-%p %4s %*s %*s %lu", &Start, &End, Rights, &Inode) !=
            4 ||
        Rights[1] != 'w' || strstr(Line, "[stack]"))
      continue;
    if (Rights[3] == 'p')
      Taken->addMapping(static_cast<char *>(Start), static_cast<char *>(End),
                        Inode == 0);
    else if (!strstr(Line, "/memfd:channel"))
      return nullptr;
  }
  size_t Total = 0;
  for (unsigned Index = 0; Index < Taken->Count; ++Index)
    Total += Taken->Regions[Index].Copy ? Taken->Regions[Index].Size : 0;
  return Total > MaxCopiedBytes ? nullptr : Taken->complete();
}

Snapshot *Snapshot::complete() {
  PageBytes = getpagesize();
  addEnvironment();
  // Copied only now: the walk over the modules holds a lock that lives in this
  // data.
  for (unsigned Index = 0; Index < Count; ++Index)
    if (const Region &Saved = Regions[Index]; Saved.Copy) {
      copy(Saved.Copy, Saved.Start, Saved.Size);
      mprotect(Saved.Copy, Saved.Size, PROT_READ);
    }
  protect(this, sizeof(Snapshot), false);
  return Complete ? this : nullptr;
}

void Snapshot::watchLibraries() {
  // The sanitizer's handlers and its copies of libc's functions come first.
  if (isSanitized())
    return;
  protect(this, sizeof(Snapshot), true);
  for (unsigned Index = 0; Index < Count; ++Index) {
    Region &Saved = Regions[Index];
    size_t Pages = (Saved.Size + PageBytes - 1) / PageBytes;
    if (!Saved.IsSystems || !Saved.Copy || Pages > MaxWatchedPages ||
        roundUp(Saved.Start, PageBytes) != Saved.Start)
      continue;
    Saved.Protected = (uint64_t{1} << Pages) - 1;
    protect(Saved.Start, Saved.Size, false);
  }
  protect(this, sizeof(Snapshot), false);
}

bool Snapshot::noteWrite(const void *Address) {
  for (unsigned Index = 0; Watched && Index < Watched->Count; ++Index) {
    Region &Saved = Watched->Regions[Index];
    size_t Page = (reinterpret_cast<uintptr_t>(Address) -
                   reinterpret_cast<uintptr_t>(Saved.Start)) /
                  Watched->PageBytes;
    if (Page >= MaxWatchedPages || !(Saved.Protected >> Page & 1))
      continue;
    protect(Watched, sizeof(Snapshot), true);
    Saved.Protected &= ~(uint64_t{1} << Page);
    protect(Watched, sizeof(Snapshot), false);
    protect(Saved.Start + Page * Watched->PageBytes, Watched->PageBytes, true);
    return true;
  }
  return false;
}

void Snapshot::restore() const {
  for (unsigned Index = 0; Index < Count; ++Index) {
    const Region &Saved = Regions[Index];
    if (!Saved.Copy) {
      untrappedCall(SYS_madvise, reinterpret_cast<long>(Saved.Start),
                    Saved.Size, MADV_DONTNEED);
      continue;
    }
    const size_t Stride = Saved.Protected ? PageBytes : Saved.Size;
    uint64_t Skipped = Saved.Protected;
    for (size_t Done = 0; Done < Saved.Size; Done += Stride, Skipped >>= 1)
      if (!(Skipped & 1))
        copy(Saved.Start + Done, Saved.Copy + Done,
             Saved.Size - Done < Stride ? Saved.Size - Done : Stride);
  }
}

} // namespace relrepair::runtime
