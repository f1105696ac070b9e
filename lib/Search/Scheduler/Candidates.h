// Lists what to try on a profiled program, the likeliest first.
#ifndef RELREPAIR_LIB_SEARCH_SCHEDULER_CANDIDATES_H
#define RELREPAIR_LIB_SEARCH_SCHEDULER_CANDIDATES_H

#include "Screen.h"

namespace relrepair {

struct Candidate {
  /// The edits that it adds to the program's.
  Selection Added;
  float Cost;
  /// Its cost, plus a penalty for lying in code that failures do not point at.
  float Rank;
};

using Candidates = std::vector<Candidate>;

/// Those of \p Offered that can be switched on beside the program's edits or,
/// unless \p Switchable, those that need a build. Edits that no wanted state
/// reaches are left out.
Candidates singleEdits(const Profile &Runs, llvm::ArrayRef<EditId> Offered,
                       bool Switchable);
/// Combinations of up to \p MaxSize edits that mend one slip in several places.
Candidates repeatedEdits(const Profile &Runs, llvm::ArrayRef<EditId> Offered,
                         unsigned MaxSize);
/// The pairs of \p Singles[Index] with each likelier one.
Candidates pairsWith(const Version &Of, llvm::ArrayRef<Candidate> Singles,
                     size_t Index);

/// What lying in code of this suspicion adds to a candidate's rank.
float penalty(float Suspicion, const Policy &Tuning);
/// What the selector will add to the cost of a patch at such a place.
float placeCost(float Suspicion, const Policy &Tuning);
void sortByRank(Candidates &List);

/// For each hole of a synthesized condition, the wanted states that no
/// condition there can gain.
using HopelessStates = llvm::DenseMap<unsigned, Domain>;

/// Forces each hole to true and to false. If a state evaluates the hole at most
/// once and fails both ways, no condition helps it. Drops the candidates of the
/// holes that help no sampled state, and favours those that do.
HopelessStates forceConditions(const Profile &Runs,
                               llvm::ArrayRef<EditId> Offered,
                               Candidates &List);

/// Builds a schema that holds the edits of \p Of and those of \p Tried.
void prepareFor(const Version &Of, llvm::ArrayRef<Candidate> Tried,
                const Policy &Tuning);

} // namespace relrepair

#endif
