#include "Path.h"
#include "llvm/ADT/ArrayRef.h"

namespace relrepair::prove {

static z3::expr conjunction(llvm::ArrayRef<z3::expr> Tests, z3::context &Z3) {
  z3::expr All = Z3.bool_val(true);
  for (const z3::expr &Test : Tests)
    All = both(All, Test);
  return All;
}

void Path::assume(const z3::expr &Test) {
  if (!Test.is_true() && !isImpossible())
    Conditions.push_back(Test);
}

z3::expr Path::condition(z3::context &Z3) const {
  return conjunction(Conditions, Z3);
}

MemoryObject &Path::writable(ObjectId Id) {
  std::shared_ptr<MemoryObject> &Object = Memory[Id];
  if (!Object || Object.use_count() > 1)
    Object =
        std::make_shared<MemoryObject>(Object ? *Object : *Initial->at(Id));
  return *Object;
}

bool Path::absorb(const Path &Other, z3::context &Z3) {
  if (Draws != Other.Draws || Sizes != Other.Sizes)
    return false;
  const size_t Shared =
      std::ranges::mismatch(Conditions, Other.Conditions,
                            [](const z3::expr &Left, const z3::expr &Right) {
                              return z3::eq(Left, Right);
                            })
          .in1 -
      Conditions.begin();
  const auto Ours = llvm::ArrayRef(Conditions).drop_front(Shared);
  const auto Theirs = llvm::ArrayRef(Other.Conditions).drop_front(Shared);
  // No state takes both paths, so the branch at which they parted tells them
  // apart, and else the whole rest of one does.
  const bool Branched =
      !Ours.empty() && !Theirs.empty() && z3::eq(negated(Ours[0]), Theirs[0]);
  const z3::expr IsOurs = Branched ? Ours[0] : conjunction(Ours, Z3);
  Path Merged = *this;
  try {
    for (const auto &[Id, Object] : Other.Memory)
      if (const auto Known = Memory.find(Id);
          Known == Memory.end() && !Initial->contains(Id))
        Merged.Memory[Id] = Object;
      else if (Known == Memory.end() || Known->second != Object)
        Merged.writable(Id).merge(IsOurs, *Object);
    for (const auto &[Id, Object] : Memory)
      if (!Other.Memory.contains(Id) && Initial->contains(Id))
        Merged.writable(Id).merge(IsOurs, *Initial->at(Id));
    for (const auto &[Name, Value] : Other.Registers)
      if (auto [Entry, IsNew] = Merged.Registers.emplace(Name, Value); !IsNew)
        Entry->second = choose(IsOurs, Entry->second, Value);
  } catch (const Unsupported &) {
    return false;
  }
  for (ObjectId Id : Other.Locals)
    if (!llvm::is_contained(Locals, Id))
      Merged.Locals.push_back(Id);
  for (auto [Most, Count] :
       llvm::zip(Merged.LoopDecisions, Other.LoopDecisions))
    Most = std::max(Most, Count);
  Merged.Conditions.erase(Merged.Conditions.begin() +
                              static_cast<ptrdiff_t>(Shared),
                          Merged.Conditions.end());
  if (!Branched || Ours.size() > 1 || Theirs.size() > 1)
    Merged.assume(either(conjunction(Ours, Z3), conjunction(Theirs, Z3)));
  *this = std::move(Merged);
  return true;
}

} // namespace relrepair::prove
