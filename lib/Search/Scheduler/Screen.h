// Decides with few runs which candidates are strictly more-correct.
#ifndef RELREPAIR_LIB_SEARCH_SCHEDULER_SCREEN_H
#define RELREPAIR_LIB_SEARCH_SCHEDULER_SCREEN_H

#include "Profile.h"

namespace relrepair {

/// One candidate, and what screening has found out about it.
struct Trial {
  /// The candidate that adds \p Added to the edits of \p Parent.
  Trial(const Version &Parent, llvm::ArrayRef<EditId> Added);
  /// The candidate as a program, one step after \p LastStep if it gains.
  Version asVersion(const Version &Parent, const Version *LastStep) const;

  /// The parent's edits, then the added ones.
  Selection Edits;
  /// Where the added edits act; empty if anywhere.
  llvm::SmallVector<SiteId, 4> Sites;
  /// Wanted states that it is known not to gain.
  const Domain *Hopeless = nullptr;

  enum Outcome : uint8_t { Unfinished, Invalid, Loses, NoGain, Gains };
  Outcome Result = Unfinished;
  llvm::SmallVector<StateId, 2> Gained;
  /// It ran out of steps somewhere, so a larger budget may change its result.
  bool Slow = false;
  /// It was not tried on every wanted state that reaches it.
  bool Sampled = false;
  /// As in Version.
  bool Lucky = false, Provisional = false;
  uint64_t LongestRun = 0;
  /// The mean change of closeness on the wanted states that were tried.
  float Approach = 0;
  /// The least such change.
  float LeastApproach = 1;
};

struct Effort {
  /// Within how many wanted states a candidate must show a gain.
  size_t Sample = SIZE_MAX;
  /// These scale the budget of each run, and that of the whole sample.
  uint64_t BudgetScale = 1, SampleStepScale = 1;
};

/// Runs each of \p Trials until it loses a state, shows no gain, or has been
/// tried on all the states that reach it. Counts those that got a verdict.
void screen(Profile &Parent, llvm::MutableArrayRef<Trial> Trials,
            Effort Allowed);

/// One fault can hide another, so that mending it gains many states and loses
/// some. For the first trials that gained and then lost, this samples both
/// rates and sets Approach to how far the gains outweigh the losses.
void weighLosses(const Profile &Parent, llvm::MutableArrayRef<Trial> Trials);

} // namespace relrepair

#endif
