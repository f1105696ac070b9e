// Finds code whose meaning the language leaves to the compiler.
#ifndef RELREPAIR_FRONTEND_PORTABILITY_H
#define RELREPAIR_FRONTEND_PORTABILITY_H

#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair {

struct CompilerDependence {
  unsigned File = 0;
  Range Span;
  /// A clause that completes "the compilers may differ here, as ...".
  std::string Reason;
};

/// The places in \p Tree that may explain why two compilers' builds behave
/// differently, the likeliest first.
std::vector<CompilerDependence> findCompilerDependences(const SyntaxTree &Tree);

} // namespace relrepair

#endif
