#include "relrepair/Search/Source.h"

namespace relrepair {

CandidateSource familySource(std::vector<const Family *> Families,
                             Region Editable, std::vector<Solution> Solutions) {
  return [Families = std::move(Families), Editable = std::move(Editable),
          Solutions = std::move(Solutions)](const SourceRequest &Request,
                                            std::deque<Edit> &Edits) {
    std::vector<Replacement> Applied = replacementsOf(Request.Applied);
    auto MayChange = [&](unsigned File, Range Span) {
      return Editable.isEverything() ||
             Editable.contains(File, {offsetBefore(Applied, File, Span.Begin),
                                      offsetBefore(Applied, File, Span.End)});
    };
    EditRequest Asked{Families,           Request.Wanted, MayChange,
                      Request.Mismatches, Request.Visits, Solutions};
    if (Request.Mends)
      proposeMends(Request.Tree, Asked, *Request.Mends, Edits);
    else
      proposeEdits(Request.Tree, Asked, Edits);
  };
}

CandidateSource forSuite(CandidateSource Plain) {
  return [Plain = std::move(Plain)](const SourceRequest &Request,
                                    std::deque<Edit> &Edits) {
    const size_t Before = Edits.size();
    Plain(Request, Edits);
    for (Edit &Added : llvm::drop_begin(Edits, Before))
      if (llvm::any_of(
              std::array{Feature::StatementDeleted, Feature::GuardDeleted,
                         Feature::ElseBranchDeleted, Feature::ElseIfBecomesElse,
                         Feature::ClauseDropped,
                         Feature::ConditionalBecomesBranch,
                         Feature::CommaOperandDeleted},
              [&](Feature Removal) {
                return Added.Features.amountOf(Removal) > 0;
              }))
        Added.Features.add(Feature::RemovesProjectCode);
  };
}

} // namespace relrepair
