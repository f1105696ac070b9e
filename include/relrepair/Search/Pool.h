// Stage 3: the pool holds each program that is strictly more-correct than its
// parent, with the states that it passes. It does not rank them.
#ifndef RELREPAIR_SEARCH_POOL_H
#define RELREPAIR_SEARCH_POOL_H

#include "relrepair/Search/Search.h"

namespace relrepair {

/// A program that the search has reached: a catalog's, with some of its edits.
struct Version {
  std::shared_ptr<EditCatalog> Catalog;
  Selection Edits;
  /// The whole patch from the original, and the cost of all its features.
  Patch Changes;
  float Cost = 0;
  Domain Competent;
  /// The most loop iterations and calls of a run that it is known to finish.
  uint64_t LongestRun = 0;
  /// Its fault removals from the original, and the program before the last.
  unsigned Depth = 0;
  const Version *Parent = nullptr;
  /// It, or a program on the way to it, gained a state in spite of undefined
  /// behaviour, or by an observation that is only provisional.
  bool Lucky = false, Provisional = false;
  /// The least suspicion, from 0 to 1, of a place at which it has taken a step.
  float Suspicion = 1;

  LoadedProgram &program() const { return Catalog->program(); }
  /// Whether its edits are too many to propose and compile all at once.
  bool needsWindows(const Policy &Tuning) const {
    return program().sites().size() > Tuning.MaxSitesWithoutWindows;
  }
  /// Sets Edits, and what follows from them and from Lucky.
  void select(Selection Selected);
};

/// Enough steps for every run that either version is known to finish.
uint64_t budgetFor(const Version &Base, const Version &Goal);

class Pool {
public:
  Pool(Version Base, unsigned MaxSteps, const StateSpace &Space = {});

  const Version &base() const { return Versions.front(); }
  /// The original first, then in the order of their arrival.
  const std::deque<Version> &versions() const { return Versions; }
  bool contains(Fingerprint Text) const { return ByText.contains(Text); }
  unsigned mostCompetent() const { return MostCompetent; }
  /// Whether tests contradict each other, and each state outside \p Competent
  /// contradicts one inside. No edit of such a program can gain.
  bool isUnimprovable(const Domain &Competent) const;
  bool hasUnimprovable() const { return HasUnimprovable; }
  bool hasProvisional() const { return HasProvisional; }

  /// Gives null if the program is in the pool already, unless it now passes
  /// more, or arrives by fewer steps where it had used them all.
  const Version *add(Version Gainer);
  /// Counts the separate places of the original at which a fault removal was
  /// found. \p Confirmed is one more removal, unless it is empty.
  unsigned faultDensity(const Patch &Confirmed) const;

private:
  unsigned MaxSteps;
  std::vector<std::pair<StateId, StateId>> Contradictions;
  std::deque<Version> Versions;
  llvm::DenseMap<Fingerprint, const Version *> ByText;
  std::vector<Patch> SingleRemovals;
  unsigned MostCompetent;
  bool HasProvisional = false, HasUnimprovable = false;
};

} // namespace relrepair

#endif
