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

/// Flushes every stream as exit() would. With \p KeepsOutput, what stdout still
/// holds is returned instead, which saves writing it and reading it back.
Bytes flushBuffers(bool KeepsOutput);

} // namespace relrepair::runtime

#endif
