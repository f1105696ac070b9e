// The symbolic executor's reads and writes of memory.
#include "Operations.h"
#include "SymbolicExecutor.h"
#include "Tuning.h"
#include "relrepair/Build/IntermediateCode.h"
#include "llvm/IR/DebugInfoMetadata.h"
#include <numeric>

using namespace llvm;

namespace relrepair::prove {

const MemoryObject *SymbolicExecutor::find(ObjectId Id,
                                           const Path &Current) const {
  for (const auto *Objects : {&Current.Memory, &InitialMemory})
    if (const auto Found = Objects->find(Id); Found != Objects->end())
      return Found->second.get();
  return nullptr;
}

Term SymbolicExecutor::allocate(uint64_t Size, MemoryObject::Storage Kind,
                                bool IsZeroed, Path &Current) {
  // A real run may or may not get that much.
  if (Size > (Kind == MemoryObject::Stack ? tuning::MaxStackObjectBytes
                                          : tuning::MaxHeapObjectBytes))
    throw Unsupported{"an allocation of that size"};
  Current.Memory[++LastObject] =
      std::make_shared<MemoryObject>(Z3, Size, Kind, IsZeroed);
  if (Kind == MemoryObject::Stack)
    Current.Locals.push_back(LastObject);
  return Term::pointer(Z3, LastObject);
}

std::vector<SymbolicExecutor::Location>
SymbolicExecutor::locate(const Term &Pointer, uint64_t Bytes, bool Writes,
                         Path &Current) {
  std::vector<Location> Found;
  z3::expr IsValid = Z3.bool_val(false);
  z3::expr IsListed = Z3.bool_val(false);
  const std::optional<uint64_t> Known = constantOf(Pointer.Bits);
  for (ObjectId Id : Pointer.Targets) {
    const z3::expr IsTarget = equal(Pointer.Object.value_or(Pointer.Bits),
                                    Z3.bv_val(Id, ObjectIdBits));
    const MemoryObject *Object = find(Id, Current);
    if (!Object && is_contained(make_second_range(Globals), Id))
      endIf(IsTarget, Ending::Unsupported, Current,
            "the solver does not model a library's variable, at " + place());
    if (!Object || Object->Size < Bytes || IsTarget.is_false() ||
        (Writes && Object->Kind == MemoryObject::Constant))
      continue;
    const uint64_t Last = Object->Size - Bytes;
    IsValid =
        either(IsValid, both(both(IsTarget, Object->IsAlive),
                             compareIntegers(CmpInst::ICMP_ULE, Pointer.Bits,
                                             Z3.bv_val(Last, OffsetBits))));
    const auto Stride =
        static_cast<int64_t>(std::max<uint64_t>(Pointer.Stride, 1));
    if (!Known && Last / Stride > tuning::MaxSelectedElements)
      throw Unsupported{"an unknown index into so large an array"};
    const uint64_t First = Known.value_or(
        (static_cast<int64_t>(Pointer.Residue) % Stride + Stride) % Stride);
    for (uint64_t Offset = First;
         Offset <= std::min(Last, Known.value_or(Last)); Offset += Stride) {
      Found.push_back(
          {both(IsTarget, equal(Pointer.Bits, Z3.bv_val(Offset, OffsetBits))),
           Id, Offset});
      IsListed = either(IsListed, Found.back().IsMeant);
    }
  }
  endIf(negated(IsValid), Ending::Failed, Current);
  endIf(negated(IsListed), Ending::Unsupported, Current,
        "the solver does not model an unaligned access, at " + place());
  return Found;
}

Term SymbolicExecutor::load(const Term &Pointer, llvm::Type &Loaded,
                            Path &Current) {
  if (auto *Record = dyn_cast<StructType>(&Loaded)) {
    Term Whole(Z3.bool_val(false));
    for (auto [Index, Field] : enumerate(Record->elements()))
      Whole.Fields.push_back(load(
          advanced(Pointer,
                   Layout.getStructLayout(Record)->getElementOffset(Index)),
          *Field, Current));
    return Whole;
  }
  const uint64_t Bytes = Layout.getTypeStoreSize(&Loaded);
  std::optional<Term> Value;
  for (const Location &Place : locate(Pointer, Bytes, false, Current)) {
    const Term Held =
        asType(find(Place.Object, Current)->read(Place.Offset, Bytes), Loaded);
    Value = Value ? choose(Place.IsMeant, Held, *Value) : Held;
  }
  return Value ? *Value : constantTerm(*UndefValue::get(&Loaded));
}

void SymbolicExecutor::store(const Term &Pointer, llvm::Type &Stored,
                             const Term &Value, Path &Current) {
  if (auto *Record = dyn_cast<StructType>(&Stored)) {
    for (auto [Index, Field, Part] :
         enumerate(Record->elements(), Value.Fields))
      store(advanced(Pointer,
                     Layout.getStructLayout(Record)->getElementOffset(Index)),
            *Field, Part, Current);
    return;
  }
  if (Stored.isArrayTy())
    throw Unsupported{"an array that is stored as one value"};
  const uint64_t Bytes = Layout.getTypeStoreSize(&Stored);
  const Term Written = Stored.isIntegerTy() ? asBytes(Value, Bytes) : Value;
  const std::vector<Location> Places = locate(Pointer, Bytes, true, Current);
  for (const Location &Place : Places) {
    MemoryObject &Object = Current.writable(Place.Object);
    Object.write(Place.Offset, Bytes,
                 Places.size() == 1 ? Written
                                    : choose(Place.IsMeant, Written,
                                             Object.read(Place.Offset, Bytes)));
  }
}

/// As in a run, a library may copy what was never written.
void SymbolicExecutor::failIfUnwritten(const LoadInst &Load, const Term &Value,
                                       Path &Current) {
  const DILocation *Where = Load.getDebugLoc();
  const DISubprogram *Source = Load.getFunction()->getSubprogram();
  if (Value.Unwritten && isRead(Load) && Where && Source &&
      !Source->isArtificial() &&
      !Where->getFilename().contains("/include/c++/"))
    endIf(negated(equal(*Value.Unwritten,
                        Z3.bv_val(0, Value.Unwritten->get_sort().bv_size()))),
          Ending::Failed, Current);
}

void SymbolicExecutor::fillBlock(const CallBase &Call, Path &Current) {
  const Term Target = valueOf(*Call.getArgOperand(0), Current);
  const uint64_t Bytes = concreteValueOf(*Call.getArgOperand(2), Current);
  if (Bytes == 0)
    return;
  const std::vector<Location> Places = locate(Target, Bytes, true, Current);
  if (isAutoInit(Call) && Places.size() == 1) {
    Current.writable(Places[0].Object).forget(Places[0].Offset, Bytes);
    return;
  }
  if (Places.empty())
    return;
  if (Bytes > tuning::MaxBlockBytes)
    throw Unsupported{"a memset of that size"};
  const Term Byte(
      resized(valueOf(*Call.getArgOperand(1), Current).Bits, CHAR_BIT));
  // Zeros are written a word at a time, as they may replace pointers.
  const uint64_t Word = constantOf(Byte.Bits) == 0 ? OffsetBits / CHAR_BIT : 1;
  for (uint64_t Done = 0; Done < Bytes; Done += Word) {
    const uint64_t Count = std::min(Word, Bytes - Done);
    store(advanced(Target, Done),
          *llvm::Type::getIntNTy(Code.getContext(), Count * CHAR_BIT),
          asBytes(Byte, Count), Current);
  }
}

void SymbolicExecutor::copyBlock(const Term &Target, const Term &Source,
                                 uint64_t Bytes, bool MayOverlap,
                                 Path &Current) {
  if (Bytes == 0)
    return;
  const std::vector<Location> From = locate(Source, Bytes, false, Current);
  const std::vector<Location> To = locate(Target, Bytes, true, Current);
  if (Current.isImpossible())
    return;
  if (Bytes > tuning::MaxBlockBytes ||
      From.size() * To.size() > tuning::MaxSelectedElements)
    throw Unsupported{"a copy of that size"};
  MemoryObject Block(Z3, Bytes, MemoryObject::Stack, false);
  for (const Location &Read : From) {
    MemoryObject Other(Z3, Bytes, MemoryObject::Stack, false);
    Other.copy(0, *find(Read.Object, Current), Read.Offset, Bytes);
    if (&Read != From.data())
      Other.merge(Read.IsMeant, Block);
    Block = std::move(Other);
    for (const Location &Write : To)
      if (!MayOverlap && Read.Object == Write.Object &&
          Read.Offset != Write.Offset &&
          std::max(Read.Offset, Write.Offset) <
              std::min(Read.Offset, Write.Offset) + Bytes)
        endIf(both(Read.IsMeant, Write.IsMeant), Ending::Failed, Current);
  }
  for (const Location &Write : To) {
    MemoryObject &Object = Current.writable(Write.Object);
    MemoryObject Chosen = Block;
    if (To.size() > 1) {
      MemoryObject Old(Z3, Bytes, MemoryObject::Stack, false);
      Old.copy(0, Object, Write.Offset, Bytes);
      Chosen.merge(Write.IsMeant, Old);
    }
    Object.copy(Write.Offset, Chosen, 0, Bytes);
  }
}

void SymbolicExecutor::setAlive(const Term &Pointer, bool IsAlive,
                                Path &Current) {
  for (ObjectId Id : Pointer.Targets) {
    if (!Current.Memory.contains(Id))
      continue;
    MemoryObject &Object = Current.writable(Id);
    Object.IsAlive = Z3.bool_val(IsAlive);
    Object.forget(0, Object.Size);
  }
}

void SymbolicExecutor::release(const Term &Pointer, Path &Current) {
  const z3::expr Id = Pointer.Object.value_or(Z3.bv_val(0, ObjectIdBits));
  z3::expr IsValid = equal(Id, Z3.bv_val(0, ObjectIdBits));
  for (ObjectId Target : Pointer.Targets)
    if (const MemoryObject *Known = find(Target, Current);
        Known && Known->Kind == MemoryObject::Heap) {
      const z3::expr IsTarget = equal(Id, Z3.bv_val(Target, ObjectIdBits));
      MemoryObject &Object = Current.writable(Target);
      IsValid = either(IsValid, both(IsTarget, Object.IsAlive));
      Object.IsAlive = both(Object.IsAlive, negated(IsTarget));
    }
  endIf(negated(both(IsValid, equal(Pointer.Bits, Z3.bv_val(0, OffsetBits)))),
        Ending::Failed, Current);
}

} // namespace relrepair::prove
