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
  /// Each after those that it takes input from.
  std::vector<LinkStep> Steps;
  /// The objects of those units whose sources have changed since the build.
  std::set<std::string> Outdated;
};

class BuildGraph {
public:
  static llvm::Expected<BuildGraph> load(Database Compiled, unsigned Jobs,
                                         const Deadline &Limit);

  const Database &database() const { return Compiled; }
  llvm::ArrayRef<LinkStep> steps() const { return Steps; }
  /// Null if no step makes the file at \p Path.
  const LinkStep *stepFor(llvm::StringRef Path) const;
  /// \p Targets and all the steps that lead to them, each after its inputs.
  std::vector<const LinkStep *>
  closureOf(llvm::ArrayRef<const LinkStep *> Targets) const;

  /// The part of \p Targets that depends on \p Files. Fails if the rest, which
  /// will be used as it is, is stale.
  llvm::Expected<Affected>
  affectedIn(llvm::ArrayRef<const LinkStep *> Targets, const Program &Files,
             llvm::ArrayRef<std::string> ExtraFlags) const;

  /// All the units that read one of \p Files, whatever they are linked into.
  llvm::Expected<Affected>
  affectedUnits(const Program &Files,
                llvm::ArrayRef<std::string> ExtraFlags) const;

  /// The folders of the sources and of the build.
  std::vector<std::string> roots(const Program &Files) const;

private:
  llvm::Expected<Affected>
  unitsAmong(llvm::ArrayRef<const DatabaseEntry *> Entries,
             const Program &Files, llvm::ArrayRef<std::string> ExtraFlags,
             bool ReusesRest) const;
  llvm::Error stale(const llvm::Twine &Why) const;

  Database Compiled;
  std::vector<LinkStep> Steps;
  unsigned Jobs = 1;
  Deadline Limit;
};

} // namespace relrepair

#endif
