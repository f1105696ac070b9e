// Stepwise fault removal, as a pipeline:
//
//   sources -> scheduler -> pool -> selector -> confirmer -> SearchResult
//                  |                    |           |
//                  +------ evaluator ---+-----------+
//
// Each stage has a header of its name in this folder. Data flows only from left
// to right, and search() alone connects the stages.
#ifndef RELREPAIR_SEARCH_SEARCH_H
#define RELREPAIR_SEARCH_SEARCH_H

#include "relrepair/Search/Policy.h"
#include "relrepair/Search/SearchResult.h"
#include "relrepair/Search/Source.h"

namespace relrepair {

struct SearchOptions {
  std::vector<CandidateSource> Sources;
  Policy Tuning;
  unsigned MaxSteps = UINT32_MAX;
  unsigned MaxMultiplicity = 8;
  /// Expand every strictly more-correct program, with the likely edits.
  bool Explore = false;
  /// Give the suspects and the programs reached, whatever the result.
  bool InDetail = false;
  /// When the search stops, and when the confirmation of its result must.
  Deadline SearchLimit, ConfirmLimit;
  /// Told now and then how many states the best program so far passes.
  std::function<void(unsigned Competent, unsigned States, size_t Candidates)>
      Progress;

  /// A patch may also mend its slip in like places that no state needs.
  bool MendsSiblings = true;
  /// Which confirmed patch is the result, from 0 in the order of rank.
  size_t Pick = 0;
  /// No runner-up is confirmed after this.
  Deadline RunnerUpLimit;
  /// Give every correct program that was measured.
  bool ListsPool = false;

  /// If set, it holds in place of SearchLimit while there is nothing to
  /// confirm.
  std::optional<Deadline> LimitWithoutGain;
  /// If set, says whether the caller wants to start again on other states.
  std::function<bool()> IsSuperseded;
  /// The original's code that was changed last, as empty replacements.
  std::vector<Replacement> RecentChanges;
  /// The parts of patches from outside. Those of rival patches may conflict.
  std::vector<Change> Offered;
};

/// What all stages work with.
struct SearchContext {
  Evaluator &Runs;
  const SearchOptions &Options;
  const StateSpace &Space;
  Tally &Tried;
  const Policy &Tuning = Options.Tuning;
};

/// Looks for a correct program, or else for the most correct believable one.
/// Gives nothing if the time did not suffice even to measure the original.
std::optional<SearchResult> search(Evaluator &Runs, StateSpace Space,
                                   const SearchOptions &Options, Tally &Tried);

} // namespace relrepair

#endif
