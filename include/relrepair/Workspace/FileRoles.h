// Tells the code that a project is about from its tests and from others' code.
#ifndef RELREPAIR_WORKSPACE_FILEROLES_H
#define RELREPAIR_WORKSPACE_FILEROLES_H

#include "relrepair/Patch/Source.h"

namespace relrepair {

enum class FileRole : uint8_t {
  Product,
  /// Tests, and also examples, benchmarks and fuzzers.
  Test,
  Generated,
  Vendored,
};

/// Judges by the path and the text.
FileRole roleOf(const SourceFile &File, llvm::StringRef SourceFolder,
                llvm::StringRef BuildFolder);

/// The parts of \p Text under a condition such as `#ifdef UNIT_TEST`.
std::vector<Range> embeddedTestsIn(llvm::StringRef Text);

/// Whether a function has its body in \p Text, or may have.
bool definesFunctions(llvm::StringRef Text);
/// Whether \p Text defines main, other than in its embedded tests.
bool definesMain(llvm::StringRef Text);

} // namespace relrepair

#endif
