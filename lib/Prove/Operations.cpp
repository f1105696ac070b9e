#include "Operations.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/ConstantFold.h"
#include "llvm/IR/Constants.h"
#include "llvm/IR/IntrinsicInst.h"

using llvm::CmpInst;
using llvm::Instruction;

namespace relrepair::prove {
namespace {

z3::expr wrap(z3::context &Z3, Z3_ast Result) {
  Z3.check_error();
  return {Z3, Result};
}

z3::expr toNearest(z3::context &Z3) { return wrap(Z3, Z3_mk_fpa_rne(Z3)); }

z3::expr integerOperation(unsigned Opcode, const z3::expr &Left,
                          const z3::expr &Right) {
  switch (Opcode) {
  case Instruction::Add:
    return Left + Right;
  case Instruction::Sub:
    return Left - Right;
  case Instruction::Mul:
    return Left * Right;
  case Instruction::SDiv:
    return Left / Right;
  case Instruction::UDiv:
    return z3::udiv(Left, Right);
  case Instruction::SRem:
    return z3::srem(Left, Right);
  case Instruction::URem:
    return z3::urem(Left, Right);
  case Instruction::Shl:
    return z3::shl(Left, Right);
  case Instruction::LShr:
    return z3::lshr(Left, Right);
  case Instruction::AShr:
    return z3::ashr(Left, Right);
  case Instruction::And:
    return Left & Right;
  case Instruction::Or:
    return Left | Right;
  default:
    return Left ^ Right;
  }
}

z3::expr logicalOperation(unsigned Opcode, const z3::expr &Left,
                          const z3::expr &Right) {
  if (Opcode == Instruction::And || Opcode == Instruction::Or)
    return (Opcode == Instruction::And ? both : either)(Left, Right);
  if (Opcode != Instruction::Xor)
    throw Unsupported{"arithmetic on single bits"};
  return Right.is_true() ? negated(Left) : negated(equal(Left, Right));
}

z3::expr realOperation(unsigned Opcode, const z3::expr &Left,
                       const z3::expr &Right) {
  z3::context &Z3 = Left.ctx();
  auto *Make = Z3_mk_fpa_add;
  if (Opcode == Instruction::FSub)
    Make = Z3_mk_fpa_sub;
  else if (Opcode == Instruction::FMul)
    Make = Z3_mk_fpa_mul;
  else if (Opcode == Instruction::FDiv)
    Make = Z3_mk_fpa_div;
  else if (Opcode != Instruction::FAdd)
    throw Unsupported{"the remainder of reals"};
  return wrap(Z3, Make(Z3, toNearest(Z3), Left, Right));
}

/// The predicate's four bits say whether it holds for equal, greater, less and
/// unordered operands.
z3::expr compareReals(unsigned Predicate, const z3::expr &Left,
                      const z3::expr &Right) {
  z3::context &Z3 = Left.ctx();
  const z3::expr Cases[] = {wrap(Z3, Z3_mk_fpa_eq(Z3, Left, Right)),
                            wrap(Z3, Z3_mk_fpa_gt(Z3, Left, Right)),
                            wrap(Z3, Z3_mk_fpa_lt(Z3, Left, Right)),
                            wrap(Z3, Z3_mk_fpa_is_nan(Z3, Left)) ||
                                wrap(Z3, Z3_mk_fpa_is_nan(Z3, Right))};
  z3::expr Holds = Z3.bool_val(false);
  for (auto [Bit, Case] : llvm::enumerate(Cases))
    if (Predicate >> Bit & 1)
      Holds = either(Holds, Case);
  return Holds;
}

z3::expr convert(const Instruction &Cast, const Term &Operand) {
  const z3::expr &From = Operand.Bits;
  z3::context &Z3 = From.ctx();
  const z3::sort To = sortOf(*Cast.getType(), Z3);
  const unsigned Opcode = Cast.getOpcode();
  switch (Opcode) {
  case Instruction::ZExt:
  case Instruction::SExt:
    return resized(From, To.bv_size(), Opcode == Instruction::SExt);
  case Instruction::Trunc:
  case Instruction::BitCast:
    return asType(Operand, *Cast.getType()).Bits;
  case Instruction::FPExt:
  case Instruction::FPTrunc:
    return wrap(Z3, Z3_mk_fpa_to_fp_float(Z3, toNearest(Z3), From, To));
  case Instruction::SIToFP:
    return wrap(Z3, Z3_mk_fpa_to_fp_signed(Z3, toNearest(Z3), From, To));
  case Instruction::UIToFP:
    return wrap(Z3, Z3_mk_fpa_to_fp_unsigned(
                        Z3, toNearest(Z3),
                        From.is_bool() ? resized(From, 1) : From, To));
  case Instruction::FPToSI:
  case Instruction::FPToUI:
    return wrap(Z3, (Opcode == Instruction::FPToSI ? Z3_mk_fpa_to_sbv
                                                   : Z3_mk_fpa_to_ubv)(
                        Z3, wrap(Z3, Z3_mk_fpa_rtz(Z3)), From, To.bv_size()));
  default:
    throw Unsupported{"a conversion between a pointer and a number"};
  }
}

z3::expr computeBits(const Instruction &Operation,
                     llvm::ArrayRef<Term> Operands) {
  const z3::expr &Left = Operands[0].Bits;
  const z3::expr &Right = Operands.back().Bits;
  const unsigned Opcode = Operation.getOpcode();
  if (Operation.isCast())
    return convert(Operation, Operands[0]);
  if (const auto *Comparison = llvm::dyn_cast<CmpInst>(&Operation))
    return (Left.is_fpa() ? compareReals : compareIntegers)(
        Comparison->getPredicate(), Left, Right);
  if (Opcode == Instruction::FNeg)
    return wrap(Left.ctx(), Z3_mk_fpa_neg(Left.ctx(), Left));
  if (!Operation.isBinaryOp())
    throw Unsupported{std::string("the operation '") +
                      Operation.getOpcodeName() + "'"};
  if (Left.is_bool())
    return logicalOperation(Opcode, Left, Right);
  return (Left.is_fpa() ? realOperation : integerOperation)(Opcode, Left,
                                                            Right);
}

z3::expr countBits(llvm::Intrinsic::ID Which, const z3::expr &Bits) {
  z3::context &Z3 = Bits.ctx();
  const unsigned Width = Bits.get_sort().bv_size();
  const bool CountsOnes = Which == llvm::Intrinsic::ctpop;
  z3::expr Count = Z3.bv_val(CountsOnes ? 0 : Width, Width);
  for (unsigned Step = 0; Step < Width; ++Step) {
    const unsigned Bit =
        Which == llvm::Intrinsic::cttz ? Width - 1 - Step : Step;
    Count = CountsOnes ? Count + resized(Bits.extract(Bit, Bit), Width)
                       : z3::ite(Bits.extract(Bit, Bit) == 1,
                                 Z3.bv_val(Width - 1 - Step, Width), Count);
  }
  return Count;
}

z3::expr intrinsicBits(const llvm::IntrinsicInst &Call,
                       llvm::ArrayRef<Term> Operands) {
  namespace Intrinsic = llvm::Intrinsic;
  const z3::expr &First = Operands[0].Bits;
  z3::context &Z3 = First.ctx();
  auto Rounded = [&](Z3_ast (*Mode)(Z3_context)) {
    return wrap(Z3, Z3_mk_fpa_round_to_integral(Z3, wrap(Z3, Mode(Z3)), First));
  };
  switch (Call.getIntrinsicID()) {
  case Intrinsic::expect:
    return First;
  case Intrinsic::is_constant:
    return Z3.bool_val(false);
  case Intrinsic::abs:
    return z3::ite(First < 0, -First, First);
  case Intrinsic::ctpop:
  case Intrinsic::ctlz:
  case Intrinsic::cttz:
    return countBits(Call.getIntrinsicID(), First);
  case Intrinsic::bswap: {
    z3::expr Swapped = First.extract(CHAR_BIT - 1, 0);
    for (unsigned Bit = CHAR_BIT; Bit < First.get_sort().bv_size();
         Bit += CHAR_BIT)
      Swapped = z3::concat(Swapped, First.extract(Bit + CHAR_BIT - 1, Bit));
    return Swapped;
  }
  case Intrinsic::fabs:
    return wrap(Z3, Z3_mk_fpa_abs(Z3, First));
  case Intrinsic::floor:
    return Rounded(Z3_mk_fpa_rtn);
  case Intrinsic::ceil:
    return Rounded(Z3_mk_fpa_rtp);
  case Intrinsic::trunc:
    return Rounded(Z3_mk_fpa_rtz);
  case Intrinsic::round:
    return Rounded(Z3_mk_fpa_rna);
  case Intrinsic::sqrt:
    return wrap(Z3, Z3_mk_fpa_sqrt(Z3, toNearest(Z3), First));
  default:
    throw Unsupported{"the built-in '" +
                      Call.getCalledFunction()->getName().str() + "'"};
  }
}

/// Z3 folds an operation on constants only when it is asked to.
Term foldedIfConstant(const z3::expr &Result, llvm::ArrayRef<Term> Operands) {
  const bool IsConstant = llvm::all_of(Operands, [](const Term &Operand) {
    return Operand.Bits.is_numeral() || constantOf(Operand.Bits);
  });
  return Term(IsConstant && Result.num_args() > 0 ? Result.simplify() : Result);
}

/// Most of what a program computes does not depend on the draws, and LLVM does
/// that far faster than Z3.
std::optional<Term> computeConstant(const Instruction &Operation,
                                    llvm::ArrayRef<Term> Operands) {
  if (!Operation.getOperand(0)->getType()->isIntegerTy() ||
      Operands.size() != 2)
    return std::nullopt;
  const std::optional<uint64_t> Left = constantOf(Operands[0].Bits);
  const std::optional<uint64_t> Right = constantOf(Operands[1].Bits);
  if (!Left || !Right)
    return std::nullopt;
  llvm::Type *Kind = Operation.getOperand(0)->getType();
  llvm::Constant *First = llvm::ConstantInt::get(Kind, *Left);
  llvm::Constant *Second = llvm::ConstantInt::get(Kind, *Right);
  const auto *Comparison = llvm::dyn_cast<CmpInst>(&Operation);
  const auto *Result = llvm::dyn_cast_or_null<llvm::ConstantInt>(
      Comparison ? llvm::ConstantFoldCompareInstruction(
                       Comparison->getPredicate(), First, Second)
                 : llvm::ConstantFoldBinaryInstruction(Operation.getOpcode(),
                                                       First, Second));
  return Result ? std::optional(numberOf(*Result, Operands[0].Bits.ctx()))
                : std::nullopt;
}

} // namespace

Term numberOf(const llvm::Constant &Number, z3::context &Z3) {
  const z3::sort Sort = sortOf(*Number.getType(), Z3);
  const auto *Real = llvm::dyn_cast<llvm::ConstantFP>(&Number);
  const llvm::APInt Bits =
      Real ? Real->getValueAPF().bitcastToAPInt()
           : llvm::cast<llvm::ConstantInt>(Number).getValue();
  if (Sort.is_bool())
    return Term(Z3.bool_val(Bits.isOne()));
  const z3::expr Value =
      Bits.getBitWidth() <= 64
          ? Z3.bv_val(Bits.getZExtValue(), Bits.getBitWidth())
          : Z3.bv_val(llvm::toString(Bits, 10, false).c_str(),
                      Bits.getBitWidth());
  return Term(Real ? asType(Term(Value), *Number.getType()).Bits.simplify()
                   : Value);
}

z3::expr compareIntegers(unsigned Predicate, const z3::expr &Left,
                         const z3::expr &Right) {
  const auto Which = static_cast<CmpInst::Predicate>(Predicate);
  if (Which == CmpInst::ICMP_EQ || Which == CmpInst::ICMP_NE)
    return Which == CmpInst::ICMP_EQ ? equal(Left, Right)
                                     : negated(equal(Left, Right));
  if (Left.is_bool())
    return compareIntegers(Predicate, resized(Left, 1), resized(Right, 1));
  const unsigned Width = Left.get_sort().bv_size();
  if (const auto First = constantOf(Left), Second = constantOf(Right);
      First && Second)
    return Left.ctx().bool_val(llvm::ICmpInst::compare(
        llvm::APInt(Width, *First), llvm::APInt(Width, *Second), Which));
  auto Less = [&](const z3::expr &Lower, const z3::expr &Higher) {
    return CmpInst::isSigned(Which) ? Lower < Higher : z3::ult(Lower, Higher);
  };
  if (llvm::ICmpInst::isLT(Which) || llvm::ICmpInst::isGE(Which))
    return llvm::ICmpInst::isLT(Which) ? Less(Left, Right) : !Less(Left, Right);
  return llvm::ICmpInst::isGT(Which) ? Less(Right, Left) : !Less(Right, Left);
}

Term compute(const Instruction &Operation, llvm::ArrayRef<Term> Operands) {
  if (llvm::isa<llvm::SelectInst>(Operation))
    return choose(Operands[0].Bits, Operands[1], Operands[2]);
  if (Operation.isBinaryOp() || llvm::isa<CmpInst>(Operation))
    if (std::optional<Term> Known = computeConstant(Operation, Operands))
      return *Known;
  if (Operands.empty())
    throw Unsupported{std::string("the operation '") +
                      Operation.getOpcodeName() + "'"};
  return foldedIfConstant(computeBits(Operation, Operands), Operands);
}

Term computeIntrinsic(const llvm::IntrinsicInst &Call,
                      llvm::ArrayRef<Term> Operands) {
  if (Operands.empty())
    throw Unsupported{"the built-in '" +
                      Call.getCalledFunction()->getName().str() + "'"};
  const auto *Checked = llvm::dyn_cast<llvm::WithOverflowInst>(&Call);
  if (!Checked)
    return foldedIfConstant(intrinsicBits(Call, Operands), Operands);
  const z3::expr &Left = Operands[0].Bits;
  const z3::expr &Right = Operands[1].Bits;
  const unsigned Opcode = Checked->getBinaryOp();
  const unsigned Width = Left.get_sort().bv_size();
  auto Widened = [&](const z3::expr &Bits) {
    return resized(Bits, Opcode == Instruction::Mul ? 2 * Width : Width + 1,
                   Checked->isSigned());
  };
  const z3::expr Exact =
      integerOperation(Opcode, Widened(Left), Widened(Right));
  Term Pair(Left.ctx().bool_val(false));
  Pair.Fields = {
      foldedIfConstant(integerOperation(Opcode, Left, Right), Operands),
      foldedIfConstant(Exact != Widened(resized(Exact, Width)), Operands)};
  return Pair;
}

} // namespace relrepair::prove
