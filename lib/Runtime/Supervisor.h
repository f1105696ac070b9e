// A worker that forks its runs keeps them: it holds them to their caps, and
// ends all that they have started, even if the tool is killed.
#ifndef RELREPAIR_LIB_RUNTIME_SUPERVISOR_H
#define RELREPAIR_LIB_RUNTIME_SUPERVISOR_H

#include "relrepair/Runtime/Protocol.h"
#include <sys/types.h>

namespace relrepair::runtime {

/// On a clock that only goes forward.
uint64_t milliseconds();

void becomeSupervisor(const protocol::Caps &Allowed);

/// Whether this process has other threads or children, which a fork would lack.
bool hasCompany();

/// Whether this process has opened files, whose positions forks would share.
bool holdsFiles();

/// As fork(). The child leads a process group, and holds none of the worker's
/// descriptors but the channel's and the standard ones.
pid_t forkRun();

/// Waits for \p Child. If it passes a cap or is killed by a signal, says so in
/// \p Answer and gives -1; else gives its exit status.
int awaitRun(pid_t Child, const protocol::Request &Asked,
             protocol::Reply &Answer);

/// Kills whatever the run has left running. False if it has left files.
bool endRun();

/// Whether a file that became too large was the run's output.
protocol::Status whichWasTooLarge(const protocol::Request &Asked);

} // namespace relrepair::runtime

#endif
