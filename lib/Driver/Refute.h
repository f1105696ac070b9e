// Attacks a search's result with states that the search has not seen.
#ifndef RELREPAIR_LIB_DRIVER_REFUTE_H
#define RELREPAIR_LIB_DRIVER_REFUTE_H

#include "relrepair/Engine/Engine.h"
#include "relrepair/Search/Search.h"

namespace relrepair {

struct Refutation {
  /// How many fresh states were tried.
  unsigned Tried = 0;
  /// How many steps, from the first, lose none of them.
  size_t SoundSteps = 0;
  /// The smallest states that a step loses, or that a "correct" program fails.
  std::vector<State> CounterExamples;
};

/// Nothing if the deadline came first.
std::optional<Refutation> refute(Engine &Runs, const SearchResult &Found);

} // namespace relrepair

#endif
