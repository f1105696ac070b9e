// Runs a project's own program again and again in one process.
//
// A fork of a large test program spends most of its time on page faults.
// Putting its memory back from a copy is several times as fast.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_INPLACESERVER_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_INPLACESERVER_H

#include "../Run.h"

namespace relrepair::runtime {

/// Call before the program's constructors.
void prepareInPlaceServer();

/// Call where \p Entry would begin. Returns if the program cannot be run in
/// place, or when the tool has gone.
void serveInPlace(protocol::Channel &Shared, Main Entry);

} // namespace relrepair::runtime

#endif
