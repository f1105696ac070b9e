#include "Signals.h"
#include "Heap.h"
#include "Pages.h"
#include "Run.h"
#include "Snapshot.h"
#include "Supervisor.h"
#include <csignal>
#include <initializer_list>
#include <sys/time.h>

using relrepair::protocol::Status;

namespace relrepair::runtime {
namespace {

constexpr size_t StackBytes = 256 << 10;

void onSignal(int Signal, siginfo_t *Cause, void * /*Context*/) {
  if (Signal == SIGSEGV && Cause->si_code == SEGV_ACCERR &&
      Snapshot::noteWrite(Cause->si_addr))
    return;
  Current.WasSignalled = true;
  if (Signal == SIGSYS || (Signal == SIGSEGV && Current.InPlace && isFrozen &&
                           isFrozen(Cause->si_addr)))
    finish(Status::NeedsFork);
  if (Signal == SIGXFSZ)
    finish(whichWasTooLarge(*Current.Asked));
  finish(Status::Crashed, Signal);
}

void onTick(int /*Signal*/) {
  if (Current.Running &&
      ++Current.Ticks * TimerMilliseconds > Current.Asked->BusyMilliseconds)
    finish(Status::OutOfTime);
}

} // namespace

bool catchFatalSignals() {
  const stack_t Stack{allocatePages(StackBytes), 0, StackBytes};
  sigaltstack(&Stack, nullptr);
  struct sigaction Action{};
  Action.sa_sigaction = onSignal;
  Action.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER;
  // A tick must not end the run in the middle of noteWrite().
  sigaddset(&Action.sa_mask, SIGPROF);
  bool WereFree = true;
  for (int Signal :
       {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS, SIGXFSZ}) {
    struct sigaction Before{};
    sigaction(Signal, &Action, &Before);
    WereFree &= Before.sa_handler == SIG_DFL;
  }
  return WereFree;
}

void startTicking() {
  struct sigaction Action{};
  Action.sa_handler = onTick;
  Action.sa_flags = SA_ONSTACK | SA_RESTART | SA_NODEFER;
  sigaction(SIGPROF, &Action, nullptr);
  const timeval Tick{0, long{TimerMilliseconds} * 1000};
  const itimerval Timer{Tick, Tick};
  setitimer(ITIMER_PROF, &Timer, nullptr);
}

} // namespace relrepair::runtime
