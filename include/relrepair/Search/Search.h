// Stepwise fault removal.
//
// From each program reached, candidates are tried in order of likelihood. One
// that is strictly more-correct becomes a program to go on from. The search
// ends soon after the first correct program, when nothing cheaper is left to
// try, and the cheapest is then cut into steps and confirmed.
#ifndef RELREPAIR_SEARCH_SEARCH_H
#define RELREPAIR_SEARCH_SEARCH_H

#include "relrepair/Patch/Fingerprint.h"
#include "relrepair/Search/Evaluator.h"
#include "llvm/ADT/DenseSet.h"
#include <map>

namespace relrepair {

struct SearchOptions {
  unsigned MaxSteps = UINT32_MAX;
  unsigned MaxMultiplicity = 8;
  /// When the search stops, and when the confirmation of its result must.
  Deadline SearchLimit;
  Deadline ConfirmLimit;
  /// Told the best number of competent states so far, now and then.
  std::function<void(unsigned Competent, size_t Candidates)> Progress;
  /// Give the suspects and the programs reached, whatever the result.
  bool InDetail = false;
};

/// A fault removal.
struct Step {
  Patch Changes;
  Domain Competent; ///< After it.
};

struct ExploredProgram {
  std::string Id;
  Patch Changes;
  unsigned Competent = 0;
  unsigned Mutants = 0;
  /// Indices of the programs that its fault removals lead to.
  std::vector<unsigned> MoreCorrect;
  bool Expanded = false;
};

struct Suspect {
  Replacement Where;
  float Suspicion;
};

/// The distinct programs that got a verdict.
struct Tally {
  llvm::DenseSet<Fingerprint> Programs;
  std::map<llvm::StringRef, unsigned> ByFamily;
  /// How many of them no schema could hold.
  unsigned Rebuilt = 0;
};

struct SearchResult {
  Domain Base;
  std::vector<Step> Steps;
  /// Enough for every passing run of the base and of the steps.
  uint64_t Budget = 0;
  unsigned FaultDensity = 0;
  /// Other small patches that pass every state.
  std::vector<Patch> RunnersUp;
  /// The places of the base that failing states single out, the likeliest
  /// first.
  std::vector<Suspect> Suspects;
  /// From explore(): the base, then each program reached.
  std::vector<ExploredProgram> Programs;
  bool TimedOut = false;
  /// From repair() in detail: the base, then the most correct programs reached
  /// and those on the way to them.
  std::vector<ExploredProgram> Reached;

  const Domain &competent() const {
    return Steps.empty() ? Base : Steps.back().Competent;
  }
  /// The changes of the first \p Count steps.
  Patch changes(size_t Count = SIZE_MAX) const;
};

/// Looks for a correct program, or else for the most correct one. Nothing if
/// the time did not suffice even to run the base.
std::optional<SearchResult> repair(Evaluator &Engine,
                                   const SearchOptions &Options, Tally &Tried);

/// As repair(), but expands every strictly more-correct program, with the
/// likely edits, on every state.
std::optional<SearchResult> explore(Evaluator &Engine,
                                    const SearchOptions &Options, Tally &Tried);

/// Runs \p Edits on \p States, raising the budget from \p Budget to \p Ceiling
/// for as long as that lets runs finish.
std::vector<Observation> runPatiently(Workbench &Bench,
                                      llvm::ArrayRef<EditId> Edits,
                                      llvm::ArrayRef<StateId> States,
                                      uint64_t Budget, uint64_t Ceiling,
                                      std::vector<Coverage> *Covered = nullptr);

/// No run gets more loop iterations and calls than this.
constexpr uint64_t MaxBudget = uint64_t{1} << 28;
constexpr uint64_t MinBudget = 5000;

} // namespace relrepair

#endif
