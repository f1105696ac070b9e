// How one program behaves on every state, and which code that implicates.
#ifndef RELREPAIR_LIB_SEARCH_SCHEDULER_PROFILE_H
#define RELREPAIR_LIB_SEARCH_SCHEDULER_PROFILE_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

struct Profile {
  const SearchContext &Context;
  const Version &Of;
  std::vector<Observation> Seen;
  std::vector<Coverage> Covered;
  /// The steps that a candidate may take on each state.
  std::vector<uint64_t> Budgets;
  /// The states that a candidate must pass, those that have refuted most first.
  std::vector<StateId> Required;
  std::vector<unsigned> Refutations;
  /// The other states: quick ones first, and unlike ones next to each other.
  std::vector<StateId> Wanted;
  /// Each site's Ochiai coefficient, scaled so that the highest is 1.
  std::vector<float> Suspicion;
  /// For some wanted states, the output after which a candidate need not go on.
  std::map<StateId, std::string> StopTexts;

  bool reaches(StateId State, llvm::ArrayRef<SiteId> Sites) const;
  /// Whether a run that reaches \p Sites meets with \p Ending. One that stops
  /// short of its end counts as a crash.
  bool endsWith(Mishap Ending, llvm::ArrayRef<SiteId> Sites) const;
  /// Zero if no failing state reaches \p Sites.
  float suspicionOf(llvm::ArrayRef<SiteId> Sites) const;
  std::vector<Observation> run(llvm::ArrayRef<Probe> Probes) const {
    return Of.program().run(Context.Space.States, Probes, {});
  }
};

/// Gives null if the deadline came first, or if the program does not build.
/// \p Earlier is the profile of a program that differs only at \p Sites, and
/// saves the runs that do not reach them.
std::shared_ptr<Profile> profile(const SearchContext &Context,
                                 const Version &Of,
                                 const Profile *Earlier = nullptr,
                                 llvm::ArrayRef<SiteId> Sites = {});

} // namespace relrepair

#endif
