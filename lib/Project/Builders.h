// The two ways to build a project, which makeRelinker() combines.
#ifndef RELREPAIR_LIB_PROJECT_BUILDERS_H
#define RELREPAIR_LIB_PROJECT_BUILDERS_H

#include "relrepair/Project/Builder.h"

namespace relrepair {

/// Compiles the affected units and repeats the link steps, and does no more.
std::unique_ptr<ProjectBuilder>
makeLinkStepBuilder(BuildContext Context, Affected Parts,
                    std::vector<std::string> LinkFlags);

struct BuildCommand {
  Launch Command;
  /// What error messages call it.
  std::string Name;
  /// Files that are removed before each build, so that it must make them anew.
  std::vector<std::string> Removed;
  /// The project is up to date with the original, so a build starts from it and
  /// keeps the objects of the units that a patch does not touch.
  bool IsIncremental = false;
};

/// Runs \p Build in a whole copy of the project.
std::unique_ptr<ProjectBuilder>
makeCommandBuilder(BuildContext Context, Affected Parts, BuildCommand Build);

/// The settings of workers that run a build in the copy that is kept for that.
WorkerPool::Setup setupForBuilds(const Limits &Allowed);

/// Writes the text of \p Files into the folder of \p Build, and has it replace
/// the project's files there.
llvm::Error addSources(const Program &Files, Artifacts &Build);

} // namespace relrepair

#endif
