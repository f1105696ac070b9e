// Joins a project's own programs to the run in progress.
//
// This library is preloaded into every process of a project's tests. It gives
// the instrumented code its switches and hooks, so the project's programs keep
// their main, their heap and their order of constructors.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_ATTACH_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_ATTACH_H

#include "relrepair/Runtime/Protocol.h"

namespace relrepair::runtime {

/// From now on this process counts for the channel's current run. The sites
/// that it passes go straight to the channel's \p Descriptor, unless that is
/// -1.
void attach(protocol::Channel &Shared, int Descriptor);

/// Whether what has run so far, with no edit on, is what \p Asked would run.
bool startedAlike(const protocol::Channel &Shared,
                  const protocol::Request &Asked);

/// The mode in which this process is to be a worker; else null.
const char *workerMode();

bool hasSanitizer();

} // namespace relrepair::runtime

#endif
