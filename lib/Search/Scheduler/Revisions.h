// Takes edits out of a correct program, so that better ones can be sought.
#ifndef RELREPAIR_LIB_SEARCH_SCHEDULER_REVISIONS_H
#define RELREPAIR_LIB_SEARCH_SCHEDULER_REVISIONS_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

/// The programs that lack one or two of the changes of \p Correct, the cheapest
/// first, as far as the catalog of \p Base can switch them on. As for a near
/// miss, each one's domain also has the states that \p Base passes.
std::vector<Version> revisionsOf(const SearchContext &Context,
                                 const Version &Base, const Version &Correct);

} // namespace relrepair

#endif
