// The inputs on which programs are judged.
#ifndef RELREPAIR_CORRECTNESS_STATE_H
#define RELREPAIR_CORRECTNESS_STATE_H

#include <optional>
#include <string>
#include <vector>

namespace relrepair {

/// One test, or one set of values that a spec draws.
struct State {
  /// A test's name; empty for a spec's state, which only a run can describe.
  std::string Name;
  /// In the form that protocol::Entry gives.
  std::string Input;
  /// The right output, where it is known.
  std::optional<std::string> Expected;
  /// Nothing says what is right here, so a run passes if its output has the
  /// form of an answer. Only a hint can be open.
  bool IsOpen = false;
  /// Nonzero and equal for open hints that should get the same answer.
  unsigned Group = 0;

  bool operator==(const State &) const = default;
};

struct StateSpace {
  /// Smaller states come first where that has a meaning.
  std::vector<State> States;
  bool Exhaustive = true;
  /// Generated inputs that are no states, the most believable first. They tell
  /// apart the programs that pass all states.
  std::vector<State> Hints;
  /// The inputs of a suite's tests on which the original does not end. Those
  /// that are most likely just long come first.
  std::vector<std::string> Hanging;
  /// The states are examples of what is wanted, and do not define it.
  bool AreExamples = true;
  /// A test that the reference program fails, so that it judges no hint.
  std::string FailedByReference;
  /// The names of pairs of tests that no program passes both of.
  std::vector<std::pair<std::string, std::string>> Contradictions;
};

/// The states of a spec depend on how far a program gets in it. These are the
/// states of the original and some patched programs together.
struct RedrawnStates {
  /// The states on which claims about those programs are made.
  std::vector<State> Claimed;
  bool Exhaustive = true;
  /// The states for a further search. They also hold what other programs drew.
  std::vector<State> Searched;
  /// If the space is only sampled, another sample that no search has seen.
  std::vector<State> Fresh;
  /// Draws that an assumption rejects for the original, and on which the last
  /// program fails before that. A program passes one by getting there too.
  std::vector<State> Excluded;
};

} // namespace relrepair

#endif
