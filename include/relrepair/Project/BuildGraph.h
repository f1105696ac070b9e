// A project as its build system sees it: sources to objects to programs.
#ifndef RELREPAIR_PROJECT_BUILDGRAPH_H
#define RELREPAIR_PROJECT_BUILDGRAPH_H

#include "relrepair/Frontend/CompileCommand.h"
#include "relrepair/Patch/Source.h"
#include "relrepair/Project/LinkStep.h"
#include <map>
#include <set>

namespace relrepair {

struct Artifacts;
struct RecordedBuild;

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
  /// If not null, the outputs to reuse in place of those in the project.
  std::shared_ptr<const Artifacts> Recorded;
};

class BuildGraph {
public:
  static llvm::Expected<BuildGraph> load(Database Compiled, unsigned Jobs,
                                         const Deadline &Limit);

  static BuildGraph of(RecordedBuild Recorded, unsigned Jobs,
                       const Deadline &Limit);

  bool recorded() const { return Recorded != nullptr; }
  /// What runs in place of the project's files when nothing is edited.
  std::shared_ptr<const Artifacts> asBuilt() const;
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

  /// From each file in \p Folder that the units of \p Targets read, to the
  /// objects of those units. With no targets, all units count.
  llvm::Expected<std::map<std::string, std::set<std::string>>>
  readersIn(llvm::ArrayRef<const LinkStep *> Targets,
            llvm::StringRef Folder) const;

  /// The folders of the sources and of the build.
  std::vector<std::string> roots(const Program &Files) const;

private:
  llvm::Expected<Affected>
  unitsAmong(llvm::ArrayRef<const DatabaseEntry *> Entries,
             const Program &Files, llvm::ArrayRef<std::string> ExtraFlags,
             bool ReusesOthers) const;
  std::vector<const DatabaseEntry *>
  entriesIn(llvm::ArrayRef<const LinkStep *> Needed) const;
  /// Adds the files that each of \p Entries reads to Inputs.
  llvm::Error findInputs(llvm::ArrayRef<const DatabaseEntry *> Entries) const;
  llvm::Error staleBuildError(const llvm::Twine &Reason) const;

  Database Compiled;
  std::vector<LinkStep> Steps;
  unsigned Jobs = 1;
  Deadline Limit;
  std::shared_ptr<const Artifacts> Recorded;
  mutable std::map<const DatabaseEntry *, std::vector<std::string>> Inputs;
};

} // namespace relrepair

#endif
