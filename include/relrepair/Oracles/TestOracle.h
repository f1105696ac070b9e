// States that are tests of a whole program: input in, output compared.
#ifndef RELREPAIR_ORACLES_TESTORACLE_H
#define RELREPAIR_ORACLES_TESTORACLE_H

#include "relrepair/Oracles/OutputMatcher.h"
#include "relrepair/Oracles/TestFolder.h"

namespace relrepair {

/// Takes the missing outputs of \p Tests from \p Reference, which may be null.
/// Fails, naming the test, if one is left without.
llvm::Expected<std::vector<State>> statesOf(llvm::ArrayRef<Test> Tests,
                                            WorkerPool *Reference,
                                            const Deadline &Limit);

/// Up to \p Count new inputs of the same form as those of \p Tests.
std::vector<Test> deriveInputs(llvm::ArrayRef<Test> Tests, size_t Count,
                               uint64_t Seed);

/// \p Reference, if not null, must outlive the oracle. A run may print
/// \p SpareOutput bytes beyond twice what is expected.
std::unique_ptr<Oracle>
makeTestOracle(std::vector<Test> Tests, OutputMatcher Matcher,
               WorkerPool *Reference, uint64_t Seed,
               uint32_t SpareOutput = Limits().OutputBytes);

} // namespace relrepair

#endif
