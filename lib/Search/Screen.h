// Decides with few runs which candidates are strictly more-correct.
#ifndef RELREPAIR_LIB_SEARCH_SCREEN_H
#define RELREPAIR_LIB_SEARCH_SCREEN_H

#include "Profile.h"

namespace relrepair {

struct Trial {
  /// All the edits of the candidate: its parent's, then its own.
  Selection Edits;
  /// Where its own edits act; empty if anywhere.
  llvm::SmallVector<unsigned, 4> Sites;
  /// Wanted states that it is known not to gain.
  const Domain *Hopeless = nullptr;

  // What screening found.
  enum Outcome : uint8_t { Unfinished, Invalid, Loses, NoGain, Gains };
  Outcome Result = Unfinished;
  llvm::SmallVector<StateId, 2> Gained;
  /// It ran out of steps somewhere, so a larger budget may change its result.
  bool Slow = false;
  /// It was not tried on every wanted state that reaches it.
  bool Sampled = false;
  /// It gained a state in spite of undefined behaviour, so perhaps by luck.
  bool Lucky = false;
  uint64_t LongestRun = 0;
  /// The mean change of closeness on the wanted states that were tried.
  float Approach = 0;
};

struct Effort {
  /// On how many wanted states a candidate must show a gain.
  size_t Sample = SIZE_MAX;
  uint64_t BudgetScale = 1;
  /// Scales the steps that it may spend on that sample.
  uint64_t StepScale = 1;
  /// The trials that may yet pass every state go first, and get more steps
  /// where they lack them. Once one does, those that cannot are left
  /// unfinished.
  bool RunsAreDear = false;
};

/// Runs each of \p Trials until it loses a state, shows no gain, or has been
/// tried on all the states that reach it.
void screen(Workbench &Bench, Profile &Parent,
            llvm::MutableArrayRef<Trial> Trials, Effort How);

/// One fault can hide another, so that mending it gains many states and loses a
/// few. For the first \p MaxWeighed trials that gained and then lost, samples
/// both rates and sets Approach to how far the gains outweigh the losses.
void weighNearMisses(Workbench &Bench, const Profile &Parent,
                     llvm::MutableArrayRef<Trial> Trials, size_t MaxWeighed);

} // namespace relrepair

#endif
