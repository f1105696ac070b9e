// The programs reached so far, and the best result among them.
#ifndef RELREPAIR_LIB_SEARCH_FRONTIER_H
#define RELREPAIR_LIB_SEARCH_FRONTIER_H

#include "Screen.h"
#include <deque>

namespace relrepair {

class Frontier {
public:
  Frontier(Evaluator &Engine, Version Base, const SearchOptions &Options,
           Tally &Tried);

  Version &base() { return Versions.front(); }

  /// Counts a trial that got a verdict.
  void count(const Version &Parent, const Trial &Done);
  /// Takes in a trial that gains. Null if its program was reached before.
  Version *admit(const Version &Parent, const Trial &Done);
  /// Takes in a trial that only comes closer. Null if it was reached before.
  Version *admitStone(const Version &Parent, const Trial &Done);
  /// The same program as \p Of, on a workbench of its own text.
  Version &reopen(const Version &Of);

  /// The correct program to be preferred, or null.
  const Version *bestCorrect() const { return Best; }
  unsigned mostCompetent() const { return MostCompetent; }

  /// Confirms the best correct program or, if \p AcceptPartial, the most
  /// correct one; those that are refuted are passed over from then on. Gives
  /// no steps if none is left.
  SearchResult conclude(bool AcceptPartial);

private:
  Version childOf(const Version &Parent, const Trial &Done) const;
  void judgeHints(Version &Correct);
  void dropIdleEdits(Version &Correct);
  std::vector<Version *> ranked();
  std::vector<ExploredProgram> graph();
  std::vector<Patch> runnersUp(const Version &Winner, const Patch &Chosen);

  Evaluator &Engine;
  const SearchOptions &Options;
  Tally &Tried;
  std::deque<Version> Versions;
  llvm::DenseMap<Fingerprint, Version *> Reached;
  llvm::DenseSet<Fingerprint> Stones;
  llvm::DenseMap<Domain, unsigned> SameDomain;
  std::vector<Patch> BaseRemovals;
  const Version *Best = nullptr;
  unsigned MostCompetent;
};

} // namespace relrepair

#endif
