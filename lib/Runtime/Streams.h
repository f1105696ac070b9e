// Backs stdin and stdout with files in memory, which stdio, iostreams and
// read() all see alike.
#ifndef RELREPAIR_LIB_RUNTIME_STREAMS_H
#define RELREPAIR_LIB_RUNTIME_STREAMS_H

#include "relrepair/Runtime/Protocol.h"

namespace relrepair::runtime {

/// What a worker knows of the two files. It must outlast a snapshot's restore.
class Streams {
public:
  void open();
  /// Gives false if that fails. With \p UsesBuffers, the start of the input is
  /// put into stdin's buffer, so that most runs need no system call.
  bool prepare(const protocol::Channel &Shared, const protocol::Request &Asked,
               bool UsesBuffers);
  /// Call after a run in place, before the snapshot is restored.
  void noteEndOfRun();

private:
  bool load(const protocol::Channel &Shared, const protocol::Request &Asked);

  /// The request whose input is in stdin now.
  const protocol::Request *Loaded = nullptr;
  const char *Input = nullptr;
  size_t InputSize = 0;
  /// The position in stdin is where the first read into its buffer leaves it.
  bool InputIsPositioned = false;
  bool OutputIsRewound = false;
};

} // namespace relrepair::runtime

#endif
