// Edits whose constant is left open, for a solver to fill in.
#ifndef RELREPAIR_EDITS_CONSTANTHOLES_H
#define RELREPAIR_EDITS_CONSTANTHOLES_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "relrepair/Patch/Patch.h"

namespace relrepair {

struct OpenEdit {
  /// The replacement in which \p Unknown, a `long long`, gives the constant.
  Replacement withUnknown(llvm::StringRef Unknown) const;
  Change with(int64_t Value) const;

  unsigned File;
  Range Span;
  /// The new text around the constant.
  std::string Before, After;
  /// The constant's type, and its range.
  std::string TypeName;
  int64_t Low, High;
  /// The literal whose notation the constant takes, or "".
  llvm::StringRef Notation;
};

/// First each integer and character of the program, and then clauses that
/// compare a variable of a condition with a constant. They point into \p Tree.
std::vector<OpenEdit> openEditsIn(const SyntaxTree &Tree);

} // namespace relrepair

#endif
