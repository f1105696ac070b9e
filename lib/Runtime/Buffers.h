// The buffers of stdio and iostreams, made once instead of in every run.
#ifndef RELREPAIR_LIB_RUNTIME_BUFFERS_H
#define RELREPAIR_LIB_RUNTIME_BUFFERS_H

#include <cstddef>

namespace relrepair::runtime {

/// Call before taking the snapshot, or forking.
void prepareBuffers();

struct Bytes {
  const char *Start;
  size_t Size;
};

/// Puts what fits of \p Input into stdin's buffer, as the first read would, and
/// gives its size. From then on fflush(stdout) keeps the output in its buffer.
/// The program must reach the streams through these buffers only.
long fillBuffers(Bytes Input);
/// Both give false unless fillBuffers() was called, and stdio's own records
/// show that it has not moved in the file since.
bool hasKeptInputPosition();
bool hasKeptOutputPosition();

/// Flushes every stream as exit() would. With \p KeepsOutput, what stdout still
/// holds is returned instead, which saves writing it and reading it back.
Bytes flushBuffers(bool KeepsOutput);

} // namespace relrepair::runtime

#endif
