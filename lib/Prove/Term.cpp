#include "Term.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/IR/Type.h"
#include <climits>
#include <numeric>

namespace relrepair::prove {
namespace {

unsigned widthOf(const z3::expr &Bits) {
  if (Bits.is_fpa())
    return Bits.get_sort().fpa_ebits() + Bits.get_sort().fpa_sbits();
  return Bits.is_bool() ? 1 : Bits.get_sort().bv_size();
}

/// Memory that was cleared, or never written, holds no pointer to any object.
Term asPointer(const Term &Stored) {
  if (Stored.Object)
    return Stored;
  if (!Stored.Unwritten && constantOf(Stored.Bits) != 0)
    throw Unsupported{"a number that is read as a pointer"};
  Term Null = Term::pointer(Stored.Bits.ctx(), 0);
  if (Stored.Unwritten) {
    Null.Bits = asBytes(Stored, OffsetBits / CHAR_BIT).Bits;
    Null.Unwritten = Stored.Unwritten;
  }
  return Null;
}

} // namespace

Term Term::pointer(z3::context &Z3, ObjectId Target) {
  Term Pointer(Z3.bv_val(0, OffsetBits));
  Pointer.Object = Z3.bv_val(Target, ObjectIdBits);
  if (Target != 0)
    Pointer.Targets = {Target};
  return Pointer;
}

std::optional<uint64_t> constantOf(const z3::expr &Formula) {
  if (Formula.is_bool())
    return Formula.is_true() || Formula.is_false()
               ? std::optional<uint64_t>(Formula.is_true())
               : std::nullopt;
  uint64_t Value = 0;
  return Formula.is_bv() && Formula.is_numeral() &&
                 Formula.is_numeral_u64(Value)
             ? std::optional(Value)
             : std::nullopt;
}

z3::expr both(const z3::expr &First, const z3::expr &Second) {
  if (First.is_true() || Second.is_false())
    return Second;
  return Second.is_true() || First.is_false() ? First : First && Second;
}

z3::expr either(const z3::expr &First, const z3::expr &Second) {
  if (First.is_false() || Second.is_true())
    return Second;
  return Second.is_false() || First.is_true() ? First : First || Second;
}

z3::expr negated(const z3::expr &Test) {
  if (Test.is_true() || Test.is_false())
    return Test.ctx().bool_val(Test.is_false());
  return Test.is_not() ? Test.arg(0) : !Test;
}

z3::expr equal(const z3::expr &First, const z3::expr &Second) {
  if (z3::eq(First, Second) || (constantOf(First) && constantOf(Second)))
    return First.ctx().bool_val(z3::eq(First, Second));
  return First == Second;
}

z3::expr sum(const z3::expr &First, const z3::expr &Second) {
  const std::optional<uint64_t> Left = constantOf(First);
  const std::optional<uint64_t> Right = constantOf(Second);
  if (Left && Right && widthOf(First) == OffsetBits)
    return First.ctx().bv_val(*Left + *Right, OffsetBits);
  if (Left == 0)
    return Second;
  return Right == 0 ? First : First + Second;
}

z3::expr choose(const z3::expr &Test, const z3::expr &Then,
                const z3::expr &Else) {
  if (Test.is_true() || z3::eq(Then, Else))
    return Then;
  return Test.is_false() ? Else : z3::ite(Test, Then, Else);
}

z3::expr resized(const z3::expr &Bits, unsigned Width, bool IsSigned) {
  z3::context &Z3 = Bits.ctx();
  if (Bits.is_bool())
    return choose(Bits, Z3.bv_val(IsSigned ? -1 : 1, Width),
                  Z3.bv_val(0, Width));
  const unsigned Old = widthOf(Bits);
  if (Old == Width)
    return Bits;
  z3::expr Result = Bits.extract(std::min(Old, Width) - 1, 0);
  if (Old < Width)
    Result =
        IsSigned ? z3::sext(Bits, Width - Old) : z3::zext(Bits, Width - Old);
  return Bits.is_numeral() ? Result.simplify() : Result;
}

Term choose(const z3::expr &Test, const Term &Then, const Term &Else) {
  if (Test.is_true() || Test.is_false())
    return Test.is_true() ? Then : Else;
  if (Then.Object.has_value() != Else.Object.has_value())
    return choose(Test, asPointer(Then), asPointer(Else));
  if (!z3::eq(Then.Bits.get_sort(), Else.Bits.get_sort())) {
    const uint64_t Size =
        std::max(widthOf(Then.Bits), widthOf(Else.Bits)) / CHAR_BIT;
    return choose(Test, asBytes(Then, Size), asBytes(Else, Size));
  }
  Term Chosen(choose(Test, Then.Bits, Else.Bits));
  for (auto [First, Second] : llvm::zip(Then.Fields, Else.Fields))
    Chosen.Fields.push_back(choose(Test, First, Second));
  if (const auto &Mask = Then.Unwritten ? Then.Unwritten : Else.Unwritten) {
    const z3::expr None = Test.ctx().bv_val(0, widthOf(*Mask));
    Chosen.Unwritten = choose(Test, Then.Unwritten.value_or(None),
                              Else.Unwritten.value_or(None));
  }
  if (!Then.Object || !Else.Object)
    return Chosen;
  Chosen.Object = choose(Test, *Then.Object, *Else.Object);
  Chosen.Targets = Then.Targets;
  for (ObjectId Target : Else.Targets)
    if (!llvm::is_contained(Chosen.Targets, Target))
      Chosen.Targets.push_back(Target);
  Chosen.Residue = std::min(Then.Residue, Else.Residue);
  Chosen.Stride =
      std::gcd(std::gcd(Then.Stride, Else.Stride),
               std::max(Then.Residue, Else.Residue) - Chosen.Residue);
  return Chosen;
}

Term advanced(Term Pointer, uint64_t Bytes) {
  Pointer.Bits =
      sum(Pointer.Bits, Pointer.Bits.ctx().bv_val(Bytes, OffsetBits));
  Pointer.Residue += Bytes;
  return Pointer;
}

z3::sort sortOf(const llvm::Type &Scalar, z3::context &Z3) {
  if (Scalar.isIntegerTy())
    return Scalar.isIntegerTy(1) ? Z3.bool_sort()
                                 : Z3.bv_sort(Scalar.getIntegerBitWidth());
  if (Scalar.isFloatTy())
    return Z3.fpa_sort<32>();
  if (Scalar.isDoubleTy())
    return Z3.fpa_sort<64>();
  throw Unsupported{Scalar.isVectorTy() ? "a vector type"
                                        : "long double, or a type like it"};
}

Term asBytes(const Term &Stored, uint64_t Size) {
  if (Stored.Object && !Stored.Targets.empty())
    throw Unsupported{"a pointer that is read as a number"};
  z3::expr Bits = Stored.Bits;
  if (Bits.is_fpa())
    Bits = z3::expr(Bits.ctx(), Z3_mk_fpa_to_ieee_bv(Bits.ctx(), Bits));
  Term Bytes(resized(Bits, Size * CHAR_BIT));
  Bytes.Unwritten = Stored.Unwritten;
  return Bytes;
}

Term asType(const Term &Stored, const llvm::Type &Scalar) {
  if (Scalar.isPointerTy())
    return asPointer(Stored);
  z3::context &Z3 = Stored.Bits.ctx();
  const z3::sort Wanted = sortOf(Scalar, Z3);
  if (!Stored.Object && z3::eq(Stored.Bits.get_sort(), Wanted))
    return Stored;
  Term Value =
      asBytes(Stored, (widthOf(Stored.Bits) + CHAR_BIT - 1) / CHAR_BIT);
  if (Wanted.is_fpa())
    Value.Bits = z3::expr(Z3, Z3_mk_fpa_to_fp_bv(Z3, Value.Bits, Wanted));
  else if (Wanted.is_bool())
    Value.Bits = equal(resized(Value.Bits, 1), Z3.bv_val(1, 1));
  else
    Value.Bits = resized(Value.Bits, Wanted.bv_size());
  return Value;
}

} // namespace relrepair::prove
