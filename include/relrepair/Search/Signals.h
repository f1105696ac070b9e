// Signals: what the runs of a correct program say about it, without anyone
// knowing the right answers.
//
// To add one, give it a row in Ranking/Features.def, and write a function that
// gives its amount in lib/Search/Selector/Signals.cpp, listed in Signals there.
// If an edit's text shows it, add the feature where that edit is proposed.
#ifndef RELREPAIR_SEARCH_SIGNALS_H
#define RELREPAIR_SEARCH_SIGNALS_H

#include "relrepair/Search/Pool.h"
#include <set>

namespace relrepair {

/// What one program does on the states that the original passes, and on hints.
struct Responses {
  std::vector<Observation> OnStates, OnHints;
  /// The sites, as places in the original, that some run passes and that none
  /// does. Both leave out edited code, and are empty without coverage.
  std::set<std::pair<unsigned, Range>> Reached, Unreached;
  /// The states in which it takes another path than the original.
  size_t ChangedPaths = 0;
  /// In some test of a suite, it skips much of the code that the original runs.
  bool CutsTestShort = false;
  /// Without hints, the file and the offset in the original of each edit.
  std::set<std::pair<unsigned, unsigned>> EditedPlaces;
};

/// Runs correct programs on the same hints as the original.
class HintRunner {
public:
  /// Runs \p Base, and keeps as many hints as every program can afford.
  HintRunner(const SearchContext &Context, const Version &Base);

  const Policy &tuning() const { return Context.Tuning; }
  llvm::ArrayRef<State> hints() const { return Hints; }
  const Responses &original() const { return Original; }
  /// \p Of with \p Edits in place of its edits. Nothing at the deadline.
  std::optional<Responses> run(const Version &Of,
                               llvm::ArrayRef<EditId> Edits) const;

  /// Whether a run on \p State may reach one of \p Edits, as far as is known.
  bool mayReach(const Version &Of, llvm::ArrayRef<EditId> Edits,
                StateId State) const;

  /// Equal for two runs on hint \p Index that count as the same answer.
  uint64_t answerOf(const Responses &Seen, size_t Index) const;
  /// Equal for programs that give the same answers or, where there are no
  /// hints, that take as many steps in every state.
  uint64_t behaviourOf(const Responses &Seen) const;

private:
  Responses runOnPassed(const Version &Of, llvm::ArrayRef<EditId> Edits,
                        std::vector<Coverage> &Covered) const;

  const SearchContext &Context;
  const Version &Base;
  std::vector<State> Hints;
  Responses Original;
  /// Where runs are slow, the original's coverage of the states that it passes.
  mutable llvm::DenseMap<StateId, Coverage> OriginalCoverage;
};

/// The ways in which a run on a hint can show a fault.
enum class Symptom : uint8_t {
  None,
  WrongAnswer,
  NewCrash,
  RemainingCrash,
  OddAnswer,
  OrderMatters,
};

/// One for each hint.
std::vector<Symptom> symptomsOf(const HintRunner &Runner,
                                const Responses &Patched);

/// The amounts of all signals.
FeatureVector signalsOf(const HintRunner &Runner, const Responses &Patched);

/// The edits of \p Correct, followed by those that mend the same slips
/// elsewhere. Each of these loses no state, and either removes a symptom, or
/// changes an answer in a like place and adds no symptom.
Selection withSiblings(const SearchContext &Context, const HintRunner &Runner,
                       const Version &Correct, const Responses &Alone);

} // namespace relrepair

#endif
