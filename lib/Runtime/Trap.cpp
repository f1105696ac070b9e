#include "Trap.h"
#include "relrepair/Runtime/CallFilter.h"
#include <ctime>
#include <initializer_list>
#include <sys/ioctl.h>

namespace relrepair::runtime {

void clearArgumentRegisters() {
  // The compiler cannot see through this pointer, so it must pass all six.
  void (*volatile Ignore)(long, long, long, long, long,
                          long) = [](long, long, long, long, long, long) {};
  Ignore(0, 0, 0, 0, 0, 0);
}

bool trapLastingCalls(bool AllowMapping) {
  constexpr uint32_t Allow = SECCOMP_RET_ALLOW;
  CallFilter Filter;
  // The kernel skips a filter for calls that pass before any argument is read.
  for (int Call : {SYS_rt_sigprocmask, SYS_newfstatat, SYS_getcwd, SYS_fstat,
                   SYS_rt_sigreturn, SYS_getpid, SYS_gettid, SYS_futex,
                   SYS_getrandom, SYS_exit_group, SYS_restart_syscall})
    Filter.on(Call, Allow);
  Filter.onArgument(5, UntrappedCallMark, Allow);
  for (int Call : {SYS_write, SYS_writev})
    for (int Stream : {STDOUT_FILENO, STDERR_FILENO})
      Filter.on(Call, 0, Stream, Allow);
  for (int Call : {SYS_read, SYS_readv, SYS_lseek})
    Filter.on(Call, 0, STDIN_FILENO, Allow);
  // The other clocks count processor time, which includes all earlier runs.
  for (int Clock :
       {CLOCK_REALTIME, CLOCK_REALTIME_COARSE, CLOCK_MONOTONIC,
        CLOCK_MONOTONIC_COARSE, CLOCK_MONOTONIC_RAW, CLOCK_BOOTTIME})
    Filter.on(SYS_clock_gettime, 0, Clock, Allow);
  Filter.on(SYS_ioctl, 1, TCGETS, Allow);
  Filter.on(SYS_tgkill, 0, getpid(), Allow);
  if (AllowMapping)
    for (int Call :
         {SYS_mmap, SYS_munmap, SYS_madvise, SYS_sigaltstack, SYS_prctl})
      Filter.on(Call, Allow);
  return Filter.install(SECCOMP_RET_TRAP) == 0;
}

} // namespace relrepair::runtime
