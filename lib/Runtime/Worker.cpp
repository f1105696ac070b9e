// The worker's main loop: takes batches of runs and answers each.
#include "Confine.h"
#include "Heap.h"
#include "Run.h"
#include "Snapshot.h"
#include <csetjmp>
#include <csignal>
#include <cstdio>
#include <cstring>
#include <ftw.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

using namespace relrepair::protocol;
using namespace relrepair::runtime;

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::weak]] size_t __sanitizer_get_current_allocated_bytes();

namespace {

constexpr size_t MaxLeakedBytes = 256 << 20;
/// A schema's frames hold the locals of every variant.
constexpr size_t RoomyStackBytes = 64 << 20;
constexpr size_t GuardBytes = 64 << 20;
constexpr int TickMilliseconds = 100;

/// Lives on main's stack, which neither runs nor snapshots touch.
struct Worker {
  Channel *Shared = nullptr;
  bool InPlace = false;
  Snapshot Pristine;
  char *Stack = nullptr;
  ucontext_t Start;
  jmp_buf Return;
  volatile bool Running = false;
  volatile uint64_t Ticks = 0;
  /// The request whose input is in stdin now.
  const Request *Loaded = nullptr;
  ssize_t InputSize = 0;
};

Worker *Self;

void onTick(int /*Signal*/) {
  if (!Self->Running)
    return;
  Self->Ticks = Self->Ticks + 1;
  if (Self->Ticks * TickMilliseconds >
      backstopMilliseconds(Current.Asked->Budget))
    finish(Status::OutOfTime);
}

void startTicking() {
  struct sigaction Action{};
  Action.sa_handler = onTick;
  Action.sa_flags = SA_ONSTACK | SA_RESTART | SA_NODEFER;
  sigaction(SIGPROF, &Action, nullptr);
  const timeval Tick{0, long{TickMilliseconds} * 1000};
  const itimerval Timer{Tick, Tick};
  setitimer(ITIMER_PROF, &Timer, nullptr);
}

/// Backs stdin and stdout with memory, which stdio, iostreams and read() all
/// see alike.
void openStreams() {
  int Input = memfd_create("stdin", 0);
  int Output = memfd_create("stdout", 0);
  dup2(Input, STDIN_FILENO);
  dup2(Output, STDOUT_FILENO);
  dup2(Output, OutputDescriptor);
  close(Input);
  close(Output);
}

bool resetStreams(Worker &This, const Request &Asked) {
  // A spec's output is never read, so it need not be rewound as often.
  if (Asked.Start != Entry::Main && This.Loaded && This.Shared->Done % 16 != 0)
    return true;
  bool Ready = lseek(STDOUT_FILENO, 0, SEEK_SET) == 0;
  if (Asked.Start == Entry::Main &&
      (!This.Loaded || This.Loaded->InputOffset != Asked.InputOffset)) {
    const char *Input = This.Shared->Input + Asked.InputOffset;
    const char *End = Input + Asked.InputSize;
    uint32_t Arguments = 0;
    memcpy(&Arguments, Input, sizeof Arguments);
    for (Input += sizeof Arguments; Arguments > 0; --Arguments)
      Input += strlen(Input) + 1;
    ssize_t Size = End - Input;
    if (Size != This.InputSize)
      Ready &= ftruncate(STDIN_FILENO, Size) == 0;
    Ready &= Size == 0 || pwrite(STDIN_FILENO, Input, Size, 0) == Size;
    This.InputSize = Size;
  }
  This.Loaded = &Asked;
  return Ready &&
         (This.InputSize == 0 || lseek(STDIN_FILENO, 0, SEEK_SET) == 0);
}

void runInPlace(Worker &This) {
  Current.Leave = [] {
    Self->Running = false;
    _longjmp(Self->Return, 1);
  };
  if (_setjmp(This.Return) == 0) {
    This.Ticks = 0;
    This.Running = true;
    // The sanitizer knows only the real stack.
    if (isSanitized())
      enterProgram();
    This.Start.uc_stack.ss_sp = This.Stack;
    This.Start.uc_stack.ss_size = RoomyStackBytes;
    makecontext(&This.Start, enterProgram, 0);
    setcontext(&This.Start);
  }
  if (!isSanitized())
    wipeHeap();
  This.Pristine.restore();
}

void emptyWorkingFolder() {
  nftw(
      ".",
      [](const char *Path, const struct stat *, int, FTW *Where) {
        if (Where->level > 0)
          remove(Path);
        return 0;
      },
      16, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
}

void runForked(Worker &This, const Request &Asked, Reply &Answer) {
  pid_t Child = fork();
  if (Child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    close(ControlDescriptor);
    Current.Leave = [] { _exit(0); };
    This.Running = true;
    startTicking();
    // For a run that waits instead of computing.
    alarm(2 * backstopMilliseconds(Asked.Budget) / 1000);
    enterProgram();
  }
  int Ending = 0;
  if (Child < 0 || waitpid(Child, &Ending, 0) != Child)
    _exit(1);
  if (WIFSIGNALED(Ending)) {
    bool Late = WTERMSIG(Ending) == SIGALRM;
    Answer.End = Late ? Status::OutOfTime : Status::Crashed;
    Answer.Detail = WTERMSIG(Ending);
  } else if (Answer.End == Status::NeedsFork) {
    // The program called _exit(), so nothing has written its verdict.
    Answer.End = Asked.Start == Entry::Main ? collectOutput() : Status::Exited;
  }
  emptyWorkingFolder();
}

void runBatch(Worker &This) {
  Channel &Shared = *This.Shared;
  uint32_t Used = 0;
  This.Loaded = nullptr;
  for (uint32_t Index = 0; Index < Shared.Count; ++Index) {
    const Request &Asked = Shared.Requests[Index];
    // Stopping at a quarter keeps the pages in use few.
    if (Used > MaxOutputBytes / 4)
      return;
    // What runs leak from the sanitizer's heap goes only with the process.
    if (isSanitized() && Index % 16 == 1 &&
        __sanitizer_get_current_allocated_bytes() > MaxLeakedBytes)
      _exit(1);
    Reply &Answer = Shared.Replies[Index] = {};
    Answer.End = Status::NeedsFork;
    Answer.OutputOffset = Used;
    if (!resetStreams(This, Asked))
      _exit(1);
    Current = {&Shared, &Asked, &Answer, nullptr, 0, This.InPlace, false};
    if (This.InPlace)
      runInPlace(This);
    else
      runForked(This, Asked, Answer);
    Used += Answer.OutputSize + Answer.CoverageSize;
    Shared.Done = Index + 1;
  }
}

bool prepareInPlace(Worker &This) {
  void *Memory = mmap(nullptr, RoomyStackBytes + 2 * GuardBytes, PROT_NONE,
                      MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  if (Memory == MAP_FAILED)
    return false;
  This.Stack = static_cast<char *>(Memory) + GuardBytes;
  // Slack above the stack, where a real one has its arguments and environment.
  mprotect(This.Stack, RoomyStackBytes + (8 << 10), PROT_READ | PROT_WRITE);
  getcontext(&This.Start);
  startTicking();
  if (!isSanitized())
    freezeHeap();
  return This.Pristine.take() && trapLastingCalls(isSanitized());
}

} // namespace

int main(int Count, char **Arguments) {
  Worker This;
  Self = &This;
  void *Memory = mmap(nullptr, sizeof(Channel), PROT_READ | PROT_WRITE,
                      MAP_SHARED, ChannelDescriptor, 0);
  if (Count != 2 || Memory == MAP_FAILED)
    return 1;
  close(ChannelDescriptor);
  This.Shared = static_cast<Channel *>(Memory);
  if (strcmp(Arguments[1], ForkMode) != 0) {
    rlimit Stack{};
    getrlimit(RLIMIT_STACK, &Stack);
    Stack.rlim_cur =
        Stack.rlim_max < RoomyStackBytes ? Stack.rlim_max : RoomyStackBytes;
    setrlimit(RLIMIT_STACK, &Stack);
  }
  openStreams();
  confineWorker();
  catchEndings();
  This.InPlace = strcmp(Arguments[1], InPlaceMode) == 0 && prepareInPlace(This);
  // The first byte says that the worker has started.
  char Token = 0;
  while (write(ControlDescriptor, &Token, 1) == 1 &&
         read(ControlDescriptor, &Token, 1) == 1)
    runBatch(This);
  _exit(0);
}
