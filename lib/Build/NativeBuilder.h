// Builds a program with the user's compiler, and makes a worker of it.
//
// The compiler is given the user's own paths, so that includes and __FILE__
// resolve as usual. The preload library hands it the edited text when it opens
// one of the program's files.
#ifndef RELREPAIR_LIB_BUILD_NATIVEBUILDER_H
#define RELREPAIR_LIB_BUILD_NATIVEBUILDER_H

#include "UserCompiler.h"
#include "relrepair/Patch/Source.h"
#include "relrepair/Support/Deadline.h"
#include "relrepair/Support/Scratch.h"

namespace relrepair {

class NativeBuilder {
public:
  /// \p Recipe, \p Spec and \p Temporary must outlive the builder. \p Flags are
  /// those that the user has given after `--`.
  NativeBuilder(UserCompiler Compiler, std::vector<std::string> Flags,
                const BuildRecipe &Recipe, const SourceFile &Spec,
                Scratch &Temporary)
      : Compiler(std::move(Compiler)), ExtraFlags(std::move(Flags)),
        Recipe(Recipe), Spec(Spec), Temporary(Temporary) {}

  /// Writes the files that all builds share, unless it has done so before.
  llvm::Error writeSupportFiles();

  /// Chooses the path of the next worker. This is the part of a build that has
  /// to happen in the tool's own process.
  llvm::Expected<std::string> prepare();

  /// Makes the worker at \p Path, which prepare() has given. It may be called
  /// in a child process. Fails with a CompileError when the code is at fault.
  llvm::Error build(const Program &Files, const std::string &Path,
                    unsigned Jobs, const Deadline &Limit) const;

private:
  bool hasSpec() const { return !Spec.Path.empty(); }
  std::vector<std::string> commandFor(const CompileCommand &Unit) const;
  llvm::Error compile(size_t UnitIndex, const Program &Files,
                      const std::string &Object, const Deadline &Limit) const;
  llvm::Error link(llvm::ArrayRef<std::string> Objects,
                   const std::string &Output, const Deadline &Limit) const;

  UserCompiler Compiler;
  std::vector<std::string> ExtraFlags;
  const BuildRecipe &Recipe;
  const SourceFile &Spec;
  Scratch &Temporary;
  /// Holds the headers and libraries that all builds share, once one is made.
  std::string SupportFolder;
  /// The launchers whose programs have not been removed yet.
  std::vector<std::string> Launchers;
};

} // namespace relrepair

#endif
