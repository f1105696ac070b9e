#include "relrepair/Report/Result.h"
#include <filesystem>

namespace relrepair {

Patch Result::changes() const {
  Patch All;
  for (const ReportedStep &Removal : Steps)
    llvm::append_range(All, Removal.Changes);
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

} // namespace relrepair
