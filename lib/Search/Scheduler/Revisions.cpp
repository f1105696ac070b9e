#include "Revisions.h"
#include "relrepair/Search/Measure.h"

namespace relrepair {

std::vector<Version> revisionsOf(const SearchContext &Context,
                                 const Version &Base, const Version &Correct) {
  std::vector<std::optional<EditId>> Ids;
  const auto All =
      llvm::to_vector(llvm::seq<EditId>(Base.program().Edits.size()));
  Ids.reserve(Correct.Changes.size());
  for (const Change &Part : Correct.Changes)
    Ids.push_back(Base.Catalog->find(Part, All));
  std::vector<Version> Parts;
  for (size_t First = 0; First < Ids.size(); ++First)
    for (size_t Second = First; Second < Ids.size(); ++Second) {
      Selection Kept;
      for (auto [Index, Id] : llvm::enumerate(Ids))
        if (Id && Index != First && Index != Second)
          Kept.push_back(*Id);
      if (Kept.empty() ||
          Kept.size() + (First == Second ? 1 : 2) < Ids.size() ||
          Kept.size() >= Context.Options.MaxSteps ||
          !Base.program().canSwitch(Kept))
        continue;
      Version &Part = Parts.emplace_back(Base);
      Part.select(Kept);
      Part.Depth = Kept.size();
      Part.Parent = &Base;
      Part.LongestRun = Correct.LongestRun;
    }
  std::ranges::stable_sort(Parts, {}, &Version::Cost);
  Parts.resize(std::min(Parts.size(), Context.Tuning.MaxRevisionsOfOne));
  for (Version &Part : Parts)
    for (auto [Id, Seen] : llvm::enumerate(runOnAll(Base.program(), Part.Edits,
                                                    Context.Space.States,
                                                    budgetFor(Base, Correct))))
      if (Seen.passed() && !Seen.Provisional)
        Part.Competent.set(Id);
  std::erase_if(Parts,
                [](const Version &Part) { return Part.Competent.all(); });
  return Parts;
}

} // namespace relrepair
