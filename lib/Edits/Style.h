// How a program is written, so that new code looks like the code around it.
#ifndef RELREPAIR_LIB_EDITS_STYLE_H
#define RELREPAIR_LIB_EDITS_STYLE_H

#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair::edits {

/// Each is that of the majority.
struct Style {
  explicit Style(const SyntaxTree &Tree);

  bool SpacedOperators;
  bool SpacedKeywords;
  /// The opening brace of a body stands on the line of its head.
  bool AttachedBraces;
  /// The body of an if has braces even if it is one statement.
  bool BracedBodies;
  /// Such a body without braces stands on a line of its own.
  bool BodiesOnNextLine;
  /// A pointer is tested as `p == NULL`, and not as `!p`.
  bool ComparesWithNull;
  bool KnowsTrue;
  llvm::StringRef Null;
  llvm::StringRef Indentation;
  llvm::StringRef Newline;
};

} // namespace relrepair::edits

#endif
