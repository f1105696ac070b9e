// A worker that forks its runs supervises them: it enforces their limits, and
// ends every process that they have started, even if the tool is killed.
#ifndef RELREPAIR_LIB_RUNTIME_SUPERVISOR_H
#define RELREPAIR_LIB_RUNTIME_SUPERVISOR_H

#include "relrepair/Runtime/Protocol.h"
#include <sys/types.h>

namespace relrepair::runtime {

/// Copies what a run writes into a pipe to a buffer.
struct OutputPipe {
  /// The end to read from, which does not block.
  int Descriptor;
  /// The free part of the buffer.
  char *Free;
  char *End;
  /// See protocol::Request::StopTextOffset.
  const char *StopText = nullptr;
  size_t StopTextSize = 0;
  /// That text does not start before this.
  const char *Unsearched = nullptr;

  /// Reads what has arrived and fits.
  void drain();
  bool holdsStopText();
  bool isFull() const { return Free == End; }
};

/// The time on a monotonic clock.
uint64_t milliseconds();

/// Call once, before the functions below that start and end runs.
void becomeSupervisor(const protocol::Caps &Allowed);

/// Whether this process has other threads or children, which a fork would lack.
bool hasThreadsOrChildren();

/// Whether this process has opened files, whose positions forks would share.
bool holdsFiles();

/// As fork(). The child leads a process group, and holds none of the worker's
/// descriptors but the channel's and the standard ones.
pid_t forkRun();

/// Waits for \p Child. If it passes a cap or is killed by a signal, says so in
/// \p Answer and gives -1; else gives its exit status. Drains \p Output, if
/// given, meanwhile.
int awaitRun(pid_t Child, const protocol::Request &Asked,
             protocol::Reply &Answer, OutputPipe *Output = nullptr);

/// Kills whatever the run has left running. False if it has left files.
bool endRun();

/// Whether a file that became too large was the run's output.
protocol::Status whichWasTooLarge(const protocol::Request &Asked);

} // namespace relrepair::runtime

#endif
