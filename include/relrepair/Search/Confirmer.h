// Stage 5: the confirmer checks every claim that a report makes of a patch. The
// search's observations only tell it what to try; each domain that it reports
// comes from Evaluator::check().
#ifndef RELREPAIR_SEARCH_CONFIRMER_H
#define RELREPAIR_SEARCH_CONFIRMER_H

#include "relrepair/Search/Measure.h"

namespace relrepair {

/// Confirms patches on one list of states.
class Confirmer {
public:
  /// \p Original must have been measured on \p States.
  Confirmer(const SearchContext &Context, llvm::ArrayRef<State> States,
            Baseline Original)
      : Context(Context), States(States), Original(std::move(Original)) {}

  /// Drops the changes of \p Goal that are not needed, cuts the rest into the
  /// smallest steps, and confirms those. Gives nothing if there are no such
  /// steps within the options' limits, if a check fails, or at \p Limit.
  /// \p Siblings join the last step.
  std::optional<Confirmation> confirm(const Version &Goal,
                                      const Deadline &Limit,
                                      const Patch &Siblings = {});
  /// Confirms that each of \p Steps is strictly more-correct than the last, and
  /// that the final program passes \p Claimed. Its runs need \p Budget steps.
  std::optional<Confirmation> confirmSteps(llvm::ArrayRef<Patch> Steps,
                                           const Domain &Claimed,
                                           uint64_t Budget,
                                           const Deadline &Limit);
  /// Announces that \p Changes are likely to be confirmed soon.
  void expect(const Patch &Changes);
  /// What holds of the original alone. If it seems correct, that is checked as
  /// a repair would be. Gives nothing at \p Limit.
  std::optional<Confirmation> confirmOriginal(const Deadline &Limit);

private:
  Check request(const Confirmation &Found, Domain Among, Rigor Level) const;
  bool finishOriginal(Confirmation &Found, const Domain &Claimed,
                      const Deadline &Limit);
  bool holdsNatively(Confirmation &Found, const Deadline &Limit);
  bool passesSanitized(const Confirmation &Found, const Patch &Added,
                       llvm::ArrayRef<protocol::Place> Forbidden);
  void mendUndefinedBehaviour(Confirmation &Found, unsigned Attempts,
                              const Deadline &Limit);
  bool prependSteps(Confirmation &Found, const Patch &Mends);

  const SearchContext &Context;
  llvm::ArrayRef<State> States;
  Baseline Original;
  /// The unfinished states on which the original has had all its chances, and
  /// the least budget among those.
  Domain GivenUp = Domain(States.size());
  uint64_t GivenUpAfter = MaxBudget;
};

/// Makes \p Found true of the states that its own programs draw, and attacks it
/// with fresh ones. Steps that do not hold there are dropped. Gives the states
/// for a further search, or nothing if no time is left to mend a false claim.
std::optional<std::vector<State>>
confirmOnRedrawnStates(const SearchContext &Context, SearchResult &Found,
                       const Version &Base);

} // namespace relrepair

#endif
