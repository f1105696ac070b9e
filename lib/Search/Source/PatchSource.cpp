#include "relrepair/Search/Source.h"

namespace relrepair {

CandidateSource patchSource(std::vector<Patch> Patches) {
  return [Patches = std::move(Patches)](const SourceRequest &Request,
                                        std::deque<Edit> &Edits) {
    if (Request.Wanted != Tier::Likely || Request.Mends ||
        (Request.Visits && !Request.Visits(nullptr)))
      return;
    const std::vector<Replacement> Applied = replacementsOf(Request.Applied);
    // Earlier steps may have moved the text, or rewritten it.
    auto Propose = [&](const Patch &Changes) {
      Edit Proposed{Changes.front().Kind, {}, featuresOf(Changes)};
      for (Replacement Part : replacementsOf(Changes)) {
        if (llvm::any_of(Applied, [&](const Replacement &Earlier) {
              return conflict(Earlier, Part);
            }))
          return;
        unsigned Begin = offsetAfter(Applied, Part.File, Part.Span.Begin);
        Part.Span = {Begin, Begin + Part.Span.size()};
        Proposed.Replacements.push_back(std::move(Part));
      }
      Edits.push_back(std::move(Proposed));
    };
    for (const Patch &Whole : Patches) {
      for (const Change &Part : Whole)
        Propose({Part});
      if (Whole.size() > 1)
        Propose(Whole);
    }
  };
}

} // namespace relrepair
