// Puts a search's result into words and figures for the reporters.
#ifndef RELREPAIR_LIB_DRIVER_FINDINGS_H
#define RELREPAIR_LIB_DRIVER_FINDINGS_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

/// Fills in the outcome, the steps, the failing state and the warnings. With
/// \p InDetail, also the examples and the graph that a page shows.
Result describe(Session &Open, const SearchResult &Found, bool InDetail);

/// How the program with \p Changes fares on one state.
FailingRun failingRun(Session &Open, const Patch &Changes, StateId Id,
                      uint64_t Budget);

/// What the user should know of the session, whatever its result.
std::vector<Finding> warningsOf(const Session &Open);

} // namespace relrepair

#endif
