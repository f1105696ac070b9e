// What a search has found and confirmed.
#ifndef RELREPAIR_SEARCH_SEARCHRESULT_H
#define RELREPAIR_SEARCH_SEARCHRESULT_H

#include "relrepair/Correctness/Domain.h"
#include "relrepair/Correctness/State.h"
#include "relrepair/Patch/Fingerprint.h"
#include "relrepair/Patch/Patch.h"
#include "relrepair/Runtime/Protocol.h"
#include "llvm/ADT/DenseSet.h"
#include <map>

namespace relrepair {

class EditCatalog;

/// A fault removal.
struct Step {
  Patch Changes;
  /// The states that pass after it.
  Domain Competent;
};

/// All that the confirmer has checked of a patch.
struct Confirmation {
  /// The states that the original passes.
  Domain Base;
  std::vector<Step> Steps;
  /// Enough steps for every passing run of these programs.
  uint64_t Budget = 0;
  /// The undefined behaviour that the original survives: where the final
  /// program still has it, and where a step has mended it.
  std::vector<protocol::Place> Tolerated, Mended;
  /// The user's compiler or the project's test runner, if one has agreed.
  std::string ConfirmedBy;
  /// A test that is no state, and that this runner still fails.
  std::string FailingTest;
  /// The patch fails so many states on which the original was given up after
  /// GivenUpAfter steps.
  unsigned GivenUp = 0;
  uint64_t GivenUpAfter = 0;

  const Domain &competent() const {
    return Steps.empty() ? Base : Steps.back().Competent;
  }
  /// The changes of the first \p Count steps.
  Patch changes(size_t Count = SIZE_MAX) const {
    Patch All;
    for (const Step &Taken : llvm::ArrayRef(Steps).take_front(Count))
      llvm::append_range(All, Taken.Changes);
    return All;
  }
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
  /// How many of them needed a build of their own.
  unsigned Rebuilt = 0;
  /// The time that has gone into them, and not into confirming.
  double Seconds = 0;
};

/// A reason not to trust a patch.
struct Doubt {
  /// It completes "the patch passes all tests, but".
  std::string Reason;
  /// A hint or a state that shows it.
  std::optional<State> Example;
};

/// A correct program, as the selector saw it.
struct PoolEntry {
  Patch Changes;
  /// Those of its edits and of the whole patch.
  FeatureVector Features;
  /// Equal for programs that answer alike.
  uint64_t Behaviour = 0;
  /// It can be run with these, for as long as the evaluator lives.
  std::shared_ptr<EditCatalog> Catalog;
  llvm::SmallVector<unsigned, 4> Edits;
};

/// How far a patch can be trusted, and what would settle that.
struct Evidence {
  /// Confirmed patches that pass every state too, and each behave in their own
  /// way. For each, a hint or a state on which it differs from the patch.
  std::vector<Patch> RunnersUp;
  std::vector<State> DiffersOn;
  /// There are none if confidence is high.
  std::vector<Doubt> Doubts;
  /// The hints whose right answer would tell the most, the best first.
  std::vector<State> Questions;
  /// The hints with a known answer that the final program fails.
  std::vector<State> FailedHints;
  /// If asked for, in the order of rank.
  std::vector<PoolEntry> Ranked;
};

/// What one part of a patch from outside does.
struct PartVerdict {
  enum Effect : uint8_t { Unjudged, Neutral, Gains, DoesNotBuild, Loses };

  Effect Is = Unjudged;
  /// The state that it gains or loses, and a program with the part that shows
  /// this.
  std::optional<State> Example;
  Patch Shown;
  /// The other parts without which it does not build, or gains nothing.
  std::vector<size_t> Needs;
};

struct SearchResult : Confirmation, Evidence {
  /// What the domains are about.
  std::vector<State> States;
  bool Exhaustive = true;
  /// How many states that the search never saw the steps held on.
  unsigned FreshStates = 0;
  unsigned FaultDensity = 0;
  /// The last so many states were hints, until an earlier patch failed them.
  unsigned CounterExamples = 0;
  /// Why a patch that passes more states is not offered, if there is one.
  std::string Withheld;
  /// The places of the original that failing states single out, the likeliest
  /// first.
  std::vector<Suspect> Suspects;
  /// When exploring: the original, then each program reached.
  std::vector<ExploredProgram> Programs;
  /// In detail: the original, the most correct programs, and those between.
  std::vector<ExploredProgram> Reached;
  bool TimedOut = false;
  /// No edit that might gain a state was left to try.
  bool Exhausted = false;
  /// One for each of SearchOptions::Offered.
  std::vector<PartVerdict> Parts;
};

} // namespace relrepair

#endif
