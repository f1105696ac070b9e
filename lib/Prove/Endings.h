// What symbolic execution finds: for which states a spec ends in which way.
#ifndef RELREPAIR_LIB_PROVE_ENDINGS_H
#define RELREPAIR_LIB_PROVE_ENDINGS_H

#include "Term.h"
#include "relrepair/Support/Deadline.h"

namespace llvm {
class Module;
} // namespace llvm

namespace relrepair::prove {

struct Ending {
  enum Kind : uint8_t {
    Passed,
    Failed,
    /// The draws are out of their bounds, or an assumption is false.
    Rejected,
    /// The path was cut off: at a construct, or at the bound on loops.
    Unsupported,
    BeyondBound,
  };

  Kind Is;
  z3::expr Condition;
  /// The number of draws that come before it.
  unsigned Draws;
  /// For a path that was cut off, the construct and its place.
  std::string Obstacle;
};

/// The variable for the draw at \p Position. The first selects the RR_SPEC.
z3::expr drawAt(unsigned Position, z3::context &Z3);
/// The variable for a ConstantHole.
z3::expr holeVariable(z3::context &Z3);

/// Thrown when the deadline passes.
struct OutOfTime {};

/// Follows every way through the specs of \p Code, or only through \p OnlySpec.
/// Any values of the draws meet exactly one ending, unless they select another
/// spec.
std::vector<Ending> executeSpecs(llvm::Module &Code, unsigned Bound,
                                 std::optional<unsigned> OnlySpec,
                                 z3::context &Z3, const Deadline &Limit);

/// Gives nothing if there is no model. Throws OutOfTime if that is not known
/// by \p Limit.
std::optional<z3::model> solve(const z3::expr &Formula, const Deadline &Limit);

} // namespace relrepair::prove

#endif
