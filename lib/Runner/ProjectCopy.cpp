#include "relrepair/Runner/ProjectCopy.h"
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

constexpr off_t LargeFile = 1 << 20;
constexpr size_t UsualEntries = 5000;
constexpr uint64_t UsualBytes = 64 << 20;
constexpr size_t MaxEntries = 500000;
constexpr uint64_t MaxBytes = uint64_t{8} << 30;
constexpr size_t MaxSiblings = 200;

std::string inside(StringRef Folder, StringRef Name) {
  return (Folder.rtrim('/') + "/" + Name).str();
}

std::string parentOf(StringRef Path) {
  return sys::path::parent_path(Path).str();
}

/// Of mode 0 if there is nothing.
struct stat statusOf(const std::string &Path) {
  struct stat Status{};
  lstat(Path.c_str(), &Status);
  return Status;
}

std::string targetOf(const std::string &Link) {
  std::error_code Ignored;
  return std::filesystem::read_symlink(Link, Ignored);
}

} // namespace

ProjectCopy::ProjectCopy(CopyPlan Plan, std::string Folder, StringRef Temporary)
    : Plan(std::move(Plan)), Folder(std::move(Folder)), Excluded(Temporary),
      Watch(inotify_init1(IN_NONBLOCK | IN_CLOEXEC)) {}

ProjectCopy::~ProjectCopy() {
  if (Watch >= 0)
    close(Watch);
}

Expected<std::unique_ptr<ProjectCopy>> ProjectCopy::create(CopyPlan Plan,
                                                           Scratch &Temporary) {
  Expected<std::string> Folder = Temporary.newFolder("project");
  if (!Folder)
    return Folder.takeError();
  std::unique_ptr<ProjectCopy> Made(
      new ProjectCopy(std::move(Plan), std::move(*Folder), Temporary.folder()));
  if (Made->Watch < 0)
    return createStringError("cannot watch a copy of the project: " +
                             sys::StrError() + "; lower -j");
  if (Error Problem = Made->chooseFolders())
    return Problem;
  Made->Changed.insert("/");
  return Made;
}

bool ProjectCopy::isInProject(StringRef Path) const {
  return any_of(Plan.Roots,
                [&](const std::string &Root) { return isWithin(Path, Root); });
}

Error ProjectCopy::chooseFolders() {
  for (const std::string &Root : Plan.Roots)
    for (std::string Path = parentOf(Root); !Path.empty();
         Path = parentOf(Path))
      Copied.insert(Path);
  size_t Entries = 0;
  uint64_t Bytes = 0;
  std::set<std::string> Listed;
  for (std::deque Waiting(Plan.Roots.begin(), Plan.Roots.end());
       !Waiting.empty(); Waiting.pop_front()) {
    const std::string &Path = Waiting.front();
    bool IsRoot = is_contained(Plan.Roots, Path);
    if (!Listed.insert(Path).second ||
        (!Plan.Whole && !IsRoot &&
         (Entries > UsualEntries || Bytes > UsualBytes)))
      continue;
    Copied.insert(Path);
    for (const std::string &Name : namesIn(Path)) {
      std::string Inner = inside(Path, Name);
      struct stat Status = statusOf(Inner);
      ++Entries;
      Bytes += Plan.Whole || Status.st_size <= LargeFile ? Status.st_size : 0;
      if (S_ISDIR(Status.st_mode) && Name != ".git" && Inner != Excluded &&
          (Plan.Whole || Name != "CMakeFiles"))
        Waiting.push_back(Inner);
    }
    if (Entries > MaxEntries || Bytes > MaxBytes)
      return createStringError("'" + Plan.Roots[0] +
                               "' is too large to copy: a project may have "
                               "500,000 files and 8 GiB");
  }
  return Error::success();
}

std::string ProjectCopy::translate(StringRef Text) const {
  auto IsInName = [](char Letter) {
    return isAlnum(Letter) || StringRef("._-").contains(Letter);
  };
  std::string Result;
  // A path may follow an option, as in -I/a or --data=/a, but no other path.
  bool InPath = false;
  for (size_t At = 0; At < Text.size(); Result += Text[At++]) {
    auto Starts = [&](StringRef Root) {
      StringRef Rest = Text.substr(At);
      return Rest.consume_front(Root) && (Rest.empty() || !IsInName(Rest[0]));
    };
    if (Text[At] == '/' && !InPath && any_of(Plan.Roots, Starts))
      Result += Folder;
    InPath =
        Text[At] == '/' || Text[At] == '.' || (InPath && IsInName(Text[At]));
  }
  return Result;
}

void ProjectCopy::copyFile(const std::string &From, const std::string &To) {
  struct stat Status = statusOf(From);
  std::error_code Failed;
  if (S_ISLNK(Status.st_mode)) {
    std::string Target = targetOf(From);
    Failed = sys::fs::create_link(
        isInProject(Target) ? Folder + Target : Target, To);
  } else if (S_ISDIR(Status.st_mode)) {
    Failed = sys::fs::create_directories(To);
  } else if (S_ISREG(Status.st_mode) && access(From.c_str(), R_OK) == 0) {
    std::filesystem::copy_file(From, To, Failed);
    // Make goes by these.
    const timespec Times[] = {Status.st_atim, Status.st_mtim};
    utimensat(AT_FDCWD, To.c_str(), Times, 0);
  }
  if (Failed)
    Problem = "cannot copy '" + From + "': " + Failed.message();
}

void ProjectCopy::reflectFolder(const std::string &Path) {
  std::string Copy = Folder + Path;
  mkdir(Copy.c_str(), S_IRWXU);
  int Number = inotify_add_watch(Watch, Copy.c_str(),
                                 IN_CREATE | IN_DELETE | IN_MODIFY | IN_ATTRIB |
                                     IN_MOVE | IN_CLOSE_WRITE);
  if (Number < 0)
    Problem = "cannot watch a copy of '" + Path + "': " + sys::StrError();
  else
    Watched[Number] = Path;

  // Beside the project, only its neighbours are in reach, as ../other.
  std::set<std::string> Entries;
  auto IsChild = [&](const std::string &Other) {
    return parentOf(Other) == Path;
  };
  if (isInProject(Path) || any_of(Plan.Roots, IsChild))
    for (const std::string &Name : namesIn(Path))
      Entries.insert(inside(Path, Name));
  if (!isInProject(Path) && Entries.size() > MaxSiblings)
    Entries.clear();
  auto AddChildren = [&](const auto &Sorted, auto PathOf) {
    for (auto Next = Sorted.lower_bound(inside(Path, ""));
         Next != Sorted.end() && isWithin(PathOf(*Next), Path); ++Next)
      if (IsChild(PathOf(*Next)))
        Entries.insert(PathOf(*Next));
  };
  AddChildren(Copied, std::identity());
  if (Shown)
    AddChildren(Shown->Files, [](const auto &Entry) { return Entry.first; });
  for (const std::string &Entry : Entries)
    reflect(Entry);
}

void ProjectCopy::reflect(const std::string &Path) {
  std::string Copy = Folder + Path;
  bool IsBuilt = Shown && Shown->Files.contains(Path);
  const std::string &Source = IsBuilt ? Shown->Files.at(Path) : Path;
  struct stat Status = statusOf(Source);
  if (IsBuilt ? S_ISDIR(Status.st_mode) : Copied.contains(Path)) {
    reflectFolder(Path);
    return;
  }
  if (Status.st_mode == 0 || Path == Excluded)
    return;
  bool IsLarge = Status.st_size > LargeFile;
  // A program must be a file of its own here, to find what lies beside it.
  if (IsBuilt && IsLarge && (Status.st_mode & S_IXUSR) &&
      link(Source.c_str(), Copy.c_str()) == 0)
    return;
  if (IsBuilt || (isInProject(Path) && !S_ISDIR(Status.st_mode) &&
                  (Plan.Whole || !IsLarge)))
    copyFile(Source, Copy);
  else if (std::error_code Failed = sys::fs::create_link(Path, Copy))
    Problem = "cannot link to '" + Path + "': " + Failed.message();
}

void ProjectCopy::noteChanges() {
  alignas(inotify_event) char Events[16 << 10];
  for (ssize_t Size = 0; (Size = read(Watch, Events, sizeof Events)) > 0;)
    for (ssize_t Offset = 0; Offset < Size;) {
      const auto &Event = *reinterpret_cast<inotify_event *>(Events + Offset);
      Offset += sizeof Event + Event.len;
      if (Event.mask & IN_Q_OVERFLOW)
        Changed.insert("/");
      else if (Event.mask & IN_IGNORED)
        Watched.erase(Event.wd);
      else if (Event.len > 0 && Watched.contains(Event.wd))
        Changed.insert(inside(Watched[Event.wd], Event.name));
    }
}

void ProjectCopy::expose(const std::string &Path) {
  for (std::string Next = Path; !Next.empty() && !Copied.contains(Next);
       Next = parentOf(Next))
    if (!Shown || !Shown->Files.contains(Next)) {
      Copied.insert(Next);
      Changed.insert(Next);
    }
}

Error ProjectCopy::takeProblem() {
  if (Problem.empty())
    return Error::success();
  Changed.insert("/");
  return createStringError(std::exchange(Problem, ""));
}

Error ProjectCopy::show(std::shared_ptr<const Artifacts> Built,
                        const std::string &Needed) {
  noteChanges();
  std::swap(Shown, Built);
  auto NoteDifferences = [&](const Artifacts *Own, const Artifacts *Other) {
    if (Own && Own != Other)
      for (const auto &[Path, Source] : Own->Files)
        if (!Other || !Other->Files.contains(Path) ||
            Other->Files.at(Path) != Source) {
          Changed.insert(Path);
          if (Own == Shown.get())
            expose(parentOf(Path));
        }
  };
  NoteDifferences(Shown.get(), Built.get());
  NoteDifferences(Built.get(), Shown.get());
  if (isInProject(Needed))
    expose(Needed);

  for (const std::string &Path : Changed) {
    // What lies in a changed folder is redone with it, and may by now be
    // behind a link to the user's own files.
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
    reflect(Path);
  }
  noteChanges();
  Changed.clear();
  return takeProblem();
}

void ProjectCopy::keep(const std::string &Path, Artifacts &Made) {
  std::string Copy = Folder + Path;
  struct stat Status = statusOf(Copy);
  if (Status.st_mode == 0) {
    Made.Files[Path] = "";
    return;
  }
  // Parts of the project that the mirror only links to are no build's.
  if (S_ISLNK(Status.st_mode) && targetOf(Copy) == Path)
    return;
  std::string Kept = inside(Made.Folder, utostr(Made.Files.size()));
  while (statusOf(Kept).st_mode != 0)
    Kept += '_';
  copyFile(Copy, Kept);
  Made.Files[Path] = Kept;
  if (S_ISDIR(Status.st_mode))
    for (const std::string &Name : namesIn(Copy))
      keep(inside(Path, Name), Made);
}

Error ProjectCopy::harvest(Artifacts &Made) {
  noteChanges();
  Made.Earlier = Shown;
  if (Shown)
    Made.Files = Shown->Files;
  if (Changed.contains("/"))
    Changed.insert(Plan.Roots.begin(), Plan.Roots.end());
  for (const std::string &Path : Changed)
    if (isInProject(Path))
      keep(Path, Made);
  return takeProblem();
}

Expected<ProjectCopy &> ProjectCopies::copyFor(unsigned Slot) {
  std::unique_ptr<ProjectCopy> &Own = Copies[Slot];
  if (!Own)
    if (Error Problem = ProjectCopy::create(Plan, Temporary).moveInto(Own))
      return Problem;
  return *Own;
}

ProjectCopy *ProjectCopies::buildCopy() {
  auto Found = Copies.find(BuildSlot);
  return Found == Copies.end() ? nullptr : Found->second.get();
}

} // namespace relrepair
