// Joins a project's own programs to the run in progress.
//
// This library is preloaded into every process of a project's tests. It gives
// the instrumented code its switches and hooks, so the project's programs keep
// their main, their heap and their order of constructors.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_ATTACH_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_ATTACH_H

#include "relrepair/Runtime/Protocol.h"

namespace relrepair::runtime {

/// Makes this process part of the channel's current run. If \p Descriptor is
/// the channel's and not -1, coverage is written straight to the channel, and
/// the descriptor is closed.
void attach(protocol::Channel &Shared, int Descriptor);

/// Whether the constructors, which ran with no edit switched on, would have
/// done the same under \p Asked.
bool constructorsAreUnaffected(const protocol::Channel &Shared,
                               const protocol::Request &Asked);

/// The mode in which this process is to be a worker; else null.
const char *workerMode();

/// Whether a sanitizer with a heap of its own is loaded.
bool hasSanitizer();

} // namespace relrepair::runtime

#endif
