// The conversions in calls of printf and scanf.
#ifndef RELREPAIR_LIB_EDITS_FORMAT_H
#define RELREPAIR_LIB_EDITS_FORMAT_H

#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair::edits {

/// One `%...` of a format string, as offsets into the text that was parsed.
struct Conversion {
  Range Whole;
  Range Precision; ///< With its dot; if absent, empty where it would stand.
  Range TypePart;  ///< The length modifier and the letter.
  char Letter;
  /// How many arguments it takes, the converted one last.
  unsigned Arguments;
};

/// The conversions in \p Text. \p Reads says that it is a format of scanf.
std::vector<Conversion> parseFormat(llvm::StringRef Text, bool Reads);

/// An argument of printf or scanf, and the conversion that applies to it.
struct FormattedArgument {
  const Node *Format;
  /// With offsets into the file.
  Conversion Spec;
  const Node *Argument;
  bool Reads;
};

/// Empty unless \p Call is of the printf or scanf kind, with a literal format.
std::vector<FormattedArgument> formattedArguments(const Node &Call);

/// The length modifier and letter for the type with this canonical spelling,
/// or "" if there is none.
llvm::StringRef conversionFor(llvm::StringRef Spelling, bool Reads);

} // namespace relrepair::edits

#endif
