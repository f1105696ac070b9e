// Cuts a patch into fault removals and confirms them.
#ifndef RELREPAIR_LIB_SEARCH_STEPS_H
#define RELREPAIR_LIB_SEARCH_STEPS_H

#include "Version.h"

namespace relrepair {

/// The steps that lead from \p Base to a program as correct as \p Goal, made of
/// those of its changes that are needed. Each step is strictly more-correct in
/// a build of its own, and no part of a step is a step. Nothing if there is no
/// such path within the options' limits, or if confirmation refutes it.
std::optional<std::vector<Step>> deriveSteps(Evaluator &Engine,
                                             const Version &Base,
                                             const Version &Goal,
                                             const SearchOptions &Options);

/// Enough for every run that either version is known to finish.
uint64_t budgetFor(const Version &Base, const Version &Goal);

/// Counts the places of a program in which fault removals were found. Removals
/// that touch the same text are one place.
unsigned countPlaces(std::vector<Patch> Removals);

} // namespace relrepair

#endif
