#include "Removal.h"
#include "relrepair/Search/Measure.h"

namespace relrepair {
namespace {

/// The edits of \p Of, with the smallest removal of the last one's code in its
/// place. Empty if there is none.
Selection withLastEditRemoved(const SearchContext &Context, const Version &Of) {
  EditCatalog &Catalog = *Of.Catalog;
  if (Of.Edits.empty())
    return {};
  const Replacement Last = Catalog.edit(Of.Edits.back()).Replacements.front();
  auto HoldsLast = [&](const Replacement &Outer) {
    return Outer.File == Last.File && Outer.Span.contains(Last.Span);
  };
  std::vector<SiteId> Around;
  for (auto [Id, Site] : llvm::enumerate(Of.program().sites()))
    if (HoldsLast(Site))
      Around.push_back(Id);
  std::vector<EditId> Removals =
      Catalog.at(Tier::Likely, Around, Context.Options.RunnerUpLimit);
  std::erase_if(Removals, [&](EditId Id) {
    const Edit &Other = Catalog.edit(Id);
    return Other.Features.amountOf(Feature::RemovesProjectCode) == 0 ||
           llvm::none_of(Other.Replacements, [&](const Replacement &Part) {
             return HoldsLast(Part) &&
                    !llvm::StringRef(Part.Text).contains(
                        Last.Span.in(Of.program().Files[Last.File].Text));
           });
  });
  if (Removals.empty())
    return {};
  Selection Edits = Of.Edits;
  Edits.back() = std::ranges::min(Removals, {}, [&](EditId Id) {
    const Replacement &Part = Catalog.edit(Id).Replacements.front();
    return Part.Span.size() - Part.Text.size();
  });
  return Of.program().canSwitch(Edits) ? Edits : Selection();
}

} // namespace

bool passesWithoutEditedCode(const SearchContext &Context, const Version &Base,
                             const Version &Correct) {
  const Selection Edits = withLastEditRemoved(Context, Correct);
  if (Edits.empty())
    return false;
  Correct.program().prepare(Edits, false);
  return llvm::all_of(runOnAll(Correct.program(), Edits, Context.Space.States,
                               budgetFor(Base, Correct)),
                      std::mem_fn(&Observation::passed));
}

bool actsAsRemoval(const SearchContext &Context, const HintRunner &Runner,
                   const Version &Base, const Version &Correct) {
  const Selection Removal = withLastEditRemoved(Context, Correct);
  if (Removal.empty() || Removal == Correct.Edits ||
      !Correct.program().isCompiled(Removal) ||
      !Correct.program().isCompiled(Correct.Edits))
    return false;
  Coverage Edited = Correct.Catalog->sitesWithin(Removal);
  Edited |= Correct.Catalog->sitesWithin(Correct.Edits);
  // The gained states go first, as they mostly tell the two apart.
  auto Order = llvm::to_vector(llvm::seq<StateId>(Base.Competent.size()));
  llvm::erase_if(Order, [&](StateId Id) {
    return !Runner.mayReach(Correct, Removal, Id);
  });
  std::ranges::stable_partition(
      Order, [&](StateId Id) { return !Base.Competent[Id]; });
  llvm::ArrayRef<StateId> Rest = Order;
  for (size_t Size = 1; !Rest.empty(); Size *= 2) {
    std::vector<Probe> Probes;
    for (StateId Id : Rest.take_front(Size))
      for (const Selection *Edits : {&Removal, &Correct.Edits})
        Probes.push_back({*Edits, Id, budgetFor(Base, Correct)});
    Rest = Rest.drop_front(Probes.size() / 2);
    std::vector<Coverage> Covered;
    if (!llvm::all_of(Correct.program().run(Context.Space.States, Probes,
                                            {.Covered = &Covered}),
                      std::mem_fn(&Observation::passed)))
      return false;
    for (size_t Index = 0; Index < Covered.size(); Index += 2) {
      Covered[Index] ^= Covered[Index + 1];
      if (Covered[Index].test(Edited))
        return false;
    }
  }
  return true;
}

} // namespace relrepair
