// Regular expressions as CMake and CTest read them.
#ifndef RELREPAIR_ORACLES_CMAKEREGEX_H
#define RELREPAIR_ORACLES_CMAKEREGEX_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Regex.h"
#include <memory>

namespace relrepair {

/// Unlike POSIX, the dialect has no counts in braces, no named classes and no
/// back-references, a backslash only quotes, and a branch may be empty.
class CMakeRegex {
public:
  explicit CMakeRegex(llvm::StringRef Pattern);

  /// Whether some part of \p Text matches. As in CTest, a pattern that is not
  /// valid matches nothing.
  bool matches(llvm::StringRef Text) const {
    return Compiled && Compiled->match(Text);
  }

private:
  std::shared_ptr<const llvm::Regex> Compiled;
};

} // namespace relrepair

#endif
