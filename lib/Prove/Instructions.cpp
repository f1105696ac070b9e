// The symbolic executor's operands, and its instructions that do not branch.
#include "Operations.h"
#include "SymbolicExecutor.h"
#include "relrepair/Build/IntermediateCode.h"
#include "llvm/IR/GetElementPtrTypeIterator.h"
#include <numeric>

using namespace llvm;

namespace relrepair::prove {

Term SymbolicExecutor::valueOf(const Value &Operand, const Path &Current) {
  if (const auto *Access = dyn_cast<GEPOperator>(&Operand);
      Access && isa<Constant>(Operand))
    return addressOf(*Access, Current);
  if (const auto *Fixed = dyn_cast<Constant>(&Operand))
    return constantTerm(*Fixed);
  const auto Known = Current.Registers.find(&Operand);
  if (Known == Current.Registers.end())
    throw Unsupported{"the address of a label, or inline assembly"};
  return Known->second;
}

uint64_t SymbolicExecutor::concreteValueOf(const Value &Operand,
                                           const Path &Current, bool IsSize) {
  const Term Whole = valueOf(Operand, Current);
  if (std::optional<uint64_t> Known =
          constantOf(Whole.Object.value_or(Whole.Bits)))
    return *Known;
  throw NeedsCases{&Operand, IsSize};
}

Term SymbolicExecutor::constantTerm(const Constant &Constant) {
  if (const auto *Alias = dyn_cast<GlobalAlias>(&Constant))
    return constantTerm(*Alias->getAliasee());
  if (const auto *Global = dyn_cast<GlobalValue>(&Constant))
    return Term::pointer(Z3, objectOf(*Global));
  if (isa<ConstantPointerNull>(Constant))
    return Term::pointer(Z3, 0);
  if (isa<ConstantInt, ConstantFP>(Constant))
    return numberOf(Constant, Z3);
  if (const auto *Access = dyn_cast<GEPOperator>(&Constant))
    return addressOf(*Access, Path());
  if (Constant.getType()->isAggregateType()) {
    Term Whole(Z3.bool_val(false));
    for (unsigned Index = 0; Constant.getAggregateElement(Index); ++Index)
      Whole.Fields.push_back(
          constantTerm(*Constant.getAggregateElement(Index)));
    return Whole;
  }
  if (!isa<UndefValue>(Constant))
    throw Unsupported{"a constant that is computed from an address"};
  const uint64_t Size = Layout.getTypeStoreSize(Constant.getType());
  return asType(
      MemoryObject(Z3, Size, MemoryObject::Stack, false).read(0, Size),
      *Constant.getType());
}

void SymbolicExecutor::initialize(MemoryObject &Object, uint64_t Offset,
                                  const Constant &Value) {
  llvm::Type *Kind = Value.getType();
  if (Value.isNullValue() || isa<UndefValue>(Value))
    return;
  if (!Kind->isAggregateType()) {
    Object.write(Offset, Layout.getTypeStoreSize(Kind), constantTerm(Value));
    return;
  }
  auto *Record = dyn_cast<StructType>(Kind);
  for (unsigned Index = 0; Value.getAggregateElement(Index); ++Index)
    initialize(
        Object,
        Offset +
            (Record
                 ? Layout.getStructLayout(Record)->getElementOffset(Index)
                 : Index * Layout.getTypeAllocSize(Kind->getArrayElementType()))
                .getFixedValue(),
        *Value.getAggregateElement(Index));
}

ObjectId SymbolicExecutor::objectOf(const GlobalValue &Global) {
  if (const ObjectId Known = Globals.lookup(&Global))
    return Known;
  const ObjectId Id = Globals[&Global] = ++LastObject;
  if (isa<Function>(Global))
    Functions[Id] = Code.getFunction(Global.getName());
  const auto *Variable = dyn_cast<GlobalVariable>(&Global);
  // What is not in InitialMemory can be pointed at, but not read.
  if (!Variable || !Variable->hasInitializer())
    return Id;
  auto Object = std::make_shared<MemoryObject>(
      Z3, Layout.getTypeAllocSize(Variable->getValueType()),
      Variable->isConstant() ? MemoryObject::Constant : MemoryObject::Global,
      true);
  initialize(*Object, 0, *Variable->getInitializer());
  InitialMemory[Id] = std::move(Object);
  return Id;
}

Term SymbolicExecutor::addressOf(const GEPOperator &Access,
                                 const Path &Current) {
  Term Pointer = valueOf(*Access.getPointerOperand(), Current);
  Pointer.Unwritten.reset();
  for (auto Step = gep_type_begin(Access); Step != gep_type_end(Access);
       ++Step) {
    const z3::expr Index =
        resized(valueOf(*Step.getOperand(), Current).Bits, OffsetBits, true);
    const std::optional<uint64_t> Known = constantOf(Index);
    StructType *Record = Step.getStructTypeOrNull();
    const uint64_t Size =
        Record ? 0
               : Layout.getTypeAllocSize(Step.getIndexedType()).getFixedValue();
    if (Known) {
      const uint64_t Bytes = Record ? Layout.getStructLayout(Record)
                                          ->getElementOffset(*Known)
                                          .getFixedValue()
                                    : *Known * Size;
      Pointer = advanced(Pointer, Bytes);
    } else {
      Pointer.Bits = sum(Pointer.Bits, Index * Z3.bv_val(Size, OffsetBits));
      Pointer.Stride = std::gcd(Pointer.Stride, Size);
    }
  }
  return Pointer;
}

/// Real addresses are not modelled, so only pointers into one object have an
/// order or a distance.
static z3::expr sameObject(const Term &Left, const Term &Right) {
  if (!Left.Object || !Right.Object)
    throw Unsupported{"a pointer that is computed as a number"};
  return equal(*Left.Object, *Right.Object);
}

Term SymbolicExecutor::comparePointers(const ICmpInst &Comparison,
                                       Path &Current) {
  const Term Left = valueOf(*Comparison.getOperand(0), Current);
  const Term Right = valueOf(*Comparison.getOperand(1), Current);
  const z3::expr Same = sameObject(Left, Right);
  if (Comparison.isEquality()) {
    const z3::expr Equal = both(Same, equal(Left.Bits, Right.Bits));
    return Term(Comparison.getPredicate() == CmpInst::ICMP_EQ ? Equal
                                                              : negated(Equal));
  }
  endIf(negated(Same), Ending::Unsupported, Current,
        "the solver does not model the order of two objects, at " + place());
  // A pointer just before its object has a negative offset.
  return Term(
      compareIntegers(Comparison.getSignedPredicate(), Left.Bits, Right.Bits));
}

Term SymbolicExecutor::subtractPointers(const Instruction &Difference,
                                        Path &Current) {
  auto Side = [&](unsigned Index) {
    return valueOf(*cast<PtrToIntOperator>(Difference.getOperand(Index))
                        ->getPointerOperand(),
                   Current);
  };
  const Term Left = Side(0);
  const Term Right = Side(1);
  endIf(negated(sameObject(Left, Right)), Ending::Unsupported, Current,
        "the solver does not model the distance of two objects, at " + place());
  return compute(Difference, {Term(Left.Bits), Term(Right.Bits)});
}

static bool isPointerDifference(const Value *Operation) {
  const auto *Difference = dyn_cast<Instruction>(Operation);
  return Difference && Difference->getOpcode() == Instruction::Sub &&
         all_of(Difference->operands(), [](const Use &Side) {
           return isa<PtrToIntOperator>(Side.get());
         });
}

static z3::expr trapsInDivision(const Instruction &Division,
                                ArrayRef<Term> Operands) {
  const z3::expr &Divisor = Operands[1].Bits;
  z3::context &Z3 = Divisor.ctx();
  llvm::Type *Kind = Division.getType();
  z3::expr IsZero =
      equal(Divisor, numberOf(*ConstantInt::get(Kind, 0), Z3).Bits);
  if (Division.getOpcode() == Instruction::UDiv ||
      Division.getOpcode() == Instruction::URem)
    return IsZero;
  const APInt Least = APInt::getSignedMinValue(Kind->getIntegerBitWidth());
  return either(
      IsZero,
      both(equal(Divisor, numberOf(*Constant::getAllOnesValue(Kind), Z3).Bits),
           equal(Operands[0].Bits,
                 numberOf(*ConstantInt::get(Kind, Least), Z3).Bits)));
}

std::optional<Term> SymbolicExecutor::execute(const Instruction &Operation,
                                              Path &Current) {
  if (const auto *Local = dyn_cast<AllocaInst>(&Operation))
    return allocate(Layout.getTypeAllocSize(Local->getAllocatedType()) *
                        concreteValueOf(*Local->getArraySize(), Current, true),
                    MemoryObject::Stack, false, Current);
  if (const auto *Load = dyn_cast<LoadInst>(&Operation)) {
    Term Value = load(valueOf(*Load->getPointerOperand(), Current),
                      *Load->getType(), Current);
    failIfUnwritten(*Load, Value, Current);
    return Value;
  }
  if (const auto *Store = dyn_cast<StoreInst>(&Operation)) {
    llvm::Type &Stored = *Store->getValueOperand()->getType();
    store(valueOf(*Store->getPointerOperand(), Current), Stored,
          isAutoInit(Operation) ? constantTerm(*UndefValue::get(&Stored))
                                : valueOf(*Store->getValueOperand(), Current),
          Current);
    return std::nullopt;
  }
  if (const auto *Access = dyn_cast<GEPOperator>(&Operation))
    return addressOf(*Access, Current);
  if (isa<ICmpInst>(Operation) &&
      Operation.getOperand(0)->getType()->isPointerTy())
    return comparePointers(cast<ICmpInst>(Operation), Current);
  if (isPointerDifference(&Operation))
    return subtractPointers(Operation, Current);
  if (isa<PtrToIntInst>(Operation) &&
      all_of(Operation.users(), isPointerDifference))
    return std::nullopt;
  if (isa<IntToPtrInst, PtrToIntInst>(Operation))
    throw Unsupported{"a conversion between a pointer and a number"};

  std::vector<Term> Operands;
  for (const Use &Operand : Operation.operands())
    Operands.push_back(valueOf(*Operand, Current));
  if (const auto *Extract = dyn_cast<ExtractValueInst>(&Operation)) {
    const Term *Part = Operands.data();
    for (unsigned Index : Extract->indices())
      Part = &Part->Fields.at(Index);
    return *Part;
  }
  if (const auto *Insert = dyn_cast<InsertValueInst>(&Operation)) {
    Term *Part = Operands.data();
    for (unsigned Index : Insert->indices())
      Part = &Part->Fields.at(Index);
    *Part = Operands[1];
    return Operands[0];
  }
  if (Operation.isIntDivRem())
    endIf(trapsInDivision(Operation, Operands), Ending::Failed, Current);
  return compute(Operation, Operands);
}

} // namespace relrepair::prove
