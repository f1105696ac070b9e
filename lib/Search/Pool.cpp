#include "relrepair/Search/Pool.h"
#include "llvm/ADT/StringMap.h"

namespace relrepair {

void Version::select(Selection Selected) {
  Edits = std::move(Selected);
  Changes = program().patchWith(Edits);
  Cost = costOf(Changes) +
         (Lucky ? weightOf(Feature::GainsDespiteUndefinedBehaviour) : 0);
}

uint64_t budgetFor(const Version &Base, const Version &Goal) {
  return 2 * std::max({Base.LongestRun, Goal.LongestRun, MinBudget});
}

Pool::Pool(Version Base, unsigned MaxSteps, const StateSpace &Space)
    : MaxSteps(MaxSteps), MostCompetent(Base.Competent.count()) {
  const Version &Root = Versions.emplace_back(std::move(Base));
  ByText[Root.Catalog->fingerprint({})] = &Root;
  if (Space.Contradictions.empty())
    return;
  llvm::StringMap<StateId> Ids;
  for (auto [Id, Test] : llvm::enumerate(Space.States))
    Ids[Test.Name] = Id;
  for (const auto &[First, Second] : Space.Contradictions)
    if (Ids.contains(First) && Ids.contains(Second))
      Contradictions.emplace_back(Ids[First], Ids[Second]);
  HasUnimprovable = isUnimprovable(Root.Competent);
}

bool Pool::isUnimprovable(const Domain &Competent) const {
  if (Contradictions.empty())
    return false;
  Domain Settled = Competent;
  for (auto [First, Second] : Contradictions)
    if (Competent[First] || Competent[Second])
      Settled.set(First).set(Second);
  return Settled.all();
}

const Version *Pool::add(Version Gainer) {
  if (Gainer.Depth == 1 && Gainer.Catalog == base().Catalog &&
      Gainer.Edits.size() == 1 && !Gainer.Provisional)
    SingleRemovals.push_back(Gainer.Changes);
  const Version *&Known = ByText[Gainer.Catalog->fingerprint(Gainer.Edits)];
  if (Known && !isStrictlyMoreCorrect(Gainer.Competent, Known->Competent) &&
      !(Gainer.Depth < Known->Depth && Known->Depth == MaxSteps &&
        !Gainer.Competent.all()))
    return nullptr;
  MostCompetent = std::max(MostCompetent, Gainer.Competent.count());
  HasProvisional |= Gainer.Provisional;
  HasUnimprovable |= isUnimprovable(Gainer.Competent);
  return Known = &Versions.emplace_back(std::move(Gainer));
}

/// Removals that touch the same text are one place. Small ones are taken first.
unsigned Pool::faultDensity(const Patch &Confirmed) const {
  std::vector<Patch> Removals = SingleRemovals;
  if (!Confirmed.empty())
    Removals.push_back(Confirmed);
  std::ranges::stable_sort(Removals, {}, [](const Patch &Removal) {
    size_t Bytes = 0;
    for (const Replacement &Part : replacementsOf(Removal))
      Bytes += Part.Span.size() + 1;
    return Bytes;
  });
  std::vector<Replacement> Taken;
  unsigned Places = 0;
  for (const Patch &Removal : Removals) {
    std::vector<Replacement> Parts = replacementsOf(Removal);
    auto Touches = [&](const Replacement &Old) {
      return llvm::any_of(Parts, [&](const Replacement &New) {
        return Old.File == New.File && Old.Span.Begin <= New.Span.End &&
               New.Span.Begin <= Old.Span.End;
      });
    };
    if (llvm::none_of(Taken, Touches)) {
      ++Places;
      llvm::append_range(Taken, Parts);
    }
  }
  return Places;
}

} // namespace relrepair
