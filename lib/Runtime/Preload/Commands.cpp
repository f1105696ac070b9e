// The worker that runs a project's commands.
//
// A launcher is any program, taken over at its main; it forks and executes each
// command. A warm worker is the project's own program, with its constructors
// done; it forks and calls main.
#include "../Channel.h"
#include "../Keeper.h"
#include "../Run.h"
#include "Attach.h"
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

using namespace relrepair::protocol;
using namespace relrepair::runtime;

namespace {

constexpr int CannotExecute = 127;

Channel *Shared;
Main OwnMain;
bool IsWarm;
bool CanFork;

const char *after(const char *Field) { return Field + strlen(Field) + 1; }

/// In the child: carries out the command whose fields start at \p Field.
[[noreturn]] void execute(const char *Field) {
  close(OutputDescriptor);
  int Count = 0;
  for (const char *Next = Field; *Next; Next = after(Next))
    Count += *Next == WordField ? 1 : 0;
  auto **Words = static_cast<char **>(calloc(Count + 1, sizeof(char *)));
  for (char **Word = Words; *Field; Field = after(Field)) {
    char *Text = strdup(Field + 1);
    if (*Field == WordField) {
      *Word++ = Text;
    } else if (*Field == VariableField) {
      putenv(Text);
    } else if (chdir(Text) != 0) {
      perror(Text);
      _exit(CannotExecute);
    }
  }
  if (IsWarm) {
    attach(*Shared, ChannelDescriptor);
    exit(OwnMain(Count, Words, environ));
  }
  close(ChannelDescriptor);
  execvp(Words[0], Words);
  perror(Words[0]);
  _exit(CannotExecute);
}

void openOutput() {
  int Output = memfd_create("output", 0);
  fcntl(Output, F_SETFL, O_APPEND);
  dup2(Output, STDOUT_FILENO);
  dup2(Output, STDERR_FILENO);
  dup2(Output, OutputDescriptor);
  close(Output);
}

bool runCommands(const Request &Asked, Reply &Answer) {
  if (IsWarm && !(CanFork && startedAlike(*Shared, Asked)))
    return true;
  char *Output = Shared->Output + Answer.OutputOffset;
  uint32_t Sites = Asked.Options & WantCoverage ? Shared->SiteCount : 0;
  memset(Shared->Hits, 0, Sites);
  const char *Field = Shared->Input + Asked.InputOffset;
  const char *End = Field + Asked.InputSize;
  int Exit = 0;
  while (Field < End && Exit == 0) {
    openOutput();
    pid_t Child = forkRun();
    if (Child == 0)
      execute(Field);
    Exit = awaitRun(Child, Asked, Answer);
    while (*Field)
      Field = after(Field);
    ++Field;
  }
  bool IsClean = endRun();
  ssize_t Size = pread(OutputDescriptor, Output, Asked.OutputLimit, 0);
  Answer.OutputSize = Size > 0 ? Size : 0;
  if (Answer.End == Status::NeedsFork) {
    Answer.End = Field < End ? Status::Rejected : Status::Finished;
    Answer.Detail = Exit;
    if (Answer.OutputSize == Asked.OutputLimit)
      Answer.End = Status::OutOfOutput;
  }
  if (Answer.End == Status::OutOfSteps)
    Answer.Steps = Asked.Budget;
  memcpy(Output + Answer.OutputSize, Shared->Hits, Sites);
  Answer.CoverageSize = Sites;
  return IsClean;
}

int work(int /*Count*/, char ** /*Arguments*/, char ** /*Environment*/) {
  Shared = mapChannel(ChannelDescriptor);
  if (!Shared)
    _exit(1);
  // By a path, as scripts close the descriptors that they do not know.
  char Path[64];
  snprintf(Path, sizeof Path, "/proc/%d/fd/%d", getpid(), ChannelDescriptor);
  setenv(ChannelVariable, Path, 1);
  unsetenv(ModeVariable);
  IsWarm = strcmp(workerMode(), WarmMode) == 0;
  becomeKeeper(Shared->Allowed);
  CanFork = !hasCompany() && !holdsFiles();
  serve(*Shared, runCommands);
  endRun();
  _exit(0);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int __libc_start_main(Main Linked, int Count, char **Arguments,
                                 void *Before, void *After, void *Loader,
                                 void *Stack) {
  OwnMain = Linked;
  auto *Next = reinterpret_cast<decltype(__libc_start_main) *>(
      dlsym(RTLD_NEXT, "__libc_start_main"));
  return Next(workerMode() ? work : Linked, Count, Arguments, Before, After,
              Loader, Stack);
}
