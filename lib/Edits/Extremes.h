// Variables that keep the largest or the smallest value that a loop has seen.
#ifndef RELREPAIR_LIB_EDITS_EXTREMES_H
#define RELREPAIR_LIB_EDITS_EXTREMES_H

#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair::edits {

/// Whether \p Variable is a running maximum and \p Value is the lowest int that
/// the edits write, or a running minimum and the highest.
bool startsRunningExtreme(const Symbol *Variable, int64_t Value);

/// The variable that gets \p Value by its declaration or by a plain assignment,
/// or null.
const Symbol *variableSetTo(const Node &Value);

} // namespace relrepair::edits

#endif
