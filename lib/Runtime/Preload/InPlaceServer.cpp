#include "InPlaceServer.h"
#include "../Channel.h"
#include "../Signals.h"
#include "../Snapshot.h"
#include "../Supervisor.h"
#include "../Trap.h"
#include "Attach.h"
#include "Fields.h"
#include <cstdio>
#include <cstdlib>
#include <malloc.h>
#include <sys/prctl.h>
#include <ucontext.h>

using namespace relrepair::protocol;

namespace relrepair::runtime {
namespace {

/// A run that needs more heap than this asks the kernel, and so gets a fork.
constexpr int SpareHeap = 24 << 20;

/// Lives on main's stack, which no snapshot touches.
struct InPlaceServer {
  Channel *Shared;
  Main Entry;
  const Snapshot *Pristine;
  /// Also holds the signal mask and the floating-point modes.
  ucontext_t Return;
  volatile bool Returned;
};

InPlaceServer *Self;

/// Registered first, so it runs after the program's own exit handlers.
void onExit(int Status, void * /*Unused*/) {
  if (!Current.InPlace)
    return;
  fflush(nullptr);
  finish(Status::Finished, Status & 0xFF);
}

[[noreturn]] void enter(const Request &Asked) {
  attach(*Self->Shared, -1);
  Current.InPlace = true;
  Current.Running = true;
  Current.Leave = [] {
    Current.Running = false;
    Self->Returned = true;
    setcontext(&Self->Return);
  };
  const char *Fields = Self->Shared->Input + Asked.InputOffset;
  // The tool may have made the folder anew.
  if (ownCall(SYS_chdir, reinterpret_cast<long>(Fields + 1), 0L) != 0)
    finish(Status::NeedsFork);
  int Count = 0;
  char **Words = wordsOf(Fields, Count);
  exit(Self->Entry(Count, Words, environ));
}

bool runInPlace(const Request &Asked, Reply &Answer) {
  InPlaceServer &This = *Self;
  if (!startedAlike(*This.Shared, Asked))
    return true;
  ownCall(SYS_ftruncate, OutputDescriptor, 0L);
  const uint64_t Start = milliseconds();
  This.Returned = false;
  getcontext(&This.Return);
  if (!This.Returned)
    enter(Asked);
  Answer.Milliseconds = milliseconds() - Start;
  collectResults(*This.Shared, Asked, Answer, __rr_hit);
  This.Pristine->restore();
  return true;
}

} // namespace

void prepareInPlaceServer() {
  on_exit(onExit, nullptr);
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
  mallopt(M_MMAP_MAX, 0);
  mallopt(M_TRIM_THRESHOLD, 4 * SpareHeap);
}

void serveInPlace(Channel &Shared, Main Entry) {
  InPlaceServer This{&Shared, Entry};
  Self = &This;
  // A sanitizer's memory is too large to copy.
  if (hasCompany() || hasSanitizer() || !catchFatalSignals())
    return;
  // Unfilled, so that its pages stay untouched. Each run sets its own fill.
  mallopt(M_PERTURB, 0);
  void *volatile Spare = malloc(SpareHeap);
  free(Spare);
  fflush(nullptr);
  openOutput();
  startTicking();
  This.Pristine = Snapshot::takeAll();
  if (!This.Pristine || !trapLastingCalls(false))
    return;
  Shared.Trapping = true;
  serve(Shared, runInPlace);
}

} // namespace relrepair::runtime
