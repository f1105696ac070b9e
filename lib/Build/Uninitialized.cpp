// Finds reads of uninitialised values, cheaply enough for every run.
//
// Fresh memory is filled with a poison byte, and a scalar of four or eight
// bytes that is all poison counts as uninitialised. Smaller locals would hit
// that value by chance, so they get a flag instead.
#include "Instrument.h"
#include "llvm/IR/IRBuilder.h"
#include "llvm/IR/InstIterator.h"
#include "llvm/IR/IntrinsicInst.h"
#include "llvm/IR/Module.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr uint64_t HastyBytes = 64 << 10;

bool isAutoInit(const Instruction &At) {
  const MDNode *Notes = At.getMetadata(LLVMContext::MD_annotation);
  return Notes && any_of(Notes->operands(), [](const MDOperand &Note) {
           return Note.equalsStr("auto-init");
         });
}

bool isOnlyLoadedAndStored(const AllocaInst &Local) {
  return all_of(Local.users(), [&](const User *Use) {
    const auto *Store = dyn_cast<StoreInst>(Use);
    return isa<LoadInst>(Use) ||
           (Store && Store->getValueOperand() != &Local) ||
           cast<Instruction>(Use)->isLifetimeStartOrEnd();
  });
}

/// Clang loads a small struct as an integer to pass it on, unread.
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

class Checker {
public:
  Checker(Function &Code, PlaceFinder &Places, bool Hasty)
      : Code(Code), Places(Places), Hasty(Hasty), Builder(Code.getContext()) {}
  void run();

private:
  Value *fill(llvm::Type *As);
  void poison(Instruction &Clear);
  void poisonResult();
  void flag(AllocaInst &Local, Instruction &Clear);
  void check(LoadInst &Load, Value *Bits);
  bool mayHoldPoison(const Value &Address) const;

  Function &Code;
  PlaceFinder &Places;
  bool Hasty;
  IRBuilder<> Builder;
  SmallPtrSet<const Value *, 16> Poisoned;
};

/// The fill is the runtime's, so that a run can be repeated with another.
Value *Checker::fill(llvm::Type *As) {
  LoadInst *Load = Builder.CreateLoad(
      As,
      Code.getParent()->getOrInsertGlobal("__rr_fill", Builder.getInt64Ty()));
  Load->setNoSanitizeMetadata();
  return Load;
}

void Checker::poison(Instruction &Clear) {
  Builder.SetInsertPoint(&Clear);
  if (auto *Memset = dyn_cast<MemSetInst>(&Clear)) {
    Memset->setValue(fill(Builder.getInt8Ty()));
    Value *Length = Memset->getLength();
    if (Value *Most = ConstantInt::get(Length->getType(), HastyBytes); Hasty)
      Memset->setLength(Builder.CreateSelect(
          Builder.CreateICmpULT(Length, Most), Length, Most));
    Poisoned.insert(Memset->getDest());
    return;
  }
  auto *Store = dyn_cast<StoreInst>(&Clear);
  llvm::Type *Stored = Store ? Store->getValueOperand()->getType() : nullptr;
  if (!Store || Code.getDataLayout().getTypeStoreSize(Stored) > 8 ||
      !Stored->isSingleValueType())
    return;
  Store->setOperand(0, fill(Stored));
  Poisoned.insert(Store->getPointerOperand());
  auto *Local = dyn_cast<AllocaInst>(Store->getPointerOperand());
  if (Local && Stored->isIntegerTy() && Stored->getIntegerBitWidth() < 32 &&
      Places.isUsers(Code) && isOnlyLoadedAndStored(*Local))
    flag(*Local, Clear);
}

void Checker::flag(AllocaInst &Local, Instruction &Clear) {
  Builder.SetInsertPoint(&Local);
  AllocaInst *Flag = Builder.CreateAlloca(Builder.getInt32Ty());
  for (User *Use : Local.users()) {
    auto *At = cast<Instruction>(Use);
    Builder.SetInsertPoint(At);
    if (auto *Load = dyn_cast<LoadInst>(At))
      check(*Load, Builder.CreateLoad(Builder.getInt32Ty(), Flag));
    else if (isa<StoreInst>(At))
      Builder.CreateStore(At == &Clear ? fill(Builder.getInt32Ty())
                                       : Builder.getInt32(0),
                          Flag);
  }
}

/// A C function that falls off its end would return what the stack held.
void Checker::poisonResult() {
  auto *Result = dyn_cast<AllocaInst>(&Code.getEntryBlock().front());
  if (!Result || Result->getName() != "retval")
    return;
  llvm::Type *Returned = Result->getAllocatedType();
  if (!Returned->isSingleValueType() ||
      Code.getDataLayout().getTypeStoreSize(Returned) > 8)
    return;
  BasicBlock &Entry = Code.getEntryBlock();
  Builder.SetInsertPoint(&Entry, Entry.getFirstNonPHIOrDbgOrAlloca());
  Builder.CreateStore(fill(Returned), Result);
}

void Checker::check(LoadInst &Load, Value *Bits) {
  llvm::Type *Width = Bits->getType();
  FunctionCallee Read = Code.getParent()->getOrInsertFunction(
      Width->isIntegerTy(32) ? "__rr_read32" : "__rr_read64",
      Builder.getVoidTy(), Width, Builder.getInt32Ty());
  protocol::Place Here = Places.placeOf(Load, protocol::Fault::Uninitialized);
  Builder.CreateCall(Read, {Bits, Builder.getInt32(Here.Bits)});
}

bool Checker::mayHoldPoison(const Value &Address) const {
  const Value *Base = Address.stripInBoundsOffsets();
  if (isa<AllocaInst>(Base))
    return Poisoned.contains(Base);
  return !isa<GlobalValue>(Base) && !isa<Constant>(Base);
}

void Checker::run() {
  std::vector<Instruction *> Clears;
  std::vector<LoadInst *> Loads;
  for (Instruction &Next : instructions(Code))
    if (auto *Load = dyn_cast<LoadInst>(&Next))
      Loads.push_back(Load);
    else if (isAutoInit(Next))
      Clears.push_back(&Next);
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

void checkUninitialized(Function &Code, PlaceFinder &Places, bool Hasty) {
  Checker(Code, Places, Hasty).run();
}

} // namespace relrepair
