// Lets a run move files between its folders under the first version of
// Landlock.
//
// Before Linux 5.19, Landlock answers every such move with EXDEV, as if the
// folders lay on different file systems. The move is then made by copying. The
// functions are weak, as the program may have its own of these names.
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstring>
#include <dirent.h>
#include <fcntl.h>
#include <sys/sendfile.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace {

/// A file by the descriptor of a folder and a path from there.
struct Location {
  int Folder;
  const char *Path;
};

int kernelRename(Location From, Location To) {
  return static_cast<int>(
      syscall(SYS_renameat2, From.Folder, From.Path, To.Folder, To.Path, 0));
}

bool moveByCopying(Location From, Location To);

bool copyRegularFile(Location From, Location To) {
  int Source = openat(From.Folder, From.Path, O_RDONLY | O_CLOEXEC);
  if (Source < 0)
    return false;
  int Target =
      openat(To.Folder, To.Path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC,
             S_IRUSR | S_IWUSR);
  ssize_t Size = Target < 0 ? -1 : 1;
  while (Size > 0)
    Size = sendfile(Target, Source, nullptr, INT_MAX / 2);
  close(Source);
  if (Target >= 0)
    close(Target);
  return Size == 0;
}

bool copyLink(Location From, Location To) {
  char Target[PATH_MAX] = "";
  return readlinkat(From.Folder, From.Path, Target, sizeof Target - 1) > 0 &&
         symlinkat(Target, To.Folder, To.Path) == 0;
}

bool moveEntries(Location From, Location To) {
  if (mkdirat(To.Folder, To.Path, S_IRWXU) != 0)
    return false;
  DIR *Source = fdopendir(openat(From.Folder, From.Path, O_RDONLY | O_CLOEXEC));
  if (!Source)
    return false;
  int Target = openat(To.Folder, To.Path, O_RDONLY | O_CLOEXEC);
  bool Moved = true;
  for (const dirent *Entry = nullptr; Moved && (Entry = readdir(Source));)
    if (strcmp(Entry->d_name, ".") != 0 && strcmp(Entry->d_name, "..") != 0)
      Moved = moveByCopying({dirfd(Source), Entry->d_name},
                            {Target, Entry->d_name});
  closedir(Source);
  close(Target);
  return Moved;
}

bool moveByCopying(Location From, Location To) {
  struct stat Status{};
  if (fstatat(From.Folder, From.Path, &Status, AT_SYMLINK_NOFOLLOW) != 0)
    return false;
  const bool IsFolder = S_ISDIR(Status.st_mode);
  const int Removal = IsFolder ? AT_REMOVEDIR : 0;
  if (!IsFolder && !S_ISREG(Status.st_mode) && !S_ISLNK(Status.st_mode)) {
    errno = EXDEV;
    return false;
  }
  if (unlinkat(To.Folder, To.Path, Removal) != 0 && errno != ENOENT)
    return false;
  if (S_ISLNK(Status.st_mode)) {
    if (!copyLink(From, To))
      return false;
  } else {
    if (!(IsFolder ? moveEntries : copyRegularFile)(From, To))
      return false;
    const timespec Times[] = {Status.st_atim, Status.st_mtim};
    fchmodat(To.Folder, To.Path, Status.st_mode & ALLPERMS, 0);
    utimensat(To.Folder, To.Path, Times, 0);
  }
  return unlinkat(From.Folder, From.Path, Removal) == 0;
}

/// The device of the folder that holds \p File, or 0 if that is not known.
dev_t deviceAround(Location File) {
  char Parent[PATH_MAX];
  size_t Size = strlen(File.Path);
  while (Size > 1 && File.Path[Size - 1] == '/')
    --Size;
  while (Size > 0 && File.Path[Size - 1] != '/')
    --Size;
  snprintf(Parent, sizeof Parent, "%.*s.", static_cast<int>(Size), File.Path);
  struct stat Status{};
  return fstatat(File.Folder, Parent, &Status, 0) == 0 ? Status.st_dev : 0;
}

int move(Location From, Location To) {
  if (kernelRename(From, To) == 0)
    return 0;
  if (errno != EXDEV)
    return -1;
  if (deviceAround(From) == deviceAround(To))
    return moveByCopying(From, To) ? 0 : -1;
  errno = EXDEV;
  return -1;
}

} // namespace

extern "C" {

[[gnu::weak]] int rename(const char *From, const char *To) noexcept {
  return move({AT_FDCWD, From}, {AT_FDCWD, To});
}

[[gnu::weak]] int renameat(int FromFolder, const char *From, int ToFolder,
                           const char *To) noexcept {
  return move({FromFolder, From}, {ToFolder, To});
}
}
