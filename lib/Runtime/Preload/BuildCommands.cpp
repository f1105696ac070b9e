#include "BuildCommands.h"
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/resource.h>
#include <unistd.h>

namespace relrepair::runtime {
namespace {

/// While a build is recorded, a program of the project may hang for this long.
constexpr rlim_t RecordedProgramSeconds = 5;

const char *fileNameIn(const char *Path) {
  const char *Slash = strrchr(Path, '/');
  return Slash ? Slash + 1 : Path;
}

/// The file that a compiler or an archiver is to write, or null.
const char *outputNamedIn(char **Arguments) {
  const char *Name = fileNameIn(Arguments[0]);
  if (const char *Dash = strrchr(Name, '-');
      strcmp(Dash ? Dash + 1 : Name, "ar") == 0 || strstr(Name, "ranlib")) {
    for (char **Word = Arguments + 1; *Word; ++Word)
      if (strchr(*Word, '.'))
        return *Word;
    return nullptr;
  }
  if (!strstr(Name, "cc") && !strstr(Name, "++") && !strstr(Name, "clang"))
    return nullptr;
  for (char **Word = Arguments + 1; *Word; ++Word)
    if (strncmp(*Word, "-o", 2) == 0)
      return (*Word)[2] ? *Word + 2 : Word[1];
  for (char **Word = Arguments + 1; *Word; ++Word)
    if (strcmp(*Word, "-c") == 0 || strcmp(*Word, "-E") == 0 ||
        strncmp(*Word, "--", 2) == 0)
      return nullptr;
  return "a.out";
}

} // namespace

void logCommand(const char *Log, char **Arguments) {
  char Path[PATH_MAX] = "";
  if (readlink("/proc/self/exe", Path, sizeof Path - 1) > 0 &&
      strncmp(Path, Log, fileNameIn(Log) - Log) == 0) {
    const rlimit Time{RecordedProgramSeconds, RecordedProgramSeconds};
    setrlimit(RLIMIT_CPU, &Time);
  }
  const int File = open(Log, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  if (File < 0 || !getcwd(Path, sizeof Path))
    return;
  flock(File, LOCK_EX);
  int Count = 0;
  while (Arguments[Count])
    ++Count;
  dprintf(File, "%d%c%s%c", Count, 0, Path, 0);
  for (char **Word = Arguments; *Word; ++Word)
    dprintf(File, "%s%c", *Word, 0);
  close(File);
}

void skipIfPrebuilt(const char *List, char **Arguments) {
  const char *Output = Arguments[0] ? outputNamedIn(Arguments) : nullptr;
  if (!Output)
    return;
  const char *Name = fileNameIn(Output);
  char Text[2 * PATH_MAX];
  char Folder[PATH_MAX];
  snprintf(Text, sizeof Text, "%.*s.", static_cast<int>(Name - Output), Output);
  if (!realpath(Text, Folder))
    return;
  snprintf(Text, sizeof Text, "\n%s/%s\n", Folder, Name);
  const char *Entry = strstr(List, Text);
  if (!Entry)
    return;
  // A rule such as `clean` may have removed the file.
  Entry += strlen(Text);
  snprintf(Text, sizeof Text, "%.*s", static_cast<int>(strcspn(Entry, "\n")),
           Entry);
  if (access(Output, F_OK) == 0 || symlink(Text, Output) == 0)
    _exit(0);
}

} // namespace relrepair::runtime
