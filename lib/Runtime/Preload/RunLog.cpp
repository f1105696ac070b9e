#include "RunLog.h"
#include "relrepair/Runtime/Protocol.h"
#include <climits>
#include <cstdio>
#include <cstring>
#include <fcntl.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

using namespace relrepair::protocol;

namespace relrepair::runtime {
namespace {

/// A script that leaves stdin open for longer may be waiting for an answer.
constexpr int InputPatienceMilliseconds = 300;
constexpr off_t MaxLoggedInputBytes = 1 << 20;
constexpr size_t ChunkBytes = 4096;

bool holdsLineOf(const char *Path, const char *Lines) {
  for (const char *End = nullptr; Lines && (End = strchr(Lines, '\n'));
       Lines = End + 1)
    if (memmem(Path, strlen(Path), Lines, End - Lines))
      return true;
  return false;
}

/// Reads a pipe to its end, and puts a file with that text in its place.
bool turnInputIntoFile() {
  const int File = memfd_create("input", MFD_CLOEXEC);
  char Chunk[ChunkBytes];
  ssize_t Size = -1;
  for (pollfd Input{STDIN_FILENO, POLLIN, 0};
       lseek(File, 0, SEEK_CUR) <= MaxLoggedInputBytes &&
       poll(&Input, 1, InputPatienceMilliseconds) == 1;) {
    Size = read(STDIN_FILENO, Chunk, sizeof Chunk);
    if (Size <= 0 || write(File, Chunk, Size) != Size)
      break;
  }
  lseek(File, 0, SEEK_SET);
  dup2(File, STDIN_FILENO);
  close(File);
  return Size == 0;
}

/// Whether all of stdin can now be read without taking it from the program.
bool prepareInput() {
  struct stat Input{};
  if (fstat(STDIN_FILENO, &Input) != 0)
    return false;
  if (S_ISFIFO(Input.st_mode) || S_ISSOCK(Input.st_mode))
    return turnInputIntoFile();
  char Byte = 0;
  return S_ISREG(Input.st_mode) ? Input.st_size <= MaxLoggedInputBytes
                                : pread(STDIN_FILENO, &Byte, 1, 0) == 0;
}

void writeInputField(int Log) {
  dprintf(Log, "%c", InputField);
  unsigned char Chunk[ChunkBytes];
  char Digits[2 * ChunkBytes];
  off_t Offset = lseek(STDIN_FILENO, 0, SEEK_CUR);
  for (ssize_t Size = 0;
       (Size = pread(STDIN_FILENO, Chunk, sizeof Chunk, Offset)) > 0;
       Offset += Size) {
    for (ssize_t Index = 0; Index < Size; ++Index) {
      Digits[2 * Index] = HexDigits[Chunk[Index] >> 4];
      Digits[2 * Index + 1] = HexDigits[Chunk[Index] & 0xF];
    }
    dprintf(Log, "%.*s", static_cast<int>(2 * Size), Digits);
  }
  dprintf(Log, "%c", 0);
}

} // namespace

void logRun(const char *Log, const char *Folders, char **Arguments) {
  char Program[PATH_MAX] = "";
  if (readlink("/proc/self/exe", Program, sizeof Program - 1) <= 0 ||
      !holdsLineOf(Program, Folders))
    return;
  char Folder[PATH_MAX];
  const bool IsKnown =
      getcwd(Folder, sizeof Folder) && Arguments[0] && prepareInput();
  const int File = open(Log, O_WRONLY | O_APPEND | O_CREAT | O_CLOEXEC, 0600);
  if (File < 0)
    return;
  flock(File, LOCK_EX);
  if (IsKnown) {
    dprintf(File, "%c%s%c%c%s%c", FolderField, Folder, 0, WordField, Program,
            0);
    for (char **Word = Arguments + 1; *Word; ++Word)
      dprintf(File, "%c%s%c", WordField, *Word, 0);
    writeInputField(File);
  }
  dprintf(File, "%c", 0);
  close(File);
}

} // namespace relrepair::runtime
