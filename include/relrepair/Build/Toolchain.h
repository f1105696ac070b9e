// Turns a program's text into objects, and into a worker executable.
#ifndef RELREPAIR_BUILD_TOOLCHAIN_H
#define RELREPAIR_BUILD_TOOLCHAIN_H

#include "relrepair/Frontend/Parse.h"
#include "relrepair/Support/Deadline.h"
#include "relrepair/Support/Scratch.h"
#include <list>

namespace relrepair {

class BackgroundBuilds;
class Linker;

enum class BuildKind : uint8_t {
  /// Reuses the parsed headers.
  Quick,
  /// From the text alone, as the user's own build would be.
  Plain,
  /// Plain, under AddressSanitizer.
  Sanitized,
  /// By a project's own compiler, with its own flags. Not for a Toolchain.
  Native,
};

class Toolchain {
public:
  /// \p Spec, if its path is not empty, follows the first unit's text.
  Toolchain(BuildRecipe Recipe, Program Original, SourceFile Spec,
            Scratch &Temporary);
  ~Toolchain();

  const BuildRecipe &recipe() const { return Recipe; }
  void setJobs(unsigned Count) { Jobs = Count; }
  /// Long compiles and links stop when it passes.
  void setDeadline(const Deadline &NewLimit) { Limit = NewLimit; }
  /// Chooses the compiler for native builds outside a project.
  void setUserCompiler(std::string Command) {
    UserCompiler = std::move(Command);
  }
  /// The compiler as the user knows it, or empty if there is none.
  const std::string &userCompiler() const { return UserCompiler; }
  /// How many units have been compiled; unchanged ones are not compiled again.
  unsigned unitsCompiled() const { return Compiled; }

  /// Parses the original. If it needs a newer C++ than Clang's default and the
  /// flags name no standard, settles on C++20.
  llvm::Expected<std::unique_ptr<SyntaxTree>> parseOriginal();

  // These fail with a CompileError when the code is at fault.
  llvm::Expected<std::unique_ptr<SyntaxTree>> parse(const Program &Files);
  /// Gives a file for each unit, which lasts for the next few calls.
  llvm::Expected<std::vector<std::string>>
  compile(const Program &Files, BuildKind Kind, unsigned SiteCount);
  /// Gives the path of the executable, which the caller removes.
  llvm::Expected<std::string> build(const Program &Files, BuildKind Kind,
                                    unsigned SiteCount = 0);
  /// Starts that build on a spare core, where there is one and it helps.
  void buildInBackground(const Program &Files, BuildKind Kind);

private:
  struct UnitState {
    std::unique_ptr<ClangSession> Sessions[3];
    /// Outputs by a hash of their inputs, the most recently used first.
    std::list<std::pair<uint64_t, std::string>> Outputs;
  };

  llvm::Expected<ClangSession &> session(size_t Unit, BuildKind Kind);
  llvm::Error compileOne(size_t Unit, const Program &Files, BuildKind Kind,
                         unsigned SiteCount, const std::string &Output);
  llvm::Expected<Linker &> linker(bool Sanitized);

  BuildRecipe Recipe;
  Program Original;
  SourceFile Spec;
  Scratch &Temporary;
  std::string UserCompiler;
  unsigned Jobs = 1;
  Deadline Limit;
  unsigned Compiled = 0;
  bool IsSlow = false;
  std::vector<UnitState> Units;
  std::unique_ptr<Linker> Linkers[2];
  std::unique_ptr<BackgroundBuilds> Background;
};

/// As runInChildren(), for tasks that may fail with a CompileError. The errors
/// of all tasks are joined into one.
llvm::Error compileInChildren(size_t Count, unsigned Jobs,
                              const Deadline &Limit,
                              llvm::function_ref<llvm::Error(size_t)> Task);

constexpr char LinkFailureHeading[] = "error: the program does not link";

/// A CompileError with what matters of a linker's \p Messages.
llvm::Error linkFailure(llvm::StringRef Messages);

/// Writes the library that a project's guest code needs, and gives its path.
llvm::Expected<std::string> writePreloadLibrary(Scratch &Temporary);

/// AddressSanitizer's shared runtime; empty if it is not installed.
std::string sanitizerLibrary();

} // namespace relrepair

#endif
