// The values that a person may have meant instead of a constant.
#ifndef RELREPAIR_LIB_EDITS_VALUES_H
#define RELREPAIR_LIB_EDITS_VALUES_H

#include "Proposer.h"

namespace relrepair::edits {

/// The last character that is tried in a literal.
constexpr char LastPrintable = '~';

/// Replacements for \p Value, the likeliest first, each with the features that
/// say how it relates to \p Value.
/// \p Known are the program's own constants.
std::vector<Constant> valuesLike(int64_t Value, llvm::ArrayRef<Constant> Known);

/// \p Letter in single quotes, escaped if necessary.
std::string characterLiteral(char Letter);

/// Whether \p Literal is a name for true or false, such as TRUE.
bool namesTruthValue(const Node &Literal);

/// Proposes other values for a numeric or character literal. Each edit has the
/// features \p Context besides those of its value.
void proposeValues(const Node &Literal, const FeatureVector &Context,
                   Proposer &Out);

/// Whether \p Literal is part of the value of an enumerator or a constant.
bool definesConstant(const Node &Literal);

/// If \p Value labels a case, the values of all cases of its switch.
std::vector<const Node *> casesBeside(const Node &Value);

} // namespace relrepair::edits

#endif
