#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Process.h"
#include "llvm/Support/raw_ostream.h"
#include <csignal>
#include <fcntl.h>
#include <numeric>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

namespace relrepair {
namespace {

/// A task that is killed from outside, as when memory runs out, is started
/// again, up to this many times in all.
constexpr unsigned MaxChildAttempts = 4;
/// The deadline is checked this often.
constexpr int ChildPollMilliseconds = 50;

struct Child {
  size_t Index;
  pid_t Process;
  int Pipe;
  std::string Text;
};

Child start(size_t Index, llvm::function_ref<std::string(size_t)> Task) {
  int Ends[2];
  if (pipe2(Ends, O_CLOEXEC) != 0)
    return {Index, -1, -1};
  pid_t Process = forkHelper();
  if (Process == 0) {
    llvm::raw_fd_ostream(Ends[1], false) << Task(Index);
    _exit(0);
  }
  close(Ends[1]);
  return {Index, Process, Ends[0]};
}

/// Reads what the child has written. Returns false at the end of the pipe.
bool receive(Child &From) {
  char Bytes[16 << 10];
  ssize_t Size = read(From.Pipe, Bytes, sizeof Bytes);
  From.Text.append(Bytes, std::max<ssize_t>(Size, 0));
  return Size != 0;
}

} // namespace

pid_t forkHelper() {
  pid_t Process = fork();
  if (Process != 0)
    return Process;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  for (int Signal : {SIGINT, SIGTERM, SIGHUP})
    signal(Signal, SIG_IGN);
  for (int Signal : {SIGSEGV, SIGABRT})
    signal(Signal, SIG_DFL);
  return 0;
}

std::vector<ChildResult>
runInChildren(size_t Count, unsigned Jobs, const Deadline &Limit,
              llvm::function_ref<std::string(size_t)> Task) {
  std::vector<ChildResult> Results(Count);
  std::vector<unsigned> Attempts(Count);
  std::vector<size_t> Waiting(Count);
  std::iota(Waiting.rbegin(), Waiting.rend(), 0);
  std::vector<Child> Running;
  while (!Running.empty() || (!Waiting.empty() && !Limit.passed())) {
    for (; Running.size() < Jobs && !Waiting.empty() && !Limit.passed();
         Waiting.pop_back())
      if (Child Started = start(Waiting.back(), Task); Started.Process > 0)
        Running.push_back(std::move(Started));
    std::vector<pollfd> Pipes;
    Pipes.reserve(Running.size());
    for (const Child &Started : Running)
      Pipes.push_back({Started.Pipe, POLLIN, 0});
    poll(Pipes.data(), Pipes.size(), ChildPollMilliseconds);
    for (auto [Ready, Started] : llvm::zip(Pipes, Running)) {
      if (!Limit.passed() && (Ready.revents == 0 || receive(Started)))
        continue;
      close(std::exchange(Started.Pipe, -1));
      int Status = awaitProcess(Started.Process, Limit);
      if (Status == 0 && !Limit.passed())
        Results[Started.Index] = std::move(Started.Text);
      else if (WTERMSIG(Status) == SIGKILL &&
               ++Attempts[Started.Index] < MaxChildAttempts)
        Waiting.push_back(Started.Index);
    }
    std::erase_if(Running,
                  [](const Child &Started) { return Started.Pipe < 0; });
  }
  return Results;
}

pid_t startInChild(int Kept, llvm::function_ref<void()> Task) {
  pid_t Process = forkHelper();
  if (Process != 0)
    return Process;
  // A worker ends when the last copy of its socket is closed, so the child
  // must not keep one open.
  syscall(SYS_close_range, STDERR_FILENO + 1, Kept - 1, 0);
  syscall(SYS_close_range, Kept + 1, ~0U, 0);
  Task();
  _exit(0);
}

} // namespace relrepair
