// Joins the prover to real runs: a counter-example counts only once a run has
// shown it, and then it is a state like any other.
#ifndef RELREPAIR_LIB_DRIVER_PROOFS_H
#define RELREPAIR_LIB_DRIVER_PROOFS_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

struct CheckedProof {
  /// It does not hold if there are counter-examples.
  Proof Claim;
  std::vector<State> CounterExamples;
};

/// A program as some session's original with a patch.
struct Patched {
  Session &Open;
  Patch Changes;
};

/// The oracle of \p Keeper adopts the counter-examples.
CheckedProof checkNoLoss(const Patched &Old, const Patched &New,
                         Session &Keeper, const Deadline &Limit);
CheckedProof checkCorrect(const Patched &Subject, const Deadline &Limit);

/// A patch that adds one solved constant to \p Start, and that the solver finds
/// no fault with. \p Examples rule out wrong values early.
std::optional<Patch> solveConstant(const Patched &Start,
                                   llvm::ArrayRef<State> Examples,
                                   const Deadline &Limit);

/// What has been proved of a search's result.
struct ResultProofs {
  void addTo(Result &Report) const;

  Proof IsCorrect;
  std::vector<Proof> Steps;
};

/// As search(), but starts again on more states while the solver refutes the
/// result. There is no doubt about a repair that is proved.
std::optional<SearchResult> searchAndProve(Session &Open, SearchOptions Options,
                                           Tally &Tried, ResultProofs &Proofs);

} // namespace relrepair

#endif
