// Puts a search's result into words and figures for the reporters.
#ifndef RELREPAIR_LIB_DRIVER_FINDINGS_H
#define RELREPAIR_LIB_DRIVER_FINDINGS_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

/// Fills in the outcome, the steps, the failing state and the warnings. With
/// \p InDetail, also the examples and the graph that a page shows.
Result describe(Session &Open, const SearchResult &Found, bool InDetail);

/// How the program with \p Changes fails \p Tried, in the first build that
/// does.
FailingRun failingRun(Session &Open, const Patch &Changes, const State &Tried,
                      uint64_t Budget);
/// The line and the kind of some undefined behaviour.
Finding findingAt(protocol::Place Where, const Session &Open);

/// What the user should know of the session, whatever its result.
std::vector<Finding> warningsOf(Session &Open);
/// What the user should know of one result besides.
std::vector<Finding> warningsOf(Session &Open, const SearchResult &Found);

} // namespace relrepair

#endif
