#include "Windows.h"

namespace relrepair {

Window suspiciousSites(const Profile &Runs, unsigned Index) {
  std::vector<SiteId> Ranked;
  for (auto [Site, Suspicion] : llvm::enumerate(Runs.Suspicion))
    if (Suspicion > 0)
      Ranked.push_back(Site);
  std::ranges::stable_sort(Ranked, std::greater(),
                           [&](SiteId Site) { return Runs.Suspicion[Site]; });
  llvm::ArrayRef<SiteId> Rest = Ranked;
  size_t Size = Runs.Context.Tuning.FirstWindowSites;
  for (unsigned Earlier = 0; Earlier < Index; ++Earlier) {
    Rest = Rest.drop_front(std::min(Size, Rest.size()));
    Size = std::min(2 * Size, Runs.Context.Tuning.MaxWindowSites);
  }
  Window Chosen{Rest.take_front(Size),
                Rest.size() > Size ? Runs.Suspicion[Rest[Size]] : 0};
  if (Index == 0)
    Chosen.Sites.push_back(NoSite);
  return Chosen;
}

bool touchesChanges(const Version &Of, unsigned File, Range Span) {
  llvm::StringRef Text = Of.program().Files[File].Text;
  std::vector<Replacement> Applied = replacementsOf(Of.Changes);
  return llvm::any_of(Applied, [&](const Replacement &Old) {
    unsigned Offset = offsetAfter(Applied, Old.File, Old.Span.Begin);
    return Old.File == File &&
           !Text.slice(std::min(Offset, Span.End), std::max(Offset, Span.Begin))
                .contains('\n');
  });
}

std::vector<SiteId> changedSites(const Version &Of) {
  std::vector<SiteId> Sites;
  for (auto [Site, Where] : llvm::enumerate(Of.program().sites()))
    if (touchesChanges(Of, Where.File, Where.Span))
      Sites.push_back(Site);
  return Sites;
}

} // namespace relrepair
