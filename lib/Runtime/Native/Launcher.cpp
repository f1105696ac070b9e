// The worker for an executable that the user's compiler has built. The runtime
// calls this main in a fork for each run, with the run's streams in place.
#include "relrepair/Runtime/Launcher.h"
#include "../Run.h"
#include <cerrno>
#include <climits>
#include <cstdio>
#include <cstdlib>
#include <sys/time.h>
#include <unistd.h>

int main(int /*Count*/, char **Arguments) {
  char Path[PATH_MAX];
  snprintf(Path, sizeof Path, "%s%s", program_invocation_name,
           relrepair::protocol::LaunchedSuffix);
  // The runtime's timer would outlive its handler, and kill the program.
  const itimerval Stopped{};
  setitimer(ITIMER_PROF, &Stopped, nullptr);
  close(relrepair::runtime::OutputDescriptor);
  // Lazy binding writes to the stack, which an uninitialised read can see.
  unsetenv("LD_BIND_NOW");
  execv(Path, Arguments);
  abort();
}
