// Prints one diagnostic with Clang's own renderer.
#ifndef RELREPAIR_LIB_REPORT_SNIPPET_H
#define RELREPAIR_LIB_REPORT_SNIPPET_H

#include "relrepair/Patch/Source.h"
#include "llvm/Support/raw_ostream.h"

namespace relrepair {

enum class Severity : uint8_t { Warning, Note };

/// Shows \p Span of \p Text under the name \p File, with \p Fixes as fix-its.
void writeSnippet(llvm::StringRef File, llvm::StringRef Text, Range Span,
                  Severity Level, llvm::StringRef Message,
                  llvm::ArrayRef<Replacement> Fixes, llvm::raw_ostream &Out);

} // namespace relrepair

#endif
