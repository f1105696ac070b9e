#include "relrepair/Support/Process.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/Program.h"
#include <csignal>
#include <fcntl.h>
#include <map>
#include <poll.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

/// The deadline is checked this often.
constexpr int PollMilliseconds = 20;
/// A program that is killed from outside, as when memory runs out, is started
/// again, up to this many times in all.
constexpr unsigned MaxAttempts = 4;
/// Descriptors from this number up are above all that an Invocation assigns.
constexpr int SpareDescriptors = 256;

std::vector<const char *> environmentWith(ArrayRef<std::string> Variables) {
  std::map<StringRef, const char *> ByName;
  for (char **Entry = environ; *Entry; ++Entry)
    ByName.emplace(StringRef(*Entry).split('=').first, *Entry);
  for (const std::string &Entry : Variables)
    if (StringRef(Entry).contains('='))
      ByName[StringRef(Entry).split('=').first] = Entry.c_str();
    else
      ByName.erase(Entry);
  std::vector<const char *> Entries;
  append_range(Entries, make_second_range(ByName));
  Entries.push_back(nullptr);
  return Entries;
}

/// Runs between vfork and exec, so it only makes system calls.
bool prepareChild(const Invocation &Request, pid_t Parent) {
  setsid();
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != Parent)
    return false;
  syscall(SYS_close_range, STDERR_FILENO + 1, ~0U, CLOSE_RANGE_CLOEXEC);
  if (Request.Confined) {
    // Fixed addresses make programs that hash or print pointers repeatable.
    personality(personality(0xFFFFFFFF) | ADDR_NO_RANDOMIZE);
    if (!Request.Confined->enter())
      return false;
  }
  // Move the descriptors by way of spare numbers, because the new number of one
  // may be the old number of another.
  int Spares[8];
  int *Spare = Spares;
  for (auto [Original, Wanted] : Request.Descriptors)
    *Spare++ = fcntl(Original, F_DUPFD_CLOEXEC, SpareDescriptors);
  int Null = open("/dev/null", O_RDWR | O_CLOEXEC);
  for (int Stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    dup2(Null, Stream);
  Spare = Spares;
  for (auto [Original, Wanted] : Request.Descriptors)
    if (dup2(*Spare++, Wanted) < 0)
      return false;
  struct sigaction Default{};
  for (int Signal : {SIGINT, SIGTERM, SIGHUP, SIGALRM, SIGPIPE, SIGXFSZ})
    sigaction(Signal, &Default, nullptr);
  sigset_t None;
  sigemptyset(&None);
  sigprocmask(SIG_SETMASK, &None, nullptr);
  return Request.Folder.empty() || chdir(Request.Folder.c_str()) == 0;
}

/// Returns -1 and sets errno if the program did not start. It is never inlined,
/// so that the vforked child cannot overwrite the caller's variables.
[[gnu::noinline]] pid_t start(const Invocation &Request, const char *Path,
                              const char *const *Words,
                              const char *const *Environment) {
  volatile int Problem = 0;
  const pid_t Parent = getpid();
  // NOLINTBEGIN(bugprone-unsafe-functions): fork would copy a large process.
  pid_t Child = vfork();
  // NOLINTEND(bugprone-unsafe-functions)
  if (Child == 0) {
    if (prepareChild(Request, Parent))
      execve(Path, const_cast<char **>(Words),
             const_cast<char **>(Environment));
    Problem = errno;
    _exit(1);
  }
  if (Problem == 0)
    return Child;
  waitpid(Child, nullptr, 0);
  errno = Problem;
  return -1;
}

std::string contentsOf(int Descriptor) {
  std::string Text(std::max<off_t>(lseek(Descriptor, 0, SEEK_END), 0), '\0');
  Text.resize(
      std::max<ssize_t>(pread(Descriptor, Text.data(), Text.size(), 0), 0));
  return Text;
}

} // namespace

Expected<pid_t> spawn(const Invocation &Request) {
  ErrorOr<std::string> Path = sys::findProgramByName(Request.Words[0]);
  if (!Path)
    return createStringError("cannot run '" + Request.Words[0] +
                             "': it is not in PATH");
  std::vector<const char *> Words;
  Words.reserve(Request.Words.size() + 1);
  for (const std::string &Word : Request.Words)
    Words.push_back(Word.c_str());
  Words.push_back(nullptr);
  std::vector<const char *> Environment = environmentWith(Request.Variables);

  // No handler of ours may run in the child, which shares our memory.
  sigset_t All;
  sigset_t Before;
  sigfillset(&All);
  pthread_sigmask(SIG_SETMASK, &All, &Before);
  pid_t Child = start(Request, Path->c_str(), Words.data(), Environment.data());
  int Problem = errno;
  pthread_sigmask(SIG_SETMASK, &Before, nullptr);
  if (Child < 0)
    return createStringError("cannot run '" + Request.Words[0] +
                             "': " + sys::StrError(Problem));
  return Child;
}

int awaitProcess(pid_t Process, const Deadline &Limit) {
  // If the kernel has no pidfd_open, the descriptor is -1 and poll() just
  // sleeps.
  pollfd Ending{static_cast<int>(syscall(SYS_pidfd_open, Process, 0)), POLLIN,
                0};
  int Status = 0;
  while (waitpid(Process, &Status, WNOHANG) == 0) {
    if (Limit.passed()) {
      kill(-Process, SIGKILL);
      kill(Process, SIGKILL);
    }
    poll(&Ending, 1, Ending.fd < 0 ? 1 : PollMilliseconds);
  }
  if (Ending.fd >= 0)
    close(Ending.fd);
  return Status;
}

Expected<Completed> runProcess(Invocation Request, const Deadline &Limit) {
  for (unsigned Attempt = 1;; ++Attempt) {
    int Output = memfd_create("output", MFD_CLOEXEC);
    int Errors = memfd_create("errors", MFD_CLOEXEC);
    auto Close = onScopeExit([&] {
      close(Output);
      close(Errors);
    });
    Request.Descriptors = {{Output, STDOUT_FILENO}, {Errors, STDERR_FILENO}};
    Expected<pid_t> Process = spawn(Request);
    if (!Process)
      return Process.takeError();
    int Status = awaitProcess(*Process, Limit);
    bool Killed = WIFSIGNALED(Status) && WTERMSIG(Status) == SIGKILL;
    if (Killed && Limit.passed())
      return createStringError("the time limit passed while '" +
                               Request.Words[0] + "' ran; raise --time-limit");
    if (!Killed || Attempt == MaxAttempts)
      return Completed{Status == 0, contentsOf(Output), contentsOf(Errors),
                       Status};
  }
}

Expected<std::string> outputOf(Invocation Request, const Deadline &Limit) {
  std::string Shown = join(Request.Words, " ");
  Expected<Completed> Done = runProcess(std::move(Request), Limit);
  if (!Done)
    return Done.takeError();
  if (!Done->Succeeded)
    return createStringError("'" + Shown +
                             "' failed: " + StringRef(Done->Errors).trim());
  return std::move(Done->Output);
}

} // namespace relrepair
