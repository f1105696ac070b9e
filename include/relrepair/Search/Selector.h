// Stage 4: the selector ranks the programs of the pool, and says whether a
// partial patch is believable. It does not know how they were found.
//
// To add a ranking signal, give it a row and a weight in Ranking/Features.def.
// If an edit's text shows it, add the feature where that edit is proposed. If
// it takes the whole patch or runs, write a function in a new file of
// lib/Search/Selector, declare it here, and list it in Signals in Selector.cpp.
#ifndef RELREPAIR_SEARCH_SELECTOR_H
#define RELREPAIR_SEARCH_SELECTOR_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

/// A program of the pool, with what the selector has found out about it.
struct Choice {
  const Version *Program;
  /// The features that signals have measured. Only correct programs have any.
  FeatureVector Signals;
  /// It was refuted, or is not believable, and is passed over from now on.
  bool Rejected = false;

  float cost() const { return Program->Cost + Signals.cost(); }
};

class Selector {
public:
  Selector(const SearchContext &Context, const Pool &Reached)
      : Context(Context), Reached(Reached) {}

  /// Takes in the programs that have joined the pool since the last call.
  void update();
  /// The preferred one of the correct programs, or null.
  const Choice *bestCorrect() const {
    return Best && !Best->Rejected ? Best : nullptr;
  }
  /// Those that are not rejected: the most competent first, then the cheapest.
  std::vector<Choice *> ranked();

  /// Why \p Partial is no believable step towards a repair; empty if it is.
  std::string objectionTo(const Version &Partial);
  /// The rivals of \p Winner, of which \p Confirmed was kept.
  std::vector<Patch> runnersUp(const Choice &Winner, const Patch &Confirmed);
  /// The original, the most correct programs, and those on the way to them.
  std::vector<ExploredProgram> graph();

private:
  const Version &withoutIdleEdits(const Version &Correct);

  const SearchContext &Context;
  const Pool &Reached;
  std::deque<Choice> Choices;
  std::deque<Version> Trimmed;
  const Choice *Best = nullptr;
  /// What the original does on each state, measured on first use.
  std::vector<Observation> Original;
};

/// A signal gives the amount of one feature for a correct program.
/// This one counts the hints on which it disagrees with the reference.
float countFailedHints(const SearchContext &Context, const Version &Correct,
                       uint64_t Budget);

/// Why going from the observations \p Before to \p After, which gains states
/// and loses none, looks like an accident. Empty if it does not.
std::string whyUnbelievable(llvm::ArrayRef<Observation> Before,
                            llvm::ArrayRef<Observation> After,
                            const Policy &Tuning);

} // namespace relrepair

#endif
