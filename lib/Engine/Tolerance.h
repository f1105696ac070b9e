// Undefined behaviour fails a run, except where the original survives it.
#ifndef RELREPAIR_LIB_ENGINE_TOLERANCE_H
#define RELREPAIR_LIB_ENGINE_TOLERANCE_H

#include "Executor.h"

namespace relrepair {

/// Adds to the tolerated places those that the original's build of this \p Kind
/// meets while it passes one of \p Among, unless it passes only by luck.
void learnTolerated(Executor &Runs, llvm::ArrayRef<State> States,
                    const Domain &Among, BuildKind Kind, uint64_t Budget);

/// Moves places from the lines of \p Original to those after \p Changes.
std::vector<protocol::Place> placesAfter(const Program &Original,
                                         const Patch &Changes,
                                         std::vector<protocol::Place> Places);
/// Moves one place the other way.
protocol::Place placeBefore(const Program &Original, const Patch &Changes,
                            protocol::Place Where);

} // namespace relrepair

#endif
