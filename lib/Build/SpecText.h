// The form in which a spec is compiled.
#ifndef RELREPAIR_LIB_BUILD_SPECTEXT_H
#define RELREPAIR_LIB_BUILD_SPECTEXT_H

#include "relrepair/Patch/Source.h"

namespace relrepair {

/// The text of \p Spec behind a #line directive, so that it keeps its own file
/// name and line numbers wherever it is placed.
inline std::string textAsIncluded(const SourceFile &Spec) {
  std::string Directive = "\n\n#line 1 \"";
  for (char Letter : Spec.Path) {
    if (Letter == '"' || Letter == '\\')
      Directive += '\\';
    Directive += Letter;
  }
  llvm::StringRef Text = Spec.Text;
  Text.consume_front("\xEF\xBB\xBF");
  return Directive + "\"\n" + Text.str();
}

} // namespace relrepair

#endif
