// A copy of a project in which tests and builds may write, and which is
// restored after them.
//
// The project's /a/b appears as <folder>/a/b, so relative paths keep working.
// Absolute paths in scripts and build files are rewritten to lead to the copy.
#ifndef RELREPAIR_RUNNER_PROJECTCOPY_H
#define RELREPAIR_RUNNER_PROJECTCOPY_H

#include "relrepair/Support/Scratch.h"
#include "llvm/ADT/DenseMap.h"
#include <map>
#include <set>

namespace relrepair {

/// The files in which one build differs from the user's project.
struct Artifacts {
  Artifacts(const Artifacts &) = delete;
  Artifacts &operator=(const Artifacts &) = delete;
  explicit Artifacts(std::string Folder) : Folder(std::move(Folder)) {}
  ~Artifacts() { removeTree(Folder); }

  /// Holds the files, and is removed with this object.
  std::string Folder;
  /// Maps a path in the project to the file that replaces it. An empty value
  /// means that the path does not exist in this build.
  std::map<std::string, std::string> Files;
  /// The build that this one is based on, whose folder holds some of the files.
  std::shared_ptr<const Artifacts> Earlier;
  /// The keys of Files that are redirected to the copy when a process runs or
  /// opens the user's own file: normally the programs and shared libraries.
  std::vector<std::string> Programs;
  /// A library that must be loaded into each process, or empty.
  std::string Preload;
  unsigned SiteCount = 0;
  /// The keys of Files that a command's compiler is not to build again.
  std::vector<std::string> Prebuilt;
};

/// A build that starts out with all of \p Base, and owns \p Folder.
std::shared_ptr<Artifacts> artifactsOver(std::shared_ptr<const Artifacts> Base,
                                         std::string Folder = "");

struct CopyPlan {
  /// The resolved folders of the sources and of the build.
  std::vector<std::string> Roots;
  /// Copy everything, as a build needs. Otherwise large files, and all after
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
  /// A descriptor that becomes readable when something in the copy changes.
  int watch() const { return Inotify; }

  /// Returns \p Text with each path into the project turned into the copy's.
  std::string translate(llvm::StringRef Text) const;

  /// Undoes all changes to the copy, and puts the files of \p Built in place.
  /// The folder \p Writable, unless empty, is copied and not merely linked.
  llvm::Error show(std::shared_ptr<const Artifacts> Built,
                   const std::string &Writable = "");

  /// Fills \p Into with the build that was last shown, plus all that has
  /// changed in the copy since.
  llvm::Error saveChanges(Artifacts &Into);

private:
  enum class Direction : uint8_t { IntoCopy, OutOfCopy };

  ProjectCopy(CopyPlan Plan, std::string Folder, llvm::StringRef Temporary);
  llvm::Error chooseFolders();
  void readEvents();
  void makeWritable(const std::string &Path);
  void restore(const std::string &Path);
  void restoreFolder(const std::string &Path);
  void copyFile(const std::string &Path, const std::string &From,
                const std::string &To, Direction Heading);
  void save(const std::string &Path, Artifacts &Into);
  bool isInProject(llvm::StringRef Path) const;
  bool needsRelocation(const std::string &Path, const std::string &File) const;
  llvm::Error takeProblem();

  CopyPlan Plan;
  std::string Folder;
  /// The tool's temporary folder, which may lie in the project.
  std::string Excluded;
  int Inotify;
  /// The project's folders by their inotify watch numbers.
  llvm::DenseMap<int, std::string> Watched;
  /// The folders that are copied and not linked.
  std::set<std::string> Copied;
  /// The paths that the next show() must restore.
  std::set<std::string> Changed;
  std::shared_ptr<const Artifacts> Shown;
  /// The last error of the operation in progress.
  std::string Problem;
};

/// The copies in which a project's commands run: one for each job, and a whole
/// one for builds. Each is made when it is first needed.
class ProjectCopies {
public:
  /// \p Runtime is the library that every process of a run loads.
  ProjectCopies(CopyPlan Plan, std::string Runtime, Scratch &Temporary)
      : Plan(std::move(Plan)), Runtime(std::move(Runtime)),
        Temporary(Temporary) {}

  static constexpr unsigned BuildSlot = ~0U;

  const std::string &runtime() const { return Runtime; }
  const std::vector<std::string> &roots() const { return Plan.Roots; }
  llvm::Expected<ProjectCopy &> copyFor(unsigned Slot);
  /// Returns null unless something has been built in a copy.
  ProjectCopy *buildCopy();
  /// \p Text with the project's own paths in place of those of any copy.
  std::string untranslate(llvm::StringRef Text) const;

private:
  CopyPlan Plan;
  std::string Runtime;
  Scratch &Temporary;
  std::map<unsigned, std::unique_ptr<ProjectCopy>> Copies;
};

} // namespace relrepair

#endif
