// Finds reads of uninitialised values, cheaply enough for every run.
//
// Fresh memory is filled with a poison byte, and a scalar of four or eight
// bytes that is all poison counts as uninitialised. Smaller locals would hit
// that value by chance, so they get a flag instead.
#include "Instrument.h"
#include "Tuning.h"
#include "relrepair/Build/IntermediateCode.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace relrepair {
namespace {

bool isOnlyLoadedAndStored(const AllocaInst &Local) {
  return all_of(Local.users(), [&](const User *Use) {
    const auto *Store = dyn_cast<StoreInst>(Use);
    return isa<LoadInst>(Use) ||
           (Store && Store->getValueOperand() != &Local) ||
           cast<Instruction>(Use)->isLifetimeStartOrEnd();
  });
}

class UninitializedChecker {
public:
  UninitializedChecker(Function &Code, PlaceFinder &Places, bool IsSchema)
      : Code(Code), Places(Places), IsSchema(IsSchema),
        Builder(Code.getContext()) {}
  void run();

private:
  Value *loadFill(llvm::Type *ValueType);
  void poison(Instruction &Clear);
  void poisonResult();
  void addFlag(AllocaInst &Local, Instruction &Clear);
  void check(LoadInst &Load, Value *Bits);
  bool mayHoldPoison(const Value &Address) const;

  Function &Code;
  PlaceFinder &Places;
  bool IsSchema;
  IRBuilder<> Builder;
  SmallPtrSet<const Value *, 16> Poisoned;
};

/// The fill comes from the runtime, so that a run can be repeated with another.
Value *UninitializedChecker::loadFill(llvm::Type *ValueType) {
  LoadInst *Load = Builder.CreateLoad(
      ValueType,
      Code.getParent()->getOrInsertGlobal("__rr_fill", Builder.getInt64Ty()));
  Load->setNoSanitizeMetadata();
  return Load;
}

void UninitializedChecker::poison(Instruction &Clear) {
  Builder.SetInsertPoint(&Clear);
  if (auto *Memset = dyn_cast<MemSetInst>(&Clear)) {
    Memset->setValue(loadFill(Builder.getInt8Ty()));
    Value *Length = Memset->getLength();
    if (Value *Cap =
            ConstantInt::get(Length->getType(), tuning::SchemaPoisonBytes);
        IsSchema)
      Memset->setLength(Builder.CreateSelect(Builder.CreateICmpULT(Length, Cap),
                                             Length, Cap));
    Poisoned.insert(Memset->getDest());
    return;
  }
  auto *Store = dyn_cast<StoreInst>(&Clear);
  llvm::Type *Stored = Store ? Store->getValueOperand()->getType() : nullptr;
  if (!Store || Code.getDataLayout().getTypeStoreSize(Stored) > 8 ||
      !Stored->isSingleValueType())
    return;
  Store->setOperand(0, loadFill(Stored));
  Poisoned.insert(Store->getPointerOperand());
  auto *Local = dyn_cast<AllocaInst>(Store->getPointerOperand());
  if (Local && Stored->isIntegerTy() && Stored->getIntegerBitWidth() < 32 &&
      Places.isUsers(Code) && isOnlyLoadedAndStored(*Local))
    addFlag(*Local, Clear);
}

/// Gives a small local a 32-bit flag, which holds poison until it is written.
void UninitializedChecker::addFlag(AllocaInst &Local, Instruction &Clear) {
  Builder.SetInsertPoint(&Local);
  AllocaInst *Flag = Builder.CreateAlloca(Builder.getInt32Ty());
  for (User *Use : Local.users()) {
    auto *Access = cast<Instruction>(Use);
    Builder.SetInsertPoint(Access);
    if (auto *Load = dyn_cast<LoadInst>(Access))
      check(*Load, Builder.CreateLoad(Builder.getInt32Ty(), Flag));
    else if (isa<StoreInst>(Access))
      Builder.CreateStore(Access == &Clear ? loadFill(Builder.getInt32Ty())
                                           : Builder.getInt32(0),
                          Flag);
  }
}

/// A C function that falls off its end would return what the stack held.
void UninitializedChecker::poisonResult() {
  auto *Result = dyn_cast<AllocaInst>(&Code.getEntryBlock().front());
  if (!Result || Result->getName() != "retval")
    return;
  llvm::Type *Returned = Result->getAllocatedType();
  if (!Returned->isSingleValueType() ||
      Code.getDataLayout().getTypeStoreSize(Returned) > 8)
    return;
  BasicBlock &Entry = Code.getEntryBlock();
  Builder.SetInsertPoint(&Entry, Entry.getFirstNonPHIOrDbgOrAlloca());
  Builder.CreateStore(loadFill(Returned), Result);
}

void UninitializedChecker::check(LoadInst &Load, Value *Bits) {
  llvm::Type *Width = Bits->getType();
  FunctionCallee Read = Code.getParent()->getOrInsertFunction(
      Width->isIntegerTy(32) ? "__rr_read32" : "__rr_read64",
      Builder.getVoidTy(), Width, Builder.getInt32Ty());
  protocol::Place Where = Places.placeOf(Load, protocol::Fault::Uninitialized);
  Builder.CreateCall(Read, {Bits, Builder.getInt32(Where.Bits)});
}

bool UninitializedChecker::mayHoldPoison(const Value &Address) const {
  const Value *Base = Address.stripInBoundsOffsets();
  if (isa<AllocaInst>(Base))
    return Poisoned.contains(Base);
  return !isa<GlobalValue>(Base) && !isa<Constant>(Base);
}

void UninitializedChecker::run() {
  std::vector<Instruction *> Clears;
  std::vector<LoadInst *> Loads;
  for (Instruction &Current : instructions(Code))
    if (auto *Load = dyn_cast<LoadInst>(&Current))
      Loads.push_back(Load);
    else if (isAutoInit(Current))
      Clears.push_back(&Current);
  for (Instruction *Clear : Clears)
    poison(*Clear);
  if (!Places.isUsers(Code))
    return;
  poisonResult();
  for (LoadInst *Load : Loads) {
    uint64_t Size = Code.getDataLayout().getTypeSizeInBits(Load->getType());
    if ((Size != 32 && Size != 64) || Load->getType()->isVectorTy() ||
        !Load->getType()->isSingleValueType() ||
        !mayHoldPoison(*Load->getPointerOperand()) || !isRead(*Load))
      continue;
    Builder.SetInsertPoint(Load->getNextNode());
    check(*Load, Builder.CreateBitOrPointerCast(Load, Builder.getIntNTy(Size)));
  }
}

} // namespace

bool isAutoInit(const Instruction &Code) {
  const MDNode *Notes = Code.getMetadata(LLVMContext::MD_annotation);
  return Notes && any_of(Notes->operands(), [](const MDOperand &Note) {
           return Note.equalsStr("auto-init");
         });
}

bool isRead(const LoadInst &Load) {
  StringRef From = Load.getPointerOperand()->getName();
  if (Load.getName().starts_with("bf.") || From.starts_with("retval") ||
      From.contains("coerce") || Load.hasMetadata(LLVMContext::MD_nosanitize))
    return false;
  const Value *Address = Load.getPointerOperand();
  if (const auto *Local = dyn_cast<AllocaInst>(Address))
    return !Local->getAllocatedType()->isStructTy();
  const auto *Part = dyn_cast<GetElementPtrInst>(Address);
  const auto *Whole =
      Part ? dyn_cast<StructType>(Part->getSourceElementType()) : nullptr;
  return !Whole || !Whole->isLiteral();
}

void checkUninitialized(Function &Code, PlaceFinder &Places, bool IsSchema) {
  UninitializedChecker(Code, Places, IsSchema).run();
}

} // namespace relrepair
