// The worker's end of the channel: takes batches of runs and answers each.
#ifndef RELREPAIR_LIB_RUNTIME_CHANNEL_H
#define RELREPAIR_LIB_RUNTIME_CHANNEL_H

#include "relrepair/Runtime/Protocol.h"

namespace relrepair::runtime {

/// Maps the channel, with the tool's half read-only. Null if that fails.
protocol::Channel *mapChannel(int Descriptor);

/// Carries out a request and fills in its reply. Returns false if the run has
/// left files, which the tool must remove before the next run.
using RequestHandler = bool (*)(const protocol::Request &, protocol::Reply &);

/// Answers batches of requests until the tool closes the control socket.
void serve(protocol::Channel &Shared, RequestHandler Handle);

/// Sets the schema's switches and the fill of fresh memory for a run.
void applyChoices(const protocol::Channel &Shared,
                  const protocol::Request &Asked);

} // namespace relrepair::runtime

#endif
