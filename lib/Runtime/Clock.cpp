// Gives each run a clock() that starts at zero, as in a new process.
//
// A worker that runs in place keeps its processor time from run to run. Every
// other way to read that time is a system call that Trap.cpp sends to a fork.
// clock() is too common for that: many programs print how long they took.
#include "Run.h"
#include "Signals.h"
#include "Trap.h"
#include <ctime>

using namespace relrepair::runtime;

namespace {

/// What a new process has used by the time that it reaches main.
constexpr clock_t StartUpTime = CLOCKS_PER_SEC / 1000;

/// The worker's time at which this run began. The snapshot clears both.
clock_t RunStart;
bool KnowsRunStart;

} // namespace

/// It is weak, as the program may have its own thing of this name.
extern "C" [[gnu::weak]] clock_t clock() noexcept {
  timespec Time{};
  if (untrappedCall(SYS_clock_gettime, CLOCK_PROCESS_CPUTIME_ID, &Time) != 0)
    return -1;
  const clock_t Now = Time.tv_sec * CLOCKS_PER_SEC +
                      Time.tv_nsec / (1000000000 / CLOCKS_PER_SEC);
  if (Current.InPlace && !KnowsRunStart) {
    // Reading the time before every run would slow them all, so the start is
    // estimated from the timer's ticks. The first of those may come at once.
    const auto WholeTicks =
        static_cast<clock_t>(Current.Ticks > 0 ? Current.Ticks - 1 : 0);
    RunStart = Now - StartUpTime -
               WholeTicks * TimerMilliseconds * (CLOCKS_PER_SEC / 1000);
    KnowsRunStart = true;
  }
  return Now - RunStart;
}
