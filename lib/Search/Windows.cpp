#include "Windows.h"

namespace relrepair {
namespace {

/// A statement has about four sites.
constexpr size_t FirstSize = 250;
constexpr size_t MaxSize = 1000;

} // namespace

Window suspiciousSites(const Profile &Seen, unsigned Index) {
  std::vector<unsigned> Ranked;
  for (auto [Site, Suspicion] : llvm::enumerate(Seen.Suspicion))
    if (Suspicion > 0)
      Ranked.push_back(Site);
  llvm::stable_sort(Ranked, [&](unsigned Left, unsigned Right) {
    return Seen.Suspicion[Left] > Seen.Suspicion[Right];
  });
  llvm::ArrayRef<unsigned> Rest = Ranked;
  size_t Size = FirstSize;
  for (unsigned Earlier = 0; Earlier < Index; ++Earlier) {
    Rest = Rest.drop_front(std::min(Size, Rest.size()));
    Size = std::min(2 * Size, MaxSize);
  }
  Window Made{Rest.take_front(Size),
              Rest.size() > Size ? Seen.Suspicion[Rest[Size]] : 0};
  if (Index == 0)
    Made.Sites.push_back(Workbench::Elsewhere);
  return Made;
}

bool touchesChanges(const Version &Of, unsigned File, Range Span) {
  llvm::StringRef Text = Of.Home->Work->program()[File].Text;
  std::vector<Replacement> Made = replacementsOf(Of.Changes);
  return llvm::any_of(Made, [&](const Replacement &Old) {
    unsigned Offset = offsetAfter(Made, Old.File, Old.Span.Begin);
    return Old.File == File &&
           !Text.slice(std::min(Offset, Span.End), std::max(Offset, Span.Begin))
                .contains('\n');
  });
}

std::vector<unsigned> changedSites(const Version &Of) {
  std::vector<unsigned> Sites;
  for (unsigned Site = 0, Count = Of.Home->Work->siteCount(); Site < Count;
       ++Site)
    if (Replacement At = Of.Home->Work->startOf(Site);
        touchesChanges(Of, At.File, At.Span))
      Sites.push_back(Site);
  return Sites;
}

} // namespace relrepair
