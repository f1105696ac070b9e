// Statements that print, whether by printf or into a stream.
#ifndef RELREPAIR_LIB_EDITS_PRINTING_H
#define RELREPAIR_LIB_EDITS_PRINTING_H

#include "Proposer.h"

namespace relrepair::edits {

struct Print {
  /// Nothing unless \p Statement prints to the standard output.
  static std::optional<Print> of(const Node &Statement);

  /// A statement of the same style that prints \p Text, which is escaped.
  std::string printing(llvm::StringRef Text) const;

  const Node *Statement;
  /// Null for printf and puts.
  const Node *Stream = nullptr;
  /// The format and the arguments, or all that goes into the stream.
  std::vector<const Node *> Items;
  /// The fixed text, between quotes, before the first value and after the last.
  /// Without a value, Lead is all of it.
  llvm::StringRef Lead, Tail;
  bool HasValue = false;
  bool EndsLine = false;
};

/// \p Text as it would be written between quotes.
std::string escaped(llvm::StringRef Text, bool IsFormat);

/// The lines of \p Text that \p Other lacks, the last ones first.
llvm::SmallVector<llvm::StringRef> linesOnlyIn(llvm::StringRef Text,
                                               llvm::StringRef Other);

} // namespace relrepair::edits

#endif
