// Puts a search's result into words and figures for the reporters.
#ifndef RELREPAIR_LIB_DRIVER_FINDINGS_H
#define RELREPAIR_LIB_DRIVER_FINDINGS_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

/// Reports hold this many bytes of a program's output.
constexpr size_t MaxOutputShown = 4000;

/// Fills in the outcome, the steps, the failing state and the warnings. With
/// \p InDetail, also the examples and the graph that a page shows. \p Report
/// may hold the evidence already.
Result describe(Session &Open, const SearchResult &Found, bool InDetail,
                Result Report);

/// Fills in the confidence, the runners-up and the questions.
void describeEvidence(Session &Open, const SearchResult &Found, Result &Report);
/// The pool, with each program's verdict on the held-out tests if there are
/// any.
std::vector<RankedPatch> describePool(Session &Open, const SearchResult &Found);

/// Lays out the changed lines by the project's .clang-format, if it has one and
/// the program still passes what it did.
void reformatSteps(Session &Open, SearchResult &Found);

/// How the program with \p Changes fails \p Tried, in the first build that
/// does.
FailingRun failingRun(Session &Open, const Patch &Changes, const State &Tried,
                      uint64_t Budget, Rigor First = Rigor::Rebuilt);
/// The line and the kind of some undefined behaviour.
Finding findingAt(protocol::Place Where, const Session &Open);

/// What the user should know of the session, whatever its result.
std::vector<Finding> warningsOf(Session &Open);
/// What the user should know of one result besides.
std::vector<Finding> warningsOf(Session &Open, const SearchResult &Found);

} // namespace relrepair

#endif
