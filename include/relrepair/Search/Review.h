// Sorts the parts of a patch from outside by what each does to the competence
// domain. What is worth going on from becomes the scheduler's first programs.
#ifndef RELREPAIR_SEARCH_REVIEW_H
#define RELREPAIR_SEARCH_REVIEW_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

struct Review {
  /// One for each of SearchOptions::Offered.
  std::vector<PartVerdict> Verdicts;
  /// The parts that together gain most and lose nothing, if there are any.
  std::optional<Version> Kept;
  /// Those with one more part each, which may be close to a further fix.
  std::vector<Version> NearMisses;
};

/// A loss is checked on a build from the text. Parts that the deadline leaves
/// unjudged say so.
Review reviewParts(const SearchContext &Context, const Version &Base);

} // namespace relrepair

#endif
