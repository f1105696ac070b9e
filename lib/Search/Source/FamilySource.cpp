#include "relrepair/Search/Source.h"

namespace relrepair {

CandidateSource familySource(std::vector<const Family *> Families,
                             Region Editable) {
  return [Families = std::move(Families), Editable = std::move(Editable)](
             const SourceRequest &Request, std::deque<Edit> &Edits) {
    std::vector<Replacement> Applied = replacementsOf(Request.Applied);
    auto MayChange = [&](unsigned File, Range Span) {
      return Editable.isEverything() ||
             Editable.contains(File, {offsetBefore(Applied, File, Span.Begin),
                                      offsetBefore(Applied, File, Span.End)});
    };
    EditRequest Asked{Families, Request.Wanted, MayChange, Request.Mismatches,
                      Request.Visits};
    if (Request.Mends)
      proposeMends(Request.Tree, Asked, *Request.Mends, Edits);
    else
      proposeEdits(Request.Tree, Asked, Edits);
  };
}

} // namespace relrepair
