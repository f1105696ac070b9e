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

  /// Builds the project with the text of \p Files. A native build also holds
  /// that text. Fails with a CompileError when the code is at fault.
  virtual llvm::Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) = 0;

  /// Says, for the user, how native builds fall short of the project's own
  /// build. It is empty if they do not, and is known after the first of them.
  virtual std::string warning() const { return ""; }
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

/// Compiles the affected units and repeats the project's link steps, reusing
/// all other objects. If the project has custom commands, its native builds are
/// made by Ninja or Make in a copy. The toolchain must make
/// Product::ProjectObject.
std::unique_ptr<ProjectBuilder>
makeRelinker(BuildContext Context, Affected Parts,
             std::vector<std::string> LinkFlags);

/// Has \p Whole make the native builds, and \p Searched the others.
std::unique_ptr<ProjectBuilder>
makeNarrowBuilder(std::unique_ptr<ProjectBuilder> Searched,
                  std::unique_ptr<ProjectBuilder> Whole);

/// Runs \p Command in \p Folder of a copy of the project. The toolchain must
/// make Product::ProjectAssembly.
std::unique_ptr<ProjectBuilder> makeCommandBuilder(BuildContext Context,
                                                   Affected Parts,
                                                   std::string Command,
                                                   std::string Folder);

/// Whether the project links \p Files with flags or objects that can change
/// what they do, even though they would link by themselves. \p NeedsMain is as
/// below.
bool needsProjectLink(const BuildGraph &Graph, const Program &Files,
                      bool NeedsMain);

/// Makes \p Recipe, which builds the named files alone, link with the rest of
/// the project. With \p NeedsMain the result is the project's program
/// \p Executable, which may be empty if only one program fits. Otherwise only
/// the objects that are called are linked. Fails, naming the flag, if the
/// project's link cannot be reproduced.
llvm::Error linkWithProject(BuildRecipe &Recipe, const BuildGraph &Graph,
                            const Program &Files, bool NeedsMain,
                            llvm::StringRef Executable,
                            llvm::ArrayRef<std::string> ExtraFlags,
                            Scratch &Temporary, const Deadline &Limit);

} // namespace relrepair

#endif
