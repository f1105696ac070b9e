// A project as its build system sees it: sources to objects to programs.
#ifndef RELREPAIR_PROJECT_BUILDGRAPH_H
#define RELREPAIR_PROJECT_BUILDGRAPH_H

#include "relrepair/Frontend/CompileCommand.h"
#include "relrepair/Patch/Source.h"
#include "relrepair/Project/LinkStep.h"
#include <set>

namespace relrepair {

/// What must be compiled and linked again when the named files change.
struct Affected {
  /// The named files' own units come first.
  std::vector<CompileCommand> Units;
  /// Each step comes after those that make its inputs.
  std::vector<LinkStep> Steps;
  /// The objects of those units whose sources have changed since the build.
  std::set<std::string> Outdated;
  std::string BuildFolder;
  /// Whether the tests may run any program of the build, and not just some.
  bool CoversAllPrograms = false;
};

class BuildGraph {
public:
  static llvm::Expected<BuildGraph> load(Database Compiled, unsigned Jobs,
                                         const Deadline &Limit);

  const Database &database() const { return Compiled; }
  llvm::ArrayRef<LinkStep> steps() const { return Steps; }
  unsigned jobs() const { return Jobs; }
  /// Returns null if no step makes the file at \p Path.
  const LinkStep *stepFor(llvm::StringRef Path) const;
  /// Lists \p Targets and all the steps that lead to them, each after its
  /// inputs.
  std::vector<const LinkStep *>
  closureOf(llvm::ArrayRef<const LinkStep *> Targets) const;

  /// Finds the units and steps of \p Targets that depend on \p Files. Fails if
  /// one of the others, whose outputs will be reused, is out of date.
  llvm::Expected<Affected>
  affectedIn(llvm::ArrayRef<const LinkStep *> Targets, const Program &Files,
             llvm::ArrayRef<std::string> ExtraFlags) const;

  /// Finds the units that read one of \p Files, whatever they are linked into.
  llvm::Expected<Affected>
  affectedUnits(const Program &Files,
                llvm::ArrayRef<std::string> ExtraFlags) const;

  /// The folders of the sources and of the build.
  std::vector<std::string> roots(const Program &Files) const;

private:
  llvm::Expected<Affected>
  unitsAmong(llvm::ArrayRef<const DatabaseEntry *> Entries,
             const Program &Files, llvm::ArrayRef<std::string> ExtraFlags,
             bool ReusesOthers) const;
  llvm::Error staleBuildError(const llvm::Twine &Reason) const;

  Database Compiled;
  std::vector<LinkStep> Steps;
  unsigned Jobs = 1;
  Deadline Limit;
};

} // namespace relrepair

#endif
