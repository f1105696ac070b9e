// States that are tests of a whole program: input in, output compared.
#ifndef RELREPAIR_ORACLES_TESTORACLE_H
#define RELREPAIR_ORACLES_TESTORACLE_H

#include "relrepair/Oracles/Commands.h"
#include "relrepair/Oracles/Inputs.h"
#include "relrepair/Oracles/OutputMatcher.h"

namespace relrepair {

/// Takes the missing outputs of \p Tests from \p Reference, which may be null.
/// Fails, naming the test, if one is left without and \p NeedsOutputs.
llvm::Expected<std::vector<State>> statesOf(llvm::ArrayRef<Test> Tests,
                                            WorkerPool *Reference,
                                            const Deadline &Limit,
                                            bool NeedsOutputs = true);

/// The test that a state or a hint of this oracle stands for.
Test testOf(const State &Tried);

/// What else there is to know of the right behaviour.
struct TestExtras {
  InputClues Clues;
  /// Valid inputs. They are states if their outputs can be judged, and take the
  /// place of derived inputs as hints.
  std::vector<Test> Generated;
  /// Inputs with the answers that other programs agree on, as hints.
  std::vector<Test> Agreed;
  /// Judges each output that is not the expected one.
  std::optional<OutputChecker> Checker;
  /// A comparison of versions has no use for hints.
  bool GivesHints = true;
};

/// \p Reference, if not null, must outlive the oracle. A run may print
/// \p SpareOutput bytes beyond twice what is expected.
std::unique_ptr<Oracle>
makeTestOracle(std::vector<Test> Tests, OutputMatcher Matcher,
               WorkerPool *Reference, uint64_t Seed,
               uint32_t SpareOutput = Limits().OutputBytes,
               TestExtras Extras = {});

} // namespace relrepair

#endif
