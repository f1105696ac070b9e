// Users' text, made safe to show.
#ifndef RELREPAIR_SUPPORT_TEXT_H
#define RELREPAIR_SUPPORT_TEXT_H

#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/Twine.h"
#include <cstdint>
#include <string>

namespace relrepair {

/// Whether \p Letter can be part of a name in C.
inline bool isWordLetter(char Letter) {
  return llvm::isAlnum(Letter) || Letter == '_';
}

/// Valid UTF-8 that cannot command a terminal or reorder what is around it:
/// other bytes become \xNN. Those in \p Kept, such as a newline, stay.
std::string printable(llvm::StringRef Text, llvm::StringRef Kept = "");

/// As printable(), for an element or a quoted attribute. Keeps lines and tabs.
std::string escapeHtml(llvm::StringRef Text);

/// A path as part of a URI.
std::string escapeUri(llvm::StringRef Path);

/// "1 step", "2 steps".
std::string counted(uint64_t Count, llvm::StringRef Noun);

} // namespace relrepair

#endif
