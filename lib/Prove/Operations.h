// The instructions and intrinsics that only compute a value.
#ifndef RELREPAIR_LIB_PROVE_OPERATIONS_H
#define RELREPAIR_LIB_PROVE_OPERATIONS_H

#include "Term.h"
#include "llvm/IR/Instruction.h"

namespace llvm {
class Constant;
class IntrinsicInst;
} // namespace llvm

namespace relrepair::prove {

/// The value of an integer or a float.
Term numberOf(const llvm::Constant &Number, z3::context &Z3);

/// The result of an arithmetic operation, a comparison, a cast or a selection.
/// No operand may be a pointer, except those of a selection.
Term compute(const llvm::Instruction &Operation, llvm::ArrayRef<Term> Operands);
Term computeIntrinsic(const llvm::IntrinsicInst &Call,
                      llvm::ArrayRef<Term> Operands);
z3::expr compareIntegers(unsigned Predicate, const z3::expr &Left,
                         const z3::expr &Right);

} // namespace relrepair::prove

#endif
