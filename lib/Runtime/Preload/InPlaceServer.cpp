#include "InPlaceServer.h"
#include "../Channel.h"
#include "../Signals.h"
#include "../Snapshot.h"
#include "../Supervisor.h"
#include "../Trap.h"
#include "Attach.h"
#include "EarlyExits.h"
#include "Fields.h"
#include <cstdio>
#include <cstdlib>
#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <ucontext.h>

using namespace relrepair::protocol;

namespace relrepair::runtime {
namespace {

/// A run that needs more heap than this asks the kernel, and so gets a fork.
constexpr int SpareHeapBytes = 24 << 20;

/// Lives on main's stack, which no snapshot touches.
struct InPlaceServer {
  Channel *Shared;
  Main Entry;
  const Snapshot *Pristine;
  /// Also holds the signal mask and the floating-point modes.
  ucontext_t Return;
  volatile bool Returned;
};

InPlaceServer *ActiveServer;

/// Sends stdout and stderr to a new, empty file in memory.
void openOutput() {
  int Output = memfd_create("output", 0);
  fcntl(Output, F_SETFL, O_APPEND);
  dup2(Output, STDOUT_FILENO);
  dup2(Output, STDERR_FILENO);
  dup2(Output, OutputDescriptor);
  close(Output);
}

/// Copies that file into the reply.
void readOutput(Channel &Shared, const Request &Asked, Reply &Answer) {
  long Size =
      untrappedCall(SYS_pread64, OutputDescriptor,
                    Shared.Output + Answer.OutputOffset, Asked.OutputLimit);
  Answer.OutputSize = Size > 0 ? Size : 0;
  if (Answer.End == Status::Finished && Answer.OutputSize == Asked.OutputLimit)
    Answer.End = Status::OutOfOutput;
}

/// Registered first, so it runs after the program's own exit handlers.
void onExit(int Status, void * /*Unused*/) {
  if (!Current.InPlace)
    return;
  fflush(nullptr);
  finish(Status::Finished, Status & 0xFF);
}

[[noreturn]] void startRun(const Request &Asked) {
  attach(*ActiveServer->Shared, -1);
  Current.InPlace = true;
  Current.Running = true;
  Current.Leave = [] {
    Current.Running = false;
    ActiveServer->Returned = true;
    setcontext(&ActiveServer->Return);
  };
  const char *Fields = ActiveServer->Shared->Input + Asked.InputOffset;
  // The tool may have made the folder anew.
  if (untrappedCall(SYS_chdir, reinterpret_cast<long>(Fields + 1), 0L) != 0)
    finish(Status::NeedsFork);
  int Count = 0;
  char **Words = wordsOf(Fields, Count);
  exit(callMain(ActiveServer->Entry, Count, Words, environ));
}

bool runInPlace(const Request &Asked, Reply &Answer) {
  InPlaceServer &Server = *ActiveServer;
  if ((Asked.Options & Traced) ||
      !constructorsAreUnaffected(*Server.Shared, Asked))
    return true;
  untrappedCall(SYS_ftruncate, OutputDescriptor, 0L);
  const char *Input = inputFieldOf(Server.Shared->Input + Asked.InputOffset);
  if (Input)
    writeInput(Input);
  const uint64_t Start = milliseconds();
  Server.Returned = false;
  getcontext(&Server.Return);
  if (!Server.Returned)
    startRun(Asked);
  Answer.Milliseconds = milliseconds() - Start;
  if (Input) {
    untrappedCall(SYS_ftruncate, STDIN_FILENO, 0L);
    untrappedCall(SYS_lseek, STDIN_FILENO, 0L, SEEK_SET);
  }
  readOutput(*Server.Shared, Asked, Answer);
  completeReply(*Server.Shared, Asked, Answer, __rr_hit);
  Server.Pristine->restore();
  return true;
}

} // namespace

void prepareInPlaceServer() {
  on_exit(onExit, nullptr);
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 4 * SpareHeapBytes);
}

void serveInPlace(Channel &Shared, Main Entry) {
  InPlaceServer Server{&Shared, Entry};
  ActiveServer = &Server;
  // A sanitizer's memory is too large to copy.
  if (hasThreadsOrChildren() || hasSanitizer() || !catchFatalSignals())
    return;
  // The spare heap is not filled, so that its pages stay untouched. Each run
  // sets its own fill.
  mallopt(M_PERTURB, 0);
  void *volatile Spare = malloc(SpareHeapBytes);
  free(Spare);
  fflush(nullptr);
  openEmptyInput();
  openOutput();
  startTicking();
  Server.Pristine = Snapshot::takeAll();
  if (!Server.Pristine || !trapLastingCalls(false))
    return;
  Shared.Trapping = true;
  serve(Shared, runInPlace);
}

} // namespace relrepair::runtime
