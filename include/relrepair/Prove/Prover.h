// Answers questions about a spec's whole space with a solver.
//
//   text -> LLVM IR -> symbolic execution -> formulas over the draws -> Z3
//
// Each function works in a child process, which is stopped at the deadline and
// has a cap on its memory. States are in the form of protocol::Entry::Replay.
// The caller must replay them in a real run before it believes them.
#ifndef RELREPAIR_PROVE_PROVER_H
#define RELREPAIR_PROVE_PROVER_H

#include "relrepair/Build/Toolchain.h"

namespace relrepair {

/// One version of a program. The toolchain adds the spec to it.
struct ProofSubject {
  Toolchain *Tools;
  Program Files;
  /// If set, only the RR_SPEC with this index counts.
  std::optional<unsigned> OnlySpec = std::nullopt;
};

/// The claim is proved if both members are empty.
struct ProofAttempt {
  std::vector<std::string> CounterExamples;
  /// Why there is neither a proof nor a counter-example.
  std::string Obstacle;

  bool isProved() const { return CounterExamples.empty() && Obstacle.empty(); }
};

/// The claim that \p Subject passes every state in dom(R).
ProofAttempt proveCorrect(const ProofSubject &Subject, const Deadline &Limit);

/// The claim that \p New passes every state that \p Old passes.
ProofAttempt proveNoLoss(const ProofSubject &Old, const ProofSubject &New,
                         const Deadline &Limit);

/// The expression of type `long long` that stands for an unknown constant.
constexpr char ConstantHole[] = "__rr_hole()";

/// A value from \p Low to \p High for the ConstantHole in \p Subject, with
/// which the solver finds no failing state. \p Examples must pass, and are
/// tried first.
std::optional<int64_t> solveForConstant(const ProofSubject &Subject,
                                        int64_t Low, int64_t High,
                                        llvm::ArrayRef<std::string> Examples,
                                        const Deadline &Limit);

} // namespace relrepair

#endif
