// Every tuning number of the prover.
#ifndef RELREPAIR_LIB_PROVE_TUNING_H
#define RELREPAIR_LIB_PROVE_TUNING_H

#include <cstddef>
#include <cstdint>

namespace relrepair::prove::tuning {

/// The bounds that are tried in turn, on the passes of a loop whose end depends
/// on the draws, and on the depth of a recursion.
constexpr unsigned UnrollBounds[] = {12, 70, 300};
/// A loop whose end does not depend on the draws may take this many times more.
constexpr unsigned FixedPassesPerBound = 100;
/// In so many first passes, and then in every so many, the solver is asked
/// whether any state gets that far. It has so long to say no.
constexpr unsigned PassesBetweenChecks = 4, ReachabilityMilliseconds = 300;

/// The values that a length, a size or a called function may have.
constexpr size_t MaxCases = 130;
/// The elements that an index which depends on the draws may select from.
constexpr uint64_t MaxSelectedElements = 4096;
/// The bytes of a memset or memcpy.
constexpr uint64_t MaxBlockBytes = 1 << 16;
/// The largest objects that a real run is sure to get.
constexpr uint64_t MaxStackObjectBytes = 1 << 16, MaxHeapObjectBytes = 1 << 24;

constexpr uint64_t SolverMebibytes = 1024;
/// The child process stops this long before its deadline, to report.
constexpr double SecondsToReport = 0.1;

/// The counter-examples that one question gives, and the time for each after
/// the first.
constexpr size_t MaxCounterExamples = 4;
constexpr double SecondsPerFurtherExample = 0.3;
/// The one bound on loops while a constant is sought.
constexpr unsigned BoundForConstants = 34;
/// Each guess halves the range of a constant, so 64 would do if the right
/// values were one interval.
constexpr unsigned MaxGuesses = 80;

} // namespace relrepair::prove::tuning

#endif
