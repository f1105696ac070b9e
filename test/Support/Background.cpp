#include "Support/Background.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"
#include <fcntl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace relrepair::testing {

/// The waits are far above what any test needs, even on a busy machine.
constexpr double ConditionWaitSeconds = 200;
constexpr double ExitWaitSeconds = 400;
constexpr unsigned PollMicroseconds = 10000;

bool eventually(llvm::function_ref<bool()> Holds) {
  for (const Deadline Limit(ConditionWaitSeconds); !Limit.passed();
       usleep(PollMicroseconds))
    if (Holds())
      return true;
  return false;
}

Background::Background(const Project &Here, std::vector<std::string> Arguments)
    : Here(Here) {
  Arguments.insert(Arguments.begin(), RELREPAIR_TOOL);
  EXPECT_FALSE(llvm::sys::fs::create_directory(Here.path("tmp")));
  int Out = open(Here.write(".stdout", "").c_str(), O_WRONLY);
  int Err = open(Here.write(".stderr", "").c_str(), O_WRONLY);
  Process = orDie(spawn({Arguments,
                         Here.path(""),
                         {"TMPDIR=" + Here.path("tmp")},
                         {{Out, STDOUT_FILENO}, {Err, STDERR_FILENO}}}));
  close(Out);
  close(Err);
}

Background::~Background() {
  if (Process > 0)
    awaitProcess(Process, Deadline(0));
}

bool Background::isRunning() const {
  siginfo_t Ending{};
  waitid(P_PID, Process, &Ending, WEXITED | WNOHANG | WNOWAIT);
  return Ending.si_pid == 0;
}

bool Background::waitFor(llvm::StringRef Text) {
  auto HasText = [&] {
    return llvm::StringRef(Here.read(".stderr")).contains(Text);
  };
  return eventually([&] { return HasText() || !isRunning(); }) && HasText();
}

Finished Background::wait() {
  int Status =
      awaitProcess(std::exchange(Process, 0), Deadline(ExitWaitSeconds));
  return {WIFEXITED(Status) ? WEXITSTATUS(Status) : -1, Here.read(".stdout"),
          Here.read(".stderr")};
}

std::vector<pid_t> Background::descendants() const {
  std::vector<pid_t> Found;
  for (const std::string &Name : namesIn("/proc")) {
    auto Variables =
        llvm::MemoryBuffer::getFileAsStream("/proc/" + Name + "/environ");
    if (pid_t Other = 0;
        llvm::to_integer(Name, Other) && Other != Process && Variables &&
        (*Variables)->getBuffer().contains("TMPDIR=" + Here.path("tmp")))
      Found.push_back(Other);
  }
  return Found;
}

} // namespace relrepair::testing
