// Cuts a patch into fault removals.
#ifndef RELREPAIR_LIB_SEARCH_CONFIRMER_STEPS_H
#define RELREPAIR_LIB_SEARCH_CONFIRMER_STEPS_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

/// The steps that lead from \p Base to a program as correct as \p Goal, made of
/// those of its changes that are needed. No part of a step is a step. They are
/// not confirmed yet. Gives none if there is no such path within the options'
/// limits, or if \p Limit passes.
std::vector<Patch> cutIntoSteps(const SearchContext &Context,
                                const Version &Base, const Version &Goal,
                                const Deadline &Limit);

} // namespace relrepair

#endif
