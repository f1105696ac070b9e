/* Fails a run that hangs, or that leaves the process before its checks. */
#include <signal.h>

/* Generated programs end within a few thousand basic blocks, or not for
 * billions. Counting blocks is quicker than a timer, and repeatable. */
enum { MAX_BLOCKS = 500000 };

long blocks_run;

/* enumerate.c has a version that goes on to the next state. */
__attribute__((weak)) void fail_run(void) { raise(SIGKILL); }

/* Under -fsanitize-coverage=trace-pc, GCC calls this in every basic block. */
void __sanitizer_cov_trace_pc(void) {
  if (++blocks_run > MAX_BLOCKS)
    fail_run();
}

/* The linker's --wrap sends the program's calls here. */
void __wrap_exit(void) { fail_run(); }
void __wrap__Exit(void) { fail_run(); }
void __wrap_quick_exit(void) { fail_run(); }
