// Compares a patch with the removal of the code that it edits.
#ifndef RELREPAIR_LIB_SEARCH_SELECTOR_REMOVAL_H
#define RELREPAIR_LIB_SEARCH_SELECTOR_REMOVAL_H

#include "relrepair/Search/Signals.h"

namespace relrepair {

/// If the tests also pass once the code of the last edit is removed, they do
/// not check what the edit has made of it. This may take a build.
bool passesWithoutEditedCode(const SearchContext &Context, const Version &Base,
                             const Version &Correct);

/// Whether every test takes the same path through the patched program as
/// without the code of its last edit, as when a clause has become constant.
bool actsAsRemoval(const SearchContext &Context, const HintRunner &Runner,
                   const Version &Base, const Version &Correct);

} // namespace relrepair

#endif
