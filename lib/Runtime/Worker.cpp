// The worker of a program that the tool has linked: runs it in place, or forks.
#include "Channel.h"
#include "Heap.h"
#include "Pages.h"
#include "Run.h"
#include "Signals.h"
#include "Snapshot.h"
#include "Streams.h"
#include "Supervisor.h"
#include "Trap.h"
#include <csetjmp>
#include <cstring>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <ucontext.h>

using namespace relrepair::protocol;
using namespace relrepair::runtime;

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
[[gnu::weak]] size_t __sanitizer_get_current_allocated_bytes();
using Initializer = void (*)();
int __real___libc_start_main(Main, int, char **, Initializer, Initializer,
                             Initializer, void *);
}
// NOLINTEND(readability-identifier-naming)

namespace {

constexpr size_t MaxLeakedBytes = 256 << 20;
constexpr size_t RoomyStackBytes = 64 << 20;
constexpr size_t GuardBytes = 64 << 20;

/// Lives on main's stack, which neither runs nor snapshots touch.
struct Worker {
  Channel *Shared = nullptr;
  const Snapshot *Pristine = nullptr;
  char *Stack = nullptr;
  /// Both lead to the program's stack. The first also resets the signal mask,
  /// which takes a system call, and the floating-point modes.
  ucontext_t Start;
  jmp_buf Restart;
  bool MayRestart = false;
  jmp_buf Return;
  Streams Files;
};

Worker *Self;

void begin(const Request &Asked, Reply &Answer, void (*Leave)()) {
  const bool InPlace = Self->Pristine != nullptr;
  if (!Self->Files.prepare(*Self->Shared, Asked,
                           InPlace && __rr_has_quick_reset))
    _exit(1);
  Current = {Self->Shared, &Asked, &Answer, Leave, 0, InPlace};
}

/// The first function on the program's stack.
void startProgram() {
  _setjmp(Self->Restart);
  enterProgram();
}

bool runInPlace(const Request &Asked, Reply &Answer) {
  Worker &This = *Self;
  // What runs leak from the sanitizer's heap goes only with the process.
  if (isSanitized() && This.Shared->Running % 16 == 1 &&
      __sanitizer_get_current_allocated_bytes() > MaxLeakedBytes)
    _exit(1);
  begin(Asked, Answer, [] { _longjmp(Self->Return, 1); });
  if (_setjmp(This.Return) == 0) {
    // The sanitizer knows only the real stack.
    if (isSanitized())
      enterProgram();
    if (This.MayRestart)
      _longjmp(This.Restart, 1);
    This.Start.uc_stack.ss_sp = This.Stack;
    This.Start.uc_stack.ss_size = RoomyStackBytes;
    makecontext(&This.Start, startProgram, 0);
    setcontext(&This.Start);
  }
  This.MayRestart = __rr_has_quick_reset && !Current.WasSignalled;
  This.Files.noteEndOfRun();
  if (!isSanitized())
    wipeHeap();
  This.Pristine->restore();
  return true;
}

bool runForked(const Request &Asked, Reply &Answer) {
  // The last child shared the streams, and may have done anything to them.
  Self->Files.open();
  begin(Asked, Answer, [] { _exit(0); });
  pid_t Child = forkRun();
  if (Child == 0) {
    startTicking();
    enterProgram();
  }
  // If the program called _exit(), nothing has written its verdict.
  if (awaitRun(Child, Asked, Answer) >= 0 && Answer.End == Status::NeedsFork)
    Answer.End = Asked.Start == Entry::Main ? collectOutput() : Status::Exited;
  return endRun();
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
  This.Files.open();
  startTicking();
  // Huge pages would make each reset of a large array clear megabytes.
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
  if (!isSanitized())
    freezeHeap();
  if (Snapshot *Taken = Snapshot::take();
      Taken && trapLastingCalls(isSanitized())) {
    This.Pristine = Taken;
    Taken->watchLibraries();
    return true;
  }
  if (!isSanitized())
    thawHeap();
  return false;
}

int work(int Count, char **Arguments, char ** /*Environment*/) {
  Worker This;
  Self = &This;
  This.Shared = mapChannel(ChannelDescriptor);
  if (Count != 2 || !This.Shared)
    return 1;
  close(ChannelDescriptor);
  if (strcmp(Arguments[1], ForkMode) != 0)
    widenStack(RoomyStackBytes);
  catchEndings();
  prepareBuffers();
  if (strcmp(Arguments[1], InPlaceMode) == 0 && prepareInPlace(This)) {
    This.Shared->Trapping = true;
    serve(*This.Shared, runInPlace);
  } else {
    becomeSupervisor(This.Shared->Allowed);
    serve(*This.Shared, runForked);
  }
  _exit(0);
}

} // namespace

/// Takes over before the program's constructors and its main.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int __wrap___libc_start_main(Main Linked, int Count,
                                        char **Arguments, Initializer Before,
                                        Initializer After, Initializer Loader,
                                        void *Stack) {
  LinkedMain = Linked;
  if (__rr_has_foreign_objects)
    Before = [] {};
  return __real___libc_start_main(work, Count, Arguments, Before, After, Loader,
                                  Stack);
}
