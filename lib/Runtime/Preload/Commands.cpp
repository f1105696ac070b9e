// The worker that runs a project's commands.
//
// A launcher is any program, taken over at its main; it forks and executes each
// command. A warm worker is the project's own program, with its constructors
// done; it forks and calls main.
#include "../Channel.h"
#include "../Pages.h"
#include "../Run.h"
#include "../Supervisor.h"
#include "Attach.h"
#include "Fields.h"
#include "InPlaceServer.h"
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <unistd.h>

using namespace relrepair::protocol;
using namespace relrepair::runtime;

namespace {

constexpr int CannotExecute = 127;

Channel *Shared;
Main OwnMain;
bool IsWarm;
bool CanFork;

/// In the child: carries out the command whose fields start at \p Field.
[[noreturn]] void execute(const char *Field) {
  close(OutputDescriptor);
  int Count = 0;
  char **Words = wordsOf(Field, Count);
  for (; *Field; Field = nextField(Field))
    if (*Field == VariableField) {
      putenv(strdup(Field + 1));
    } else if (*Field == FolderField && chdir(Field + 1) != 0) {
      perror(Field + 1);
      _exit(CannotExecute);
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

bool runCommands(const Request &Asked, Reply &Answer) {
  if (IsWarm && !(CanFork && startedAlike(*Shared, Asked)))
    return true;
  memset(Shared->Hits, 0, Shared->SiteCount);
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
      Field = nextField(Field);
    ++Field;
  }
  bool IsClean = endRun();
  if (Answer.End == Status::NeedsFork) {
    Answer.End = Field < End ? Status::Rejected : Status::Finished;
    Answer.Detail = Exit;
  }
  collectResults(*Shared, Asked, Answer, Shared->Hits);
  return IsClean;
}

int work(int /*Count*/, char ** /*Arguments*/, char ** /*Environment*/) {
  Shared = mapChannel(ChannelDescriptor);
  if (!Shared)
    _exit(1);
  if (Shared->SiteCount > 0 || hasSanitizer())
    widenStack(WidestStackBytes);
  if (strcmp(workerMode(), InPlaceMode) == 0) {
    serveInPlace(*Shared, OwnMain);
    _exit(0);
  }
  // By a path, as scripts close the descriptors that they do not know.
  char Path[64];
  snprintf(Path, sizeof Path, "/proc/%d/fd/%d", getpid(), ChannelDescriptor);
  setenv(ChannelVariable, Path, 1);
  unsetenv(ModeVariable);
  IsWarm = strcmp(workerMode(), WarmMode) == 0;
  becomeSupervisor(Shared->Allowed);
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
