// Turns a program's text into a worker executable.
#ifndef RELREPAIR_BUILD_TOOLCHAIN_H
#define RELREPAIR_BUILD_TOOLCHAIN_H

#include "relrepair/Frontend/Parse.h"
#include "relrepair/Support/Scratch.h"

namespace relrepair {

class Linker;

enum class BuildKind : uint8_t {
  /// Reuses the parsed headers.
  Quick,
  /// From the text alone, as the user's own build would be.
  Plain,
  /// Plain, under AddressSanitizer.
  Sanitized,
};

class Toolchain {
public:
  /// \p Spec, if its path is not empty, follows the first unit's text.
  Toolchain(BuildRecipe Recipe, Program Original, SourceFile Spec,
            Scratch &Temporary);
  ~Toolchain();

  /// Parses the original. If it needs a newer C++ than Clang's default and the
  /// flags name no standard, settles on C++20.
  llvm::Expected<std::unique_ptr<SyntaxTree>> parseOriginal();

  // These fail with a CompileError when the code is at fault.
  llvm::Expected<std::unique_ptr<SyntaxTree>> parse(const Program &Files);
  /// Gives the path of the executable, which the caller removes.
  llvm::Expected<std::string> build(const Program &Files, BuildKind Kind,
                                    unsigned SiteCount = 0);

private:
  using Sessions = std::vector<std::unique_ptr<ClangSession>>;

  llvm::Expected<Sessions &> sessions(BuildKind Kind);
  llvm::Expected<Linker &> linker(bool Sanitized);

  BuildRecipe Recipe;
  Program Original;
  SourceFile Spec;
  Scratch &Temporary;
  std::vector<std::string> Objects;
  Sessions ByKind[3];
  std::unique_ptr<Linker> Linkers[2];
};

} // namespace relrepair

#endif
