#include "relrepair/Report/Result.h"
#include <filesystem>

namespace relrepair {

Patch Result::changes() const {
  Patch All;
  for (const ReportedStep &Next : Steps)
    llvm::append_range(All, Next.Changes);
  return All;
}

unsigned Result::competent() const {
  return Steps.empty() ? BaseCompetent
                       : Steps.back().Counts.N0 + Steps.back().Counts.N1;
}

std::string Result::shown(llvm::StringRef Path) const {
  std::string Relative =
      std::filesystem::path(Path.str()).lexically_relative(WorkingFolder);
  return Relative.empty() ? Path.str() : Relative;
}

Replacement asOneReplacement(const Program &Original, const Change &Made) {
  std::vector<Replacement> Parts = Made.Replacements;
  llvm::sort(Parts);
  unsigned File = Parts.front().File;
  llvm::erase_if(Parts,
                 [&](const Replacement &Part) { return Part.File != File; });
  Range Whole{Parts.front().Span.Begin, Parts.back().Span.End};
  return {File, Whole, replaceIn(Original[File].Text, Whole, Parts)};
}

} // namespace relrepair
