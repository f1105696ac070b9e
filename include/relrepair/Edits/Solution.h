// Correct programs for the same task, from which edits may take small pieces.
#ifndef RELREPAIR_EDITS_SOLUTION_H
#define RELREPAIR_EDITS_SOLUTION_H

#include "relrepair/Frontend/SyntaxTree.h"
#include <map>
#include <memory>
#include <set>

namespace relrepair {

struct Solution {
  std::shared_ptr<const SyntaxTree> Tree;
  /// For a variable of the solution, the names of the edited program's
  /// variables that hold the same values, the best match first.
  std::map<std::string, std::vector<std::string>> Matches;
};

/// The values that each variable has held, each with the number of its test.
using ValueTrace = std::map<std::string, std::set<std::string>>;

/// The program's text with calls that print its variables where they change.
Program withValueTracing(const SyntaxTree &Tree);
/// Adds what that program has printed on test number \p Test.
void readValues(llvm::StringRef Output, size_t Test, ValueTrace &Into);

/// Matches the variables of \p Correct to those of \p Edited.
Solution matchVariables(std::shared_ptr<const SyntaxTree> Correct,
                        const ValueTrace &OfCorrect, const SyntaxTree &Edited,
                        const ValueTrace &OfEdited);

} // namespace relrepair

#endif
