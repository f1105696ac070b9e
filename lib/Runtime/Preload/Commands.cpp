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
#include "EarlyExits.h"
#include "Fields.h"
#include "InPlaceServer.h"
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <fcntl.h>
#include <unistd.h>

using namespace relrepair::protocol;
using namespace relrepair::runtime;

namespace {

/// The exit status that a shell gives for a command that it cannot start.
constexpr int CannotExecute = 127;

Channel *Shared;
Main ProgramMain;
bool IsWarm;
bool CanFork;

/// In the child: carries out the command whose fields start at \p Field, with
/// its stdout and stderr going into \p Pipe.
[[noreturn]] void execute(const char *Field, const int (&Pipe)[2]) {
  dup2(Pipe[1], STDOUT_FILENO);
  dup2(Pipe[1], STDERR_FILENO);
  close(Pipe[0]);
  close(Pipe[1]);
  if (const char *Input = inputFieldOf(Field)) {
    openEmptyInput();
    writeInput(Input);
  }
  int Count = 0;
  char **Words = wordsOf(Field, Count);
  for (; *Field; Field = nextField(Field))
    if (*Field == VariableField && !strchr(Field, '=')) {
      unsetenv(Field + 1);
    } else if (*Field == VariableField) {
      putenv(strdup(Field + 1));
    } else if (*Field == FolderField && chdir(Field + 1) != 0) {
      perror(Field + 1);
      _exit(CannotExecute);
    }
  if (IsWarm) {
    attach(*Shared, ChannelDescriptor);
    exit(callMain(ProgramMain, Count, Words, environ));
  }
  close(ChannelDescriptor);
  execvp(Words[0], Words);
  perror(Words[0]);
  _exit(CannotExecute);
}

const char *nextCommand(const char *Field) {
  while (*Field)
    Field = nextField(Field);
  return Field + 1;
}

/// Runs the request's commands in turn, and gives the size of their output.
uint32_t runEach(const Request &Asked, Reply &Answer, const int (&Pipe)[2]) {
  char *const Start = Shared->Output + Answer.OutputOffset;
  OutputPipe Output{Pipe[0], Start, Start};
  const char *Command = Shared->Input + Asked.InputOffset;
  const char *const End = Command + Asked.InputSize;
  for (; Answer.End == Status::NeedsFork; Command = nextCommand(Command)) {
    const bool IsLast = nextCommand(Command) >= End;
    char *const Text = Output.Free + (IsLast ? 0 : sizeof(CommandHeader));
    const ptrdiff_t Room = Start + MaxOutputBytes - Text;
    if (Room <= 0) {
      Answer.End = Status::OutOfOutput;
      break;
    }
    Output.Free = Text;
    Output.End = Text + (Room < Asked.OutputLimit ? Room : Asked.OutputLimit);
    if (IsLast) {
      Output.StopText = Shared->Input + Asked.StopTextOffset;
      Output.StopTextSize = Asked.StopTextSize;
      Output.Unsearched = Text;
    }
    Answer.Exits = {};
    pid_t Child = forkRun();
    if (Child == 0)
      execute(Command, Pipe);
    const int ExitStatus = awaitRun(Child, Asked, Answer, &Output);
    if (IsLast) {
      if (Answer.End == Status::NeedsFork) {
        Answer.End = Status::Finished;
        Answer.Detail = ExitStatus;
      }
      break;
    }
    const CommandHeader Header{static_cast<uint32_t>(Output.Free - Text),
                               ExitStatus};
    memcpy(Text - sizeof Header, &Header, sizeof Header);
    Answer.EarlierOutputSize = Output.Free - Start;
    // The tool judges whether a crash matters. A SIGKILL may have come from
    // outside, and makes the tool repeat the run.
    if (Answer.End == Status::Crashed && Answer.Detail != SIGKILL)
      Answer.End = Status::NeedsFork;
  }
  return Output.Free - Start;
}

/// Test runners use a pipe, and a file would lose its contents when a script
/// opens /dev/stderr by name. But a traced run must know how much it has
/// written.
bool openOutputPipe(const Request &Asked, int (&Pipe)[2]) {
  if (!(Asked.Options & Traced))
    return pipe(Pipe) == 0 && fcntl(Pipe[0], F_SETFL, O_NONBLOCK) == 0;
  Pipe[1] = memfd_create("output", 0);
  char Path[64];
  snprintf(Path, sizeof Path, "/proc/self/fd/%d", Pipe[1]);
  Pipe[0] = open(Path, O_RDONLY);
  return Pipe[0] >= 0 && fcntl(Pipe[1], F_SETFL, O_APPEND) == 0;
}

bool runCommands(const Request &Asked, Reply &Answer) {
  if (IsWarm && !(CanFork && constructorsAreUnaffected(*Shared, Asked)))
    return true;
  memset(Shared->Hits, 0, Shared->SiteCount);
  Shared->TraceSize = 0;
  int Pipe[2];
  if (!openOutputPipe(Asked, Pipe))
    _exit(1);
  Answer.OutputSize = runEach(Asked, Answer, Pipe);
  Answer.LeftFiles = !endRun();
  close(Pipe[0]);
  close(Pipe[1]);
  completeReply(*Shared, Asked, Answer, Shared->Hits);
  return !Answer.LeftFiles;
}

/// Takes the place of main in a process that a test has started.
int runProgram(int Count, char **Arguments, char **Environment) {
  return callMain(ProgramMain, Count, Arguments, Environment);
}

/// Takes the place of main in a worker.
int runWorker(int /*Count*/, char ** /*Arguments*/, char ** /*Environment*/) {
  Shared = mapChannel(ChannelDescriptor);
  if (!Shared)
    _exit(1);
  if (Shared->SiteCount > 0 || hasSanitizer())
    widenStack(WidestStackBytes);
  if (strcmp(workerMode(), InPlaceMode) == 0) {
    serveInPlace(*Shared, ProgramMain);
    _exit(0);
  }
  // The channel is passed on by a path, as scripts close the descriptors that
  // they do not know.
  char Path[64];
  snprintf(Path, sizeof Path, "/proc/%d/fd/%d", getpid(), ChannelDescriptor);
  setenv(ChannelVariable, Path, 1);
  unsetenv(ModeVariable);
  IsWarm = strcmp(workerMode(), WarmMode) == 0;
  becomeSupervisor(Shared->Allowed);
  CanFork = !hasThreadsOrChildren() && !holdsFiles();
  serve(*Shared, runCommands);
  endRun();
  _exit(0);
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int __libc_start_main(Main Linked, int Count, char **Arguments,
                                 void *Before, void *After, void *Loader,
                                 void *Stack) {
  ProgramMain = Linked;
  auto *RealStart = reinterpret_cast<decltype(__libc_start_main) *>(
      dlsym(RTLD_NEXT, "__libc_start_main"));
  return RealStart(workerMode() ? runWorker : runProgram, Count, Arguments,
                   Before, After, Loader, Stack);
}
