#include "Substitutes.h"
#include <cerrno>
#include <climits>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <dlfcn.h>
#include <linux/fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace relrepair::runtime {
namespace {

const char *Substitutes;

/// Copies the first line of \p From, and gives the text after it.
const char *takeLine(const char *From, char (&Line)[PATH_MAX]) {
  size_t Size = strcspn(From, "\n");
  snprintf(Line, sizeof Line, "%.*s", static_cast<int>(Size), From);
  return From + Size + (From[Size] ? 1 : 0);
}

/// Files are known by their identity, whichever path leads to them.
bool findSubstitute(const char *Path, char (&Found)[PATH_MAX]) {
  struct stat Asked{};
  if (!Substitutes || stat(Path, &Asked) != 0)
    return false;
  for (const char *Rest = Substitutes; *Rest;) {
    Rest = takeLine(Rest, Found);
    struct stat Listed{};
    bool Matches = stat(Found, &Listed) == 0 && Listed.st_ino == Asked.st_ino &&
                   Listed.st_dev == Asked.st_dev;
    Rest = takeLine(Rest, Found);
    if (Matches)
      return true;
  }
  return false;
}

int openSubstitute(const char *Path, int Flags, va_list Rest) {
  bool Creates = (Flags & O_CREAT) || (Flags & O_TMPFILE) == O_TMPFILE;
  unsigned Mode = Creates ? va_arg(Rest, unsigned) : 0;
  char Found[PATH_MAX];
  if (Substitutes && (Flags & O_ACCMODE) == O_RDONLY) {
    // A precompiled header would bring the original text back.
    if (const char *Dot = strrchr(Path, '.'); Dot && !strcmp(Dot, ".gch")) {
      errno = ENOENT;
      return -1;
    }
    if (findSubstitute(Path, Found))
      Path = Found;
  }
  return static_cast<int>(syscall(SYS_openat, AT_FDCWD, Path, Flags, Mode));
}

} // namespace

void useSubstitutes(const char *List, char **Arguments, char **Environment) {
  Substitutes = List;
  char Found[PATH_MAX];
  if (!findSubstitute("/proc/self/exe", Found))
    return;
  execve(Found, Arguments, Environment);
  _exit(1);
}

bool isRebuiltProgram() {
  char Program[PATH_MAX] = "";
  if (!Substitutes ||
      readlink("/proc/self/exe", Program, sizeof Program - 1) < 0)
    return false;
  char Line[PATH_MAX];
  for (const char *Rest = Substitutes; *Rest;) {
    Rest = takeLine(Rest, Line);
    if (strcmp(Line, Program) == 0)
      return true;
  }
  return false;
}

} // namespace relrepair::runtime

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

int open(const char *Path, int Flags, ...) {
  va_list Rest;
  va_start(Rest, Flags);
  int Opened = relrepair::runtime::openSubstitute(Path, Flags, Rest);
  va_end(Rest);
  return Opened;
}

[[gnu::alias("open")]] int open64(const char *, int, ...);

/// The C library searches the run path of its caller, which the tail call
/// keeps.
void *dlopen(const char *Path, int Flags) {
  static thread_local char Found[PATH_MAX];
  auto *RealOpen =
      reinterpret_cast<decltype(dlopen) *>(dlsym(RTLD_NEXT, "dlopen"));
  bool IsReplaced = Path && strchr(Path, '/') &&
                    relrepair::runtime::findSubstitute(Path, Found);
  return RealOpen(IsReplaced ? Found : Path, Flags);
}
}
// NOLINTEND(readability-identifier-naming)
