#include "Buffers.h"
#include "Pages.h"
#include <cstdio>
#include <cwchar>
#include <stdio_ext.h>
#include <unistd.h>

// The C++ library's, if the program has it.
// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
[[gnu::weak]] void initStreams(char *) asm("_ZNSt8ios_base4InitC1Ev");
[[gnu::weak]] void flushNarrow(char *) asm("_ZNSo5flushEv");
[[gnu::weak]] void
flushWide(char *) asm("_ZNSt13basic_ostreamIwSt11char_traitsIwEE5flushEv");
[[gnu::weak]] extern char NarrowOutput asm("_ZSt4cout");
[[gnu::weak]] extern char WideOutput asm("_ZSt5wcout");
}
// NOLINTEND(readability-identifier-naming)

namespace relrepair::runtime {
namespace {

/// What the C library chooses for a file.
constexpr size_t BufferBytes = 4096;

/// The program may point `stdout` elsewhere.
FILE *Output;

} // namespace

void prepareBuffers() {
  Output = stdout;
  setvbuf(stdin, allocatePages(BufferBytes), _IOFBF, BufferBytes);
  setvbuf(stdout, allocatePages(BufferBytes), _IOFBF, BufferBytes);
  if (char Unused = 0; initStreams)
    initStreams(&Unused);
}

Bytes flushBuffers(bool KeepsOutput) {
  // The reference taken above keeps the library from doing this.
  if (initStreams && flushNarrow && &NarrowOutput)
    flushNarrow(&NarrowOutput);
  if (initStreams && flushWide && &WideOutput)
    flushWide(&WideOutput);
  Bytes Held{};
  if (KeepsOutput && fileno_unlocked(Output) == STDOUT_FILENO &&
      fwide(Output, 0) < 0) {
    Held = {Output->_IO_write_base, __fpending(Output)};
    __fpurge(Output);
  }
  fflush(nullptr);
  return Held;
}

} // namespace relrepair::runtime
