#include "Supervisor.h"
#include "Loopback.h"
#include "Run.h"
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <ctime>
#include <dirent.h>
#include <fcntl.h>
#include <initializer_list>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace relrepair::protocol;

namespace relrepair::runtime {
namespace {

/// How often a run is checked against its limits.
constexpr int TickMilliseconds = 20;
/// A new process takes processor time that a run in place does not.
constexpr uint64_t StartMilliseconds = 100;

Caps Allowed;
/// Readable when a child has ended.
int ChildSignals = -1;
/// Readable when a run wants to use a network address.
int AddressRequests = -1;
int TemporaryFolder = -1;

/// Reads the folder without the heap, which belongs to the program.
template <typename Visitor> void forEachName(int Descriptor, Visitor Visit) {
  alignas(dirent64) char Entries[2048];
  for (ssize_t Size = 0;
       (Size = getdents64(Descriptor, Entries, sizeof Entries)) > 0;)
    for (ssize_t Offset = 0; Offset < Size;) {
      const auto *Entry = reinterpret_cast<dirent64 *>(Entries + Offset);
      const char *Name = Entry->d_name;
      if (Name[0] != '.' || (Name[1] && (Name[1] != '.' || Name[2])))
        Visit(Name);
      Offset += Entry->d_reclen;
    }
}

/// Calls \p Visit with each number in a file of /proc.
template <typename Visitor>
void forEachNumber(const char *Path, Visitor Visit) {
  int Descriptor = open(Path, O_RDONLY | O_CLOEXEC);
  char Text[512];
  long Number = -1;
  for (ssize_t Size = 0; (Size = read(Descriptor, Text, sizeof Text)) > 0;)
    for (ssize_t Index = 0; Index < Size; ++Index) {
      bool IsDigit = Text[Index] >= '0' && Text[Index] <= '9';
      if (!IsDigit && Number >= 0)
        Visit(Number);
      Number =
          IsDigit ? (Number < 0 ? 0 : 10 * Number) + (Text[Index] - '0') : -1;
    }
  close(Descriptor);
}

struct Usage {
  uint64_t Bytes = 0;
  uint32_t Tasks = 0;
};

/// Counts the threads of \p Process, and the threads and memory of its
/// descendants, until the cap is passed. If a \p Signal is given, sends it to
/// the children instead of counting them.
void measureProcesses(pid_t Process, Usage &Total, int Signal = 0) {
  char Path[320];
  snprintf(Path, sizeof Path, "/proc/%d/task", Process);
  int Tasks = open(Path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  forEachName(Tasks, [&](const char *Task) {
    ++Total.Tasks;
    snprintf(Path, sizeof Path, "/proc/%d/task/%s/children", Process, Task);
    forEachNumber(Path, [&](long Child) {
      if (Signal != 0) {
        kill(static_cast<pid_t>(Child), Signal);
        return;
      }
      if (Total.Tasks > Allowed.Processes + 1)
        return;
      unsigned Column = 0;
      snprintf(Path, sizeof Path, "/proc/%ld/statm", Child);
      forEachNumber(Path, [&](long Pages) {
        Total.Bytes += Column++ == 1 ? Pages * getpagesize() : 0;
      });
      measureProcesses(static_cast<pid_t>(Child), Total);
    });
  });
  close(Tasks);
}

/// Orphans come to this process, so each round reaches the next generation.
void killDescendants() {
  for (pid_t Ended = 0; (Ended = waitpid(-1, nullptr, WNOHANG)) >= 0;) {
    if (Ended > 0)
      continue;
    Usage Ignored;
    measureProcesses(getpid(), Ignored, SIGKILL);
    // Without the kernel's lists of children, nothing more can be done.
    if (access("/proc/thread-self/children", F_OK) != 0)
      return;
    waitpid(-1, nullptr, 0);
  }
}

uint64_t millisecondsOn(clockid_t Clock) {
  timespec Now{};
  clock_gettime(Clock, &Now);
  return Now.tv_sec * uint64_t{1000} + Now.tv_nsec / 1000000;
}

bool printedTooMuch(const Request &Asked) {
  struct stat Output{};
  return Asked.Start != Entry::Replay &&
         fstat(OutputDescriptor, &Output) == 0 &&
         Output.st_size >= Asked.OutputLimit;
}

/// The status for the limit that the run has exceeded. While it is within all
/// limits this gives NeedsFork, which stands for "no verdict yet".
Status exceededLimit(pid_t Child, const Request &Asked, uint64_t Elapsed) {
  Usage Total;
  measureProcesses(getpid(), Total);
  if (Total.Tasks > Allowed.Processes + 1)
    return Status::OutOfProcesses;
  if (Total.Bytes > Allowed.MemoryBytes)
    return Status::OutOfMemory;
  if (printedTooMuch(Asked))
    return Status::OutOfOutput;
  if (clockid_t Clock = 0;
      Total.Tasks == 2 && clock_getcpuclockid(Child, &Clock) == 0 &&
      millisecondsOn(Clock) > Asked.BusyMilliseconds + StartMilliseconds)
    return Status::OutOfTime;
  // A program of the tool's own making also has a timer on processor time.
  uint64_t AllowedMilliseconds =
      uint64_t{Asked.Milliseconds} * (Asked.Start == Entry::Command ? 1 : 2);
  return Elapsed > AllowedMilliseconds ? Status::OutOfTime : Status::NeedsFork;
}

sigset_t childSignal() {
  sigset_t Signals;
  sigemptyset(&Signals);
  sigaddset(&Signals, SIGCHLD);
  return Signals;
}

} // namespace

void OutputPipe::drain() {
  for (ssize_t Size = 0;
       !isFull() && (Size = read(Descriptor, Free, End - Free)) > 0;)
    Free += Size;
}

bool OutputPipe::holdsStopText() {
  const size_t Size = Free - Unsearched;
  if (StopTextSize == 0 || Size < StopTextSize)
    return false;
  const bool Holds =
      memmem(Unsearched, Size, StopText, StopTextSize) != nullptr;
  Unsearched = Free - StopTextSize + 1;
  return Holds;
}

uint64_t milliseconds() { return millisecondsOn(CLOCK_MONOTONIC); }

void becomeSupervisor(const Caps &Given) {
  Allowed = Given;
  // If the tool dies, this process must live on to kill the run. It learns of
  // that death when the control socket closes.
  prctl(PR_SET_PDEATHSIG, 0);
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  const sigset_t Signals = childSignal();
  sigprocmask(SIG_BLOCK, &Signals, nullptr);
  ChildSignals = signalfd(-1, &Signals, SFD_NONBLOCK | SFD_CLOEXEC);
  TemporaryFolder = open(getenv("TMPDIR"), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  AddressRequests = Allowed.Loopback ? watchAddresses() : -1;
  if (Allowed.Loopback && AddressRequests < 0)
    _exit(1);
}

bool hasThreadsOrChildren() {
  Usage Total;
  measureProcesses(getpid(), Total);
  return Total.Tasks > 1;
}

bool holdsFiles() {
  // Descriptors are handed out from the lowest, and the supervisor's own came
  // last.
  return ChildSignals != STDERR_FILENO + 1;
}

pid_t forkRun() {
  pid_t Child = fork();
  if (Child < 0)
    _exit(1);
  if (Child > 0)
    return Child;
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  setpgid(0, 0);
  for (int Descriptor : {ControlDescriptor, WatchDescriptor, ChildSignals,
                         AddressRequests, TemporaryFolder})
    close(Descriptor);
  const sigset_t Signals = childSignal();
  sigprocmask(SIG_UNBLOCK, &Signals, nullptr);
  return 0;
}

int awaitRun(pid_t Child, const Request &Asked, Reply &Answer,
             OutputPipe *Output) {
  const uint64_t Start = milliseconds();
  uint64_t NextTick = Start + TickMilliseconds;
  Status Exceeded = Status::NeedsFork;
  int WaitStatus = 0;
  for (pid_t Ended = 0; Ended != Child;) {
    pollfd Events[] = {
        {ChildSignals, POLLIN, 0},
        {ControlDescriptor, POLLIN, 0},
        {AddressRequests, POLLIN, 0},
        {Output && !Output->isFull() ? Output->Descriptor : -1, POLLIN, 0}};
    poll(Events, sizeof Events / sizeof *Events, TickMilliseconds);
    if (Events[1].revents != 0) {
      kill(-Child, SIGKILL);
      killDescendants();
      _exit(0);
    }
    if (Events[2].revents & POLLIN)
      judgeAddress(AddressRequests);
    if (Output && Events[3].revents != 0) {
      Output->drain();
      if (Exceeded == Status::NeedsFork && Output->holdsStopText()) {
        Exceeded = Status::CheckFailed;
        NextTick = 0;
      }
    }
    signalfd_siginfo Ignored;
    if (read(ChildSignals, &Ignored, sizeof Ignored) > 0)
      do
        Ended = waitpid(-1, &WaitStatus, WNOHANG);
      while (Ended > 0 && Ended != Child);
    if (Ended == Child || milliseconds() < NextTick)
      continue;
    if (Exceeded == Status::NeedsFork)
      Exceeded = Output && Output->isFull()
                     ? Status::OutOfOutput
                     : exceededLimit(Child, Asked, milliseconds() - Start);
    if (Exceeded != Status::NeedsFork) {
      kill(-Child, SIGKILL);
      kill(Child, SIGKILL);
    }
    NextTick = milliseconds() + TickMilliseconds;
  }
  Answer.Milliseconds += milliseconds() - Start;
  if (Output)
    Output->drain();
  if (Output && Output->isFull() && Answer.End == Status::NeedsFork)
    Exceeded = Status::OutOfOutput;
  if (Exceeded == Status::NeedsFork && WIFEXITED(WaitStatus))
    return WEXITSTATUS(WaitStatus);
  kill(-Child, SIGKILL);
  if (Exceeded != Status::NeedsFork) {
    Answer.End = Exceeded;
  } else if (Answer.End == Status::NeedsFork) {
    Answer.Detail = WTERMSIG(WaitStatus);
    Answer.End =
        Answer.Detail == SIGXFSZ ? whichWasTooLarge(Asked) : Status::Crashed;
  }
  return -1;
}

bool endRun() {
  killDescendants();
  int Changes = 0;
  ioctl(WatchDescriptor, FIONREAD, &Changes);
  fchmod(TemporaryFolder, S_IRWXU);
  lseek(TemporaryFolder, 0, SEEK_SET);
  forEachName(TemporaryFolder, [&](const char *) { ++Changes; });
  return Changes == 0;
}

Status whichWasTooLarge(const Request &Asked) {
  return printedTooMuch(Asked) ? Status::OutOfOutput : Status::OutOfFileSize;
}

} // namespace relrepair::runtime
