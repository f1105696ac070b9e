// A copy of a project in which tests may write, and that is put back after
// them.
//
// The project's /a/b appears as <folder>/a/b, so relative paths keep working.
#ifndef RELREPAIR_RUNNER_PROJECTCOPY_H
#define RELREPAIR_RUNNER_PROJECTCOPY_H

#include "relrepair/Support/Scratch.h"
#include "llvm/ADT/DenseMap.h"
#include <map>
#include <set>

namespace relrepair {

/// What one build has changed in the project.
struct Artifacts {
  Artifacts(const Artifacts &) = delete;
  Artifacts &operator=(const Artifacts &) = delete;
  explicit Artifacts(std::string Folder) : Folder(std::move(Folder)) {}
  ~Artifacts() { removeTree(Folder); }

  /// Holds the files, and goes with this object.
  std::string Folder;
  /// From a path in the project to what stands there; empty for nothing.
  std::map<std::string, std::string> Files;
  /// The build that this one went on from, which holds some of the files.
  std::shared_ptr<const Artifacts> Earlier;
  /// The project's programs and libraries among the files.
  std::vector<std::string> Programs;
  /// A library that must be loaded into each process, or empty.
  std::string Preload;
  unsigned SiteCount = 0;
};

struct CopyPlan {
  /// Resolved folders.
  std::vector<std::string> Roots;
  /// Copy everything, as a build needs. Else large files, and what lies beyond
  /// the first few thousand, are links that can only be read.
  bool Whole = false;
};

class ProjectCopy {
public:
  static llvm::Expected<std::unique_ptr<ProjectCopy>>
  create(CopyPlan Plan, Scratch &Temporary);
  ProjectCopy(const ProjectCopy &) = delete;
  ProjectCopy &operator=(const ProjectCopy &) = delete;
  ~ProjectCopy();

  const std::string &folder() const { return Folder; }
  /// Readable once something has changed.
  int watch() const { return Watch; }

  /// \p Text with each path of the project turned into its copy's.
  std::string translate(llvm::StringRef Text) const;

  /// Undoes all changes and puts \p Built in place. The folder \p Needed,
  /// unless empty, is one that can be written.
  llvm::Error show(std::shared_ptr<const Artifacts> Built,
                   const std::string &Needed = "");

  /// Copies what has changed since show() into \p Made, on top of what was
  /// shown.
  llvm::Error harvest(Artifacts &Made);

private:
  ProjectCopy(CopyPlan Plan, std::string Folder, llvm::StringRef Temporary);
  llvm::Error chooseFolders();
  void noteChanges();
  void expose(const std::string &Path);
  void reflect(const std::string &Path);
  void reflectFolder(const std::string &Path);
  void copyFile(const std::string &From, const std::string &To);
  void keep(const std::string &Path, Artifacts &Made);
  bool isInProject(llvm::StringRef Path) const;
  llvm::Error takeProblem();

  CopyPlan Plan;
  std::string Folder;
  /// The tool's own folder, which may lie in the project.
  std::string Excluded;
  int Watch;
  llvm::DenseMap<int, std::string> Watched;
  /// The folders that are copied and not linked.
  std::set<std::string> Copied;
  std::set<std::string> Changed;
  std::shared_ptr<const Artifacts> Shown;
  std::string Problem;
};

/// Where a project's commands run: one mirror for each job, and one for builds.
class ProjectCopies {
public:
  /// \p Runtime is the library that every process of a run loads.
  ProjectCopies(CopyPlan Plan, std::string Runtime, Scratch &Temporary)
      : Plan(std::move(Plan)), Runtime(std::move(Runtime)),
        Temporary(Temporary) {}

  static constexpr unsigned BuildSlot = ~0U;

  const std::string &runtime() const { return Runtime; }
  llvm::Expected<ProjectCopy &> copyFor(unsigned Slot);
  /// Null unless something has been built in a mirror.
  ProjectCopy *buildCopy();

private:
  CopyPlan Plan;
  std::string Runtime;
  Scratch &Temporary;
  std::map<unsigned, std::unique_ptr<ProjectCopy>> Copies;
};

} // namespace relrepair

#endif
