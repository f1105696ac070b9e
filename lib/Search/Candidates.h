// Lists what to try on a version, the likeliest first.
#ifndef RELREPAIR_LIB_SEARCH_CANDIDATES_H
#define RELREPAIR_LIB_SEARCH_CANDIDATES_H

#include "Screen.h"

namespace relrepair {

struct Candidate {
  /// The edits that it adds to the version's.
  Selection Added;
  float Cost;
  /// Its cost, and a penalty for lying in code that failures do not point at.
  float Rank;
};

using Candidates = std::vector<Candidate>;

/// Those of \p Offered that can be switched on beside the version's own or, if
/// not
/// \p Switchable, those that need a build. Edits that no wanted state reaches
/// are left out.
Candidates singleEdits(const Version &Of, const Profile &Seen,
                       llvm::ArrayRef<EditId> Offered, bool Switchable);

/// Runs of up to \p MaxSize edits that mend one slip in several places.
Candidates repeatedEdits(const Version &Of, const Profile &Seen,
                         llvm::ArrayRef<EditId> Offered, unsigned MaxSize);

/// The pairs of \p Singles[Index] with each likelier one.
Candidates pairsWith(const Version &Of, llvm::ArrayRef<Candidate> Singles,
                     size_t Index);

/// What a candidate's rank gains for lying in code of this suspicion.
float penalty(float Suspicion);

void sortByRank(Candidates &List);

/// For each hole of a synthesized condition, the wanted states that no
/// condition there can gain.
using HopelessStates = llvm::DenseMap<unsigned, Domain>;

/// Forces each hole to true and to false. If a state evaluates the hole at most
/// once and fails both ways, no condition helps it. Drops the candidates of the
/// holes that help no sampled state, and favours those that do.
HopelessStates probeHoles(const Version &Of, const Profile &Seen,
                          llvm::ArrayRef<EditId> Offered, Candidates &List);

Trial trialOf(const Version &Of, const Candidate &Tried);

/// Builds what \p Tried need. A small program's edits all go into one schema,
/// which then serves every version of its workbench.
void prepareFor(const Version &Of, llvm::ArrayRef<Candidate> Tried,
                std::optional<Tier> Whole);

} // namespace relrepair

#endif
