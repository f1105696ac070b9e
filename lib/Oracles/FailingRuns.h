// Reads how far a failing test of a suite has got.
#ifndef RELREPAIR_LIB_ORACLES_FAILINGRUNS_H
#define RELREPAIR_LIB_ORACLES_FAILINGRUNS_H

#include "relrepair/Oracles/Oracle.h"

namespace relrepair {

/// The output from the C library's "FILE:LINE: FUNCTION: Assertion" on, or "".
llvm::StringRef failedAssertionIn(llvm::StringRef Output);

/// How close a run that has failed came to passing. The original took
/// \p OriginalSteps on that test.
Judgement judgeFailure(const RunResult &Result, uint64_t OriginalSteps,
                       llvm::ArrayRef<std::string> FailureMessages);

/// As Oracle::failuresIn().
std::vector<size_t>
failureOffsetsIn(const RunResult &Result,
                 llvm::ArrayRef<std::string> FailureMessages);

} // namespace relrepair

#endif
