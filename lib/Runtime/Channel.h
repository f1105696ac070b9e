// The worker's end of the channel: takes batches of runs and answers each.
#ifndef RELREPAIR_LIB_RUNTIME_CHANNEL_H
#define RELREPAIR_LIB_RUNTIME_CHANNEL_H

#include "relrepair/Runtime/Protocol.h"

namespace relrepair::runtime {

/// Maps the channel, with the tool's half read-only. Null if that fails.
protocol::Channel *mapChannel(int Descriptor);

/// Fills in the reply. False if the tool must tidy up before the next run.
using Answerer = bool (*)(const protocol::Request &, protocol::Reply &);

/// Returns when the tool has gone.
void serve(protocol::Channel &Shared, Answerer Answer);

/// Sets the schema's switches and the fill of fresh memory for a run.
void applyChoices(const protocol::Channel &Shared,
                  const protocol::Request &Asked);

} // namespace relrepair::runtime

#endif
