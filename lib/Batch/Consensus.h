// Lets the programs of a batch that pass every test stand in for a reference.
#ifndef RELREPAIR_LIB_BATCH_CONSENSUS_H
#define RELREPAIR_LIB_BATCH_CONSENSUS_H

#include "relrepair/Batch/Batch.h"

namespace relrepair {

struct Consensus {
  /// Gives \p Repair the agreed answers and the solutions, if it has the same
  /// tests.
  void applyTo(Options &Repair) const;

  std::string Tests;
  std::vector<Test> Answers;
  /// The files of the first programs that pass.
  std::vector<std::string> Solutions;
};

/// The generated inputs on which the first few passing programs of \p Cases all
/// give one answer. Every shard of a batch gets the same ones.
Consensus findConsensus(llvm::ArrayRef<Case> Cases,
                        const BatchOptions &Settings);

} // namespace relrepair

#endif
