// The value of a register or of a piece of memory, as a formula over the draws.
#ifndef RELREPAIR_LIB_PROVE_TERM_H
#define RELREPAIR_LIB_PROVE_TERM_H

#include "llvm/ADT/SmallVector.h"
#include <optional>
#include <string>
#include <vector>
#include <z3++.h>

namespace llvm {
class Type;
} // namespace llvm

namespace relrepair::prove {

/// Thrown where the model has no meaning for a construct. That cuts off the one
/// path. Z3's own interface throws too, so this part uses exceptions.
struct Unsupported {
  std::string Construct;
};

/// Zero stands for no object, as in a null pointer.
using ObjectId = unsigned;
constexpr unsigned ObjectIdBits = 32, OffsetBits = 64;

struct Term {
  explicit Term(z3::expr Bits) : Bits(std::move(Bits)) {}
  static Term pointer(z3::context &Z3, ObjectId Target);

  /// A Boolean for an i1, a float, a bit-vector, or a pointer's offset.
  z3::expr Bits;
  /// Only a pointer has this. Its value is zero or one of Targets.
  std::optional<z3::expr> Object;
  llvm::SmallVector<ObjectId, 2> Targets;
  /// A hint: the offset is Residue plus a multiple of Stride.
  uint64_t Stride = 0, Residue = 0;
  /// If set, one bit for each byte, which is 1 if that was never written.
  std::optional<z3::expr> Unwritten;
  /// Of a struct or an array, for which the other members mean nothing.
  std::vector<Term> Fields;
};

/// The value of a truth value or a bit-vector, if that is a constant.
std::optional<uint64_t> constantOf(const z3::expr &Formula);

// These fold constants, which Z3 leaves to a much slower simplifier.
z3::expr both(const z3::expr &First, const z3::expr &Second);
z3::expr either(const z3::expr &First, const z3::expr &Second);
z3::expr negated(const z3::expr &Test);
z3::expr equal(const z3::expr &First, const z3::expr &Second);
z3::expr sum(const z3::expr &First, const z3::expr &Second);
z3::expr choose(const z3::expr &Test, const z3::expr &Then,
                const z3::expr &Else);
/// \p Bits, which may be a Boolean, as a bit-vector of \p Width.
z3::expr resized(const z3::expr &Bits, unsigned Width, bool IsSigned = false);

Term advanced(Term Pointer, uint64_t Bytes);

/// Also merges what memory holds, where one side may be plain bytes.
Term choose(const z3::expr &Test, const Term &Then, const Term &Else);

z3::sort sortOf(const llvm::Type &Scalar, z3::context &Z3);
/// \p Stored as a bit-vector of \p Size bytes.
Term asBytes(const Term &Stored, uint64_t Size);
/// \p Stored, which has the size of \p Scalar, as a value of that type.
Term asType(const Term &Stored, const llvm::Type &Scalar);

} // namespace relrepair::prove

#endif
