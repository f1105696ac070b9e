#include "Version.h"

namespace relrepair {

Fingerprint Bench::fingerprint(llvm::ArrayRef<EditId> Edits) const {
  llvm::SmallVector<const Replacement *, 8> Parts;
  for (EditId Id : Edits)
    llvm::append_range(Parts,
                       llvm::make_pointer_range(Work->edit(Id).Replacements));
  return Prints.with(Parts);
}

Patch Bench::patch(llvm::ArrayRef<EditId> Edits) const {
  Patch Added;
  for (EditId Id : Edits)
    Added.push_back(Work->edit(Id).asChange());
  return compose(Changes, Work->program(), Added);
}

bool Bench::canSwitch(llvm::ArrayRef<EditId> Edits) const {
  for (auto [Index, Id] : llvm::enumerate(Edits)) {
    if (!Work->isSwitchable(Id))
      return false;
    for (EditId Earlier : Edits.take_front(Index))
      if (!Work->canCombine(Earlier, Id))
        return false;
  }
  return true;
}

float Version::costOf(const Edit &Added) const {
  auto SameSlip = [&](const Change &Made) {
    return Made.Mistake == Added.Mistake;
  };
  return Added.Mistake && llvm::any_of(Changes, SameSlip)
             ? weightOf(Feature::RepeatedSlip)
             : Added.cost();
}

Patch SearchResult::changes(size_t Count) const {
  Patch All;
  for (const Step &Next : llvm::ArrayRef(Steps).take_front(Count))
    llvm::append_range(All, Next.Changes);
  return All;
}

} // namespace relrepair
