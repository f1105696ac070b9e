#include "Windows.h"

namespace relrepair {

Window suspiciousSites(const Profile &Runs, Tier Wanted, unsigned Index) {
  std::vector<SiteId> Ranked;
  for (auto [Site, Suspicion] : llvm::enumerate(Runs.Suspicion))
    if (Suspicion > 0)
      Ranked.push_back(Site);
  std::ranges::stable_sort(Ranked, std::greater(),
                           [&](SiteId Site) { return Runs.Suspicion[Site]; });
  llvm::ArrayRef<SiteId> Rest = Ranked;
  const Policy &Tuning = Runs.Context.Tuning;
  const size_t Divisor = Wanted == Tier::Broad ? Tuning.BroadWindowDivisor : 1;
  size_t Size = Tuning.FirstWindowSites / Divisor;
  for (unsigned Earlier = 0; Earlier < Index; ++Earlier) {
    Rest = Rest.drop_front(std::min(Size, Rest.size()));
    Size = std::min(2 * Size, Tuning.MaxWindowSites / Divisor);
  }
  Window Chosen{Rest.take_front(Size),
                Rest.size() > Size ? Runs.Suspicion[Rest[Size]] : 0};
  if (Index == 0)
    Chosen.Sites.push_back(NoSite);
  return Chosen;
}

ChangedLines::ChangedLines(const Version &Of) {
  const std::vector<Replacement> Applied = replacementsOf(Of.Changes);
  for (const Replacement &Old : Applied) {
    const llvm::StringRef Text = Of.program().Files[Old.File].Text;
    const unsigned Offset = offsetAfter(Applied, Old.File, Old.Span.Begin);
    Lines.push_back({Old.File,
                     {static_cast<unsigned>(Text.rfind('\n', Offset) + 1),
                      static_cast<unsigned>(
                          std::min(Text.find('\n', Offset), Text.size()))}});
  }
}

bool ChangedLines::touches(unsigned File, Range Span) const {
  return llvm::any_of(Lines, [&](const Replacement &Line) {
    return Line.File == File && Span.Begin <= Line.Span.End &&
           Line.Span.Begin <= Span.End;
  });
}

std::vector<SiteId> changedSites(const Version &Of) {
  const ChangedLines Changed(Of);
  std::vector<SiteId> Sites;
  for (auto [Site, Where] : llvm::enumerate(Of.program().sites()))
    if (Changed.touches(Where.File, Where.Span))
      Sites.push_back(Site);
  return Sites;
}

} // namespace relrepair
