// Competence domains and the order of relative correctness.
#ifndef RELREPAIR_CORRECTNESS_DOMAIN_H
#define RELREPAIR_CORRECTNESS_DOMAIN_H

#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringRef.h"

namespace relrepair {

using StateId = unsigned;

/// The states on which a program meets its specification, one bit a state.
using Domain = llvm::BitVector;

enum class Order { StrictlyMoreCorrect, AsCorrect, LessCorrect, Incomparable };

/// How the states divide between an old and a new program.
struct Comparison {
  unsigned N0 = 0;   ///< Both pass.
  unsigned N1 = 0;   ///< Only the new program passes.
  unsigned N2 = 0;   ///< Both fail.
  unsigned Lost = 0; ///< Only the old program passes.

  /// Where the new program stands against the old one.
  Order order() const;
};

/// Both domains must be over the same states.
Comparison compare(const Domain &Old, const Domain &New);

bool isAbsolutelyCorrect(const Domain &Program);
bool isMoreCorrect(const Domain &New, const Domain &Old);
bool isStrictlyMoreCorrect(const Domain &New, const Domain &Old);

} // namespace relrepair

#endif
