// Conditions and statements built from what is in scope.
//
// There are thousands for each place, so each kind shares one stand-in, and
// an edit's arguments select its operands at run time.
#ifndef RELREPAIR_LIB_EDITS_SYNTHESIS_H
#define RELREPAIR_LIB_EDITS_SYNTHESIS_H

#include "Layout.h"

namespace relrepair::edits {

/// A place where synthesized conditions are tried.
struct Hole {
  const Node *Scope;
  Point At;
  /// The stand-in, given the code of the condition.
  llvm::function_ref<StandIns(const std::string &)> Code;
  /// The edit's replacements, given the text of the condition.
  llvm::function_ref<llvm::SmallVector<Replacement, 2>(const std::string &)>
      Text;
  /// What every condition in this hole has, besides its own features.
  FeatureVector Features;
  /// How many operands from the scope are compared.
  size_t MaxOperands = limits::MaxConditionOperands;
};

/// Proposes comparisons of the numbers, pointers and enumerations in scope, and
/// the program's own tests.
void fillWithConditions(const Hole &Place, Proposer &Out);

/// Proposes assignments, increments and copies of nearby statements, each with
/// \p Features besides its own.
void fillWithStatements(Gap Where, const FeatureVector &Features,
                        Proposer &Out);

/// Proposes statements from elsewhere in the file. Those that have the same
/// neighbour there are likely.
void fillWithSiblingCode(Gap Where, Tier Wanted, Proposer &Out);

/// The break, continue and return statements that are valid at \p Where.
std::vector<std::string> jumpsAt(Gap Where, const Proposer &Out);

/// \p Operands split into groups of one type.
std::vector<std::vector<Operand>> groupByType(llvm::ArrayRef<Operand> Operands);

std::vector<std::string> textsOf(llvm::ArrayRef<Operand> Operands);

} // namespace relrepair::edits

#endif
