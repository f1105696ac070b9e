// Records the order in which a run passes sites; see protocol::Traced.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_TRACE_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_TRACE_H

namespace relrepair::runtime {

/// Called at each step of a traced run. It may end a segment when the program
/// has printed something, or has taken the request's stride.
void traceStep();

} // namespace relrepair::runtime

#endif
