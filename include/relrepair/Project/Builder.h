// Builds a project's programs and libraries with other text in some files.
#ifndef RELREPAIR_PROJECT_BUILDER_H
#define RELREPAIR_PROJECT_BUILDER_H

#include "relrepair/Build/Toolchain.h"
#include "relrepair/Project/BuildGraph.h"
#include "relrepair/Runner/WorkerPool.h"

namespace relrepair {

class ProjectBuilder {
public:
  virtual ~ProjectBuilder() = default;

  /// Fails with a CompileError when the code is at fault.
  virtual llvm::Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) = 0;
};

/// What builders work with. The parts that it refers to must outlive them.
struct BuildContext {
  Toolchain &Tools;
  ProjectCopies &Project;
  Scratch &Temporary;
  Program Original;
  unsigned Jobs;
  Limits Allowed;
};

/// Repeats the project's own link steps, with the objects that it has built for
/// all units but the affected ones. The toolchain must make guest objects.
std::unique_ptr<ProjectBuilder>
makeRelinker(BuildContext With, Affected Parts,
             std::vector<std::string> LinkFlags);

/// Runs \p Command in \p Folder of a copy of the project. The toolchain must
/// make guest assembly.
std::unique_ptr<ProjectBuilder> makeCommandBuilder(BuildContext With,
                                                   Affected Parts,
                                                   std::string Command,
                                                   std::string Folder);

/// Compiles \p Unit as the project does, but to \p Object. \p Variables go into
/// the compiler's environment.
llvm::Error compileNatively(const CompileCommand &Unit,
                            const std::string &Object,
                            std::vector<std::string> Variables,
                            const Deadline &Limit);

/// Makes \p Recipe, which builds the named files alone, link with the rest of
/// the project. With \p NeedsMain it makes the project's program \p Executable,
/// which may be empty if only one fits; else it takes only what is called.
llvm::Error linkWithProject(BuildRecipe &Recipe, const BuildGraph &Graph,
                            const Program &Files, bool NeedsMain,
                            llvm::StringRef Executable,
                            llvm::ArrayRef<std::string> ExtraFlags,
                            Scratch &Temporary, const Deadline &Limit);

} // namespace relrepair

#endif
