// The values that a person may have meant instead of a constant.
#ifndef RELREPAIR_LIB_EDITS_VALUES_H
#define RELREPAIR_LIB_EDITS_VALUES_H

#include "Proposer.h"

namespace relrepair::edits {

/// Replacements for \p Value, the likeliest first, with their whole costs.
/// \p Known are the program's own constants.
std::vector<Constant> valuesLike(int64_t Value, llvm::ArrayRef<Constant> Known);

std::string characterLiteral(char Letter);

/// Proposes other values for a numeric or character literal.
void proposeValues(const Node &Literal, double ExtraCost, Proposer &Out);

/// Whether \p Literal is part of the value of an enumerator or a constant.
bool definesConstant(const Node &Literal);

/// If \p Value is that of a case, the values that its switch has taken.
std::vector<const Node *> casesBeside(const Node &Value);

} // namespace relrepair::edits

#endif
