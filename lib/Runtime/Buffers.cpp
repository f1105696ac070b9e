#include "Buffers.h"
#include "Pages.h"
#include <cstdio>
#include <cstring>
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

/// The program may point `stdin` and `stdout` elsewhere.
FILE *InputStream;
FILE *Output;
/// Where the input ends in stdin's buffer. Null before fillBuffers().
const char *FilledEnd;

} // namespace

void prepareBuffers() {
  InputStream = stdin;
  Output = stdout;
  setvbuf(stdin, allocatePages(BufferBytes), _IOFBF, BufferBytes);
  setvbuf(stdout, allocatePages(BufferBytes), _IOFBF, BufferBytes);
  if (char Unused = 0; initStreams)
    initStreams(&Unused);
}

long fillBuffers(Bytes Input) {
  const size_t Size = Input.Size < BufferBytes ? Input.Size : BufferBytes;
  memcpy(InputStream->_IO_buf_base, Input.Start, Size);
  FilledEnd = InputStream->_IO_read_end = InputStream->_IO_buf_base + Size;
  // Once it knows the position, the C library adds each write to it.
  Output->_offset = 0;
  return static_cast<long>(Size);
}

bool hasKeptInputPosition() {
  return FilledEnd && FilledEnd != InputStream->_IO_buf_end &&
         (InputStream->_IO_read_end == FilledEnd || feof_unlocked(InputStream));
}

bool hasKeptOutputPosition() { return FilledEnd && Output->_offset == 0; }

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

/// It is weak, as the program may have its own thing of this name.
extern "C" [[gnu::weak]] int fflush(FILE *Stream) {
  using namespace relrepair::runtime;
  if (!Stream)
    return fflush_unlocked(nullptr);
  if (Stream == Output && FilledEnd)
    return 0;
  flockfile(Stream);
  const int Result = fflush_unlocked(Stream);
  funlockfile(Stream);
  return Result;
}
