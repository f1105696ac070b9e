// How one program behaves on every state, and which code that implicates.
#ifndef RELREPAIR_LIB_SEARCH_PROFILE_H
#define RELREPAIR_LIB_SEARCH_PROFILE_H

#include "Version.h"

namespace relrepair {

struct Profile {
  std::vector<Observation> Seen;
  std::vector<Coverage> Covered;
  /// What a candidate may spend on each state.
  std::vector<uint64_t> Budgets;
  /// The states that a candidate must pass, those that have refuted most first.
  std::vector<StateId> Required;
  std::vector<unsigned> Refutations;
  /// The other states: cheap ones first, and unlike ones next to each other.
  std::vector<StateId> Wanted;
  /// Each site's Ochiai coefficient, scaled so that the highest is 1.
  std::vector<float> Suspicion;

  bool reaches(StateId State, llvm::ArrayRef<unsigned> Sites) const;
  /// Zero if no failing state reaches \p Sites.
  float suspicionOf(llvm::ArrayRef<unsigned> Sites) const;
};

/// Null if the deadline came first, or the program does not build. \p Earlier
/// is of a program that differs only at \p Sites, and saves the runs that do
/// not reach them.
std::shared_ptr<Profile> profile(const Version &Of,
                                 const Profile *Earlier = nullptr,
                                 llvm::ArrayRef<unsigned> Sites = {});

/// The unedited program as a version, with its domain. Nothing if the deadline
/// came first. Leaves the engine at the search's deadline.
std::optional<Version> measureBase(Evaluator &Engine,
                                   const SearchOptions &Options);

/// What \p Of prints on a few of the states that it fails.
std::vector<Mismatch> mismatchesOf(const Version &Of);

std::vector<Suspect> suspectsOf(const Version &Base);

} // namespace relrepair

#endif
