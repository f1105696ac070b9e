#include "relrepair/Runner/ProjectCopy.h"
#include "Relocate.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/Path.h"
#include <deque>
#include <fcntl.h>
#include <filesystem>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

/// A copy for tests links to larger files than this.
constexpr off_t LargeFileBytes = 1 << 20;
/// A copy for tests links to the folders that remain once it has this much.
constexpr size_t TestCopyEntries = 5000;
constexpr uint64_t TestCopyBytes = 64 << 20;
/// A project that is larger than this is refused.
constexpr size_t MaxEntries = 500000;
constexpr uint64_t MaxBytes = uint64_t{8} << 30;
/// A project with more neighbours than this, as in /tmp, gets no links to them.
constexpr size_t MaxNeighbours = 200;

std::string childOf(StringRef Folder, StringRef Name) {
  return (Folder.rtrim('/') + "/" + Name).str();
}

std::string parentOf(StringRef Path) {
  return sys::path::parent_path(Path).str();
}

/// Follows no link. The mode is 0 if nothing is at \p Path.
struct stat statusOf(const std::string &Path) {
  struct stat Status{};
  lstat(Path.c_str(), &Status);
  return Status;
}

std::string targetOf(const std::string &Link) {
  std::error_code Ignored;
  return std::filesystem::read_symlink(Link, Ignored);
}

bool isNameLetter(char Letter) {
  return isAlnum(Letter) || StringRef("._-").contains(Letter);
}

/// Whether \p Text starts with the path \p Folder, and not with a longer name.
bool startsWithPath(StringRef Text, StringRef Folder) {
  return Text.consume_front(Folder) && (Text.empty() || !isNameLetter(Text[0]));
}

} // namespace

std::shared_ptr<Artifacts> artifactsOver(std::shared_ptr<const Artifacts> Base,
                                         std::string Folder) {
  auto Over = std::make_shared<Artifacts>(std::move(Folder));
  Over->Files = Base->Files;
  Over->Programs = Base->Programs;
  Over->Preload = Base->Preload;
  Over->SiteCount = Base->SiteCount;
  Over->Prebuilt = Base->Prebuilt;
  Over->Earlier = std::move(Base);
  return Over;
}

ProjectCopy::ProjectCopy(CopyPlan Plan, std::string Folder, StringRef Temporary)
    : Plan(std::move(Plan)), Folder(std::move(Folder)), Excluded(Temporary),
      Inotify(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {}

ProjectCopy::~ProjectCopy() {
  if (Inotify >= 0)
    close(Inotify);
}

Expected<std::unique_ptr<ProjectCopy>> ProjectCopy::create(CopyPlan Plan,
                                                           Scratch &Temporary) {
  Expected<std::string> Folder = Temporary.newFolder("project");
  if (!Folder)
    return Folder.takeError();
  std::unique_ptr<ProjectCopy> Copy(
      new ProjectCopy(std::move(Plan), std::move(*Folder), Temporary.folder()));
  if (Copy->Inotify < 0)
    return createStringError("cannot watch a copy of the project: " +
                             sys::StrError() + "; lower -j");
  if (Error Problem = Copy->chooseFolders())
    return Problem;
  Copy->Changed.insert("/");
  return Copy;
}

bool ProjectCopy::isInProject(StringRef Path) const {
  return any_of(Plan.Roots,
                [&](const std::string &Root) { return isWithin(Path, Root); });
}

/// Fills Copied breadth first, so that the folders near the top are writable.
Error ProjectCopy::chooseFolders() {
  for (const std::string &Root : Plan.Roots)
    for (std::string Path = parentOf(Root); !Path.empty();
         Path = parentOf(Path))
      Copied.insert(Path);
  size_t Entries = 0;
  uint64_t Bytes = 0;
  std::set<std::string> Visited;
  for (std::deque Waiting(Plan.Roots.begin(), Plan.Roots.end());
       !Waiting.empty(); Waiting.pop_front()) {
    const std::string &Path = Waiting.front();
    bool HasRoom =
        Plan.Whole || (Entries <= TestCopyEntries && Bytes <= TestCopyBytes);
    // Through a link, CTest would enter the user's own build.
    if (!Visited.insert(Path).second ||
        !(HasRoom || is_contained(Plan.Roots, Path) ||
          sys::fs::exists(childOf(Path, "CTestTestfile.cmake"))))
      continue;
    Copied.insert(Path);
    for (const std::string &Name : namesIn(Path)) {
      std::string Child = childOf(Path, Name);
      struct stat Status = statusOf(Child);
      ++Entries;
      if (Plan.Whole || Status.st_size <= LargeFileBytes)
        Bytes += Status.st_size;
      if (S_ISDIR(Status.st_mode) && Name != ".git" && Child != Excluded &&
          (Plan.Whole || Name != "CMakeFiles"))
        Waiting.push_back(Child);
    }
    if (Entries > MaxEntries || Bytes > MaxBytes)
      return createStringError("'" + Plan.Roots[0] +
                               "' is too large to copy: a project may have "
                               "500,000 files and 8 GiB");
  }
  return Error::success();
}

std::string ProjectCopy::translate(StringRef Text) const {
  std::string Result;
  // A path may follow an option, as in -I/a or --data=/a, but no other path.
  bool InPath = false;
  for (size_t At = 0; At < Text.size(); Result += Text[At++]) {
    auto StartsHere = [&](StringRef Path) {
      return startsWithPath(Text.substr(At), Path);
    };
    if (Text[At] == '/' && !InPath && any_of(Plan.Roots, StartsHere) &&
        !StartsHere(Excluded))
      Result += Folder;
    InPath = Text[At] == '/' || Text[At] == '.' ||
             (InPath && isNameLetter(Text[At]));
  }
  return Result;
}

/// Whether the paths in \p File, which stands for the project's \p Path, are to
/// be rewritten. That is done only if the copy's folder needs no quoting.
bool ProjectCopy::needsRelocation(const std::string &Path,
                                  const std::string &File) const {
  return all_of(Folder,
                [](char Letter) {
                  return Letter == '/' || isNameLetter(Letter);
                }) &&
         ((Plan.Whole && isBuildFile(Path)) || isScript(Path, File));
}

/// Copies one file, link or empty folder, which stands for the project's
/// \p Path. Outside the copy, files always hold the project's own paths.
void ProjectCopy::copyFile(const std::string &Path, const std::string &From,
                           const std::string &To, Direction Heading) {
  auto Rewrite = [&](StringRef Text) {
    return Heading == Direction::IntoCopy ? translate(Text)
                                          : replaceAll(Text, Folder + "/", "/");
  };
  struct stat Status = statusOf(From);
  std::error_code Failed;
  if (S_ISLNK(Status.st_mode)) {
    Failed = sys::fs::create_link(Rewrite(targetOf(From)), To);
  } else if (S_ISDIR(Status.st_mode)) {
    Failed = sys::fs::create_directories(To);
  } else if (S_ISREG(Status.st_mode) && access(From.c_str(), R_OK) == 0) {
    std::optional<std::string> Text;
    if (needsRelocation(Path, From))
      Text = expectedToOptional(readWholeFile(From));
    if (!Text)
      std::filesystem::copy_file(From, To, Failed);
    else if (errorToBool(writeWholeFile(
                 To, relocate(Path, *Text, Plan.Whole, Rewrite))) ||
             chmod(To.c_str(), Status.st_mode) != 0)
      Failed = errnoAsErrorCode();
    // Make and Ninja decide by these times what is up to date.
    const timespec Times[] = {Status.st_atim, Status.st_mtim};
    utimensat(AT_FDCWD, To.c_str(), Times, 0);
  }
  if (Failed)
    Problem = "cannot copy '" + From + "': " + Failed.message();
}

void ProjectCopy::restoreFolder(const std::string &Path) {
  std::string InCopy = Folder + Path;
  mkdir(InCopy.c_str(), S_IRWXU);
  int Number = inotify_add_watch(Inotify, InCopy.c_str(),
                                 IN_CREATE | IN_DELETE | IN_MODIFY | IN_ATTRIB |
                                     IN_MOVE | IN_CLOSE_WRITE);
  if (Number < 0)
    Problem = "cannot watch a copy of '" + Path + "': " + sys::StrError();
  else
    Watched[Number] = Path;

  // Of the folders above the project, only its parent gets its other entries,
  // so that ../other still works.
  auto IsChild = [&](const std::string &Other) {
    return parentOf(Other) == Path;
  };
  bool IsAbove = !isInProject(Path) && any_of(Plan.Roots, [&](StringRef Root) {
    return isWithin(Root, Path);
  });
  std::set<std::string> Entries;
  if (!IsAbove || any_of(Plan.Roots, IsChild))
    for (const std::string &Name : namesIn(Path))
      Entries.insert(childOf(Path, Name));
  if (IsAbove && Entries.size() > MaxNeighbours)
    Entries.clear();
  auto AddChildren = [&](const auto &Sorted, auto PathOf) {
    for (auto Entry = Sorted.lower_bound(childOf(Path, ""));
         Entry != Sorted.end() && isWithin(PathOf(*Entry), Path); ++Entry)
      if (IsChild(PathOf(*Entry)))
        Entries.insert(PathOf(*Entry));
  };
  AddChildren(Copied, std::identity());
  if (Shown)
    AddChildren(Shown->Files, [](const auto &Entry) { return Entry.first; });
  for (const std::string &Entry : Entries)
    restore(Entry);
}

/// Creates \p Path in the copy, from the shown build or else from the project.
void ProjectCopy::restore(const std::string &Path) {
  std::string InCopy = Folder + Path;
  bool IsBuilt = Shown && Shown->Files.contains(Path);
  const std::string &Source = IsBuilt ? Shown->Files.at(Path) : Path;
  struct stat Status = statusOf(Source);
  if (IsBuilt ? S_ISDIR(Status.st_mode) : Copied.contains(Path)) {
    restoreFolder(Path);
    return;
  }
  if (Status.st_mode == 0 || Path == Excluded)
    return;
  bool IsLarge =
      Status.st_size > LargeFileBytes && !needsRelocation(Path, Source);
  // A program finds its neighbours by its own path, so it gets a hard link and
  // no symbolic one. A build may overwrite it in place, and so needs a copy.
  if (IsBuilt && IsLarge && (Status.st_mode & S_IXUSR) && !Plan.Whole &&
      link(Source.c_str(), InCopy.c_str()) == 0)
    return;
  if (IsBuilt || (isInProject(Path) && !S_ISDIR(Status.st_mode) &&
                  (Plan.Whole || !IsLarge)))
    copyFile(Path, Source, InCopy, Direction::IntoCopy);
  else if (std::error_code Failed = sys::fs::create_link(Path, InCopy))
    Problem = "cannot link to '" + Path + "': " + Failed.message();
}

/// Adds the paths that inotify has reported to Changed.
void ProjectCopy::readEvents() {
  alignas(inotify_event) char Events[16 << 10];
  for (ssize_t Size = 0; (Size = read(Inotify, Events, sizeof Events)) > 0;)
    for (ssize_t Offset = 0; Offset < Size;) {
      const auto &Event = *reinterpret_cast<inotify_event *>(Events + Offset);
      Offset += sizeof Event + Event.len;
      if (Event.mask & IN_Q_OVERFLOW)
        Changed.insert("/");
      else if (Event.mask & IN_IGNORED)
        Watched.erase(Event.wd);
      else if (Event.len > 0 && Watched.contains(Event.wd))
        Changed.insert(childOf(Watched[Event.wd], Event.name));
    }
}

/// Has the folder \p Path, and those above it, copied from now on.
void ProjectCopy::makeWritable(const std::string &Path) {
  for (std::string Outer = Path; !Outer.empty() && !Copied.contains(Outer);
       Outer = parentOf(Outer))
    if (!Shown || !Shown->Files.contains(Outer)) {
      Copied.insert(Outer);
      Changed.insert(Outer);
    }
}

/// After an error the state of the copy is unknown, so all of it is made anew.
Error ProjectCopy::takeProblem() {
  if (Problem.empty())
    return Error::success();
  Changed.insert("/");
  return createStringError(std::exchange(Problem, ""));
}

Error ProjectCopy::show(std::shared_ptr<const Artifacts> Built,
                        const std::string &Writable) {
  readEvents();
  std::shared_ptr<const Artifacts> Previous =
      std::exchange(Shown, std::move(Built));
  auto NoteFilesOnlyIn = [&](const Artifacts *One, const Artifacts *Other) {
    if (One && One != Other)
      for (const auto &[Path, Source] : One->Files)
        if (!Other || !Other->Files.contains(Path) ||
            Other->Files.at(Path) != Source) {
          Changed.insert(Path);
          if (One == Shown.get())
            makeWritable(parentOf(Path));
        }
  };
  NoteFilesOnlyIn(Shown.get(), Previous.get());
  NoteFilesOnlyIn(Previous.get(), Shown.get());
  if (isInProject(Writable))
    makeWritable(Writable);

  for (const std::string &Path : Changed) {
    // A path in a changed folder is restored with that folder. It must not be
    // removed by itself, as it may by now lie behind a link to the user's
    // files.
    std::string Outer = parentOf(Path);
    while (!Outer.empty() && !Changed.contains(Outer) &&
           S_ISDIR(statusOf(Folder + Outer).st_mode))
      Outer = parentOf(Outer);
    if (!Outer.empty())
      continue;
    if (Path == "/")
      emptyFolder(Folder);
    else
      removeTree(Folder + Path);
    restore(Path);
  }
  readEvents();
  Changed.clear();
  return takeProblem();
}

/// Adds what the copy has at \p Path to \p Into.
void ProjectCopy::save(const std::string &Path, Artifacts &Into) {
  std::string InCopy = Folder + Path;
  struct stat Status = statusOf(InCopy);
  if (Status.st_mode == 0) {
    Into.Files[Path] = "";
    return;
  }
  // A link to the user's own file was made by restore(), and not by the build.
  if (S_ISLNK(Status.st_mode) && targetOf(InCopy) == Path)
    return;
  std::string Saved = childOf(Into.Folder, utostr(Into.Files.size()));
  while (statusOf(Saved).st_mode != 0)
    Saved += '_';
  copyFile(Path, InCopy, Saved, Direction::OutOfCopy);
  Into.Files[Path] = Saved;
  if (S_ISDIR(Status.st_mode))
    for (const std::string &Name : namesIn(InCopy))
      save(childOf(Path, Name), Into);
}

Error ProjectCopy::saveChanges(Artifacts &Into) {
  readEvents();
  Into.Earlier = Shown;
  if (Shown)
    Into.Files = Shown->Files;
  if (Changed.contains("/"))
    Changed.insert(Plan.Roots.begin(), Plan.Roots.end());
  for (const std::string &Path : Changed)
    if (isInProject(Path))
      save(Path, Into);
  return takeProblem();
}

Expected<ProjectCopy &> ProjectCopies::copyFor(unsigned Slot) {
  std::unique_ptr<ProjectCopy> &Copy = Copies[Slot];
  if (!Copy)
    if (Error Problem =
            ProjectCopy::create({Plan.Roots, Plan.Whole || Slot == BuildSlot},
                                Temporary)
                .moveInto(Copy))
      return Problem;
  return *Copy;
}

std::string ProjectCopies::untranslate(StringRef Text) const {
  std::string Result = Text.str();
  for (const auto &[Slot, Copy] : Copies)
    if (Copy)
      Result = replaceAll(Result, Copy->folder(), "");
  return Result;
}

ProjectCopy *ProjectCopies::buildCopy() {
  auto Found = Copies.find(BuildSlot);
  return Found == Copies.end() ? nullptr : Found->second.get();
}

} // namespace relrepair
