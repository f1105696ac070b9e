#include "Lifetime.h"
#include "relrepair/Support/Scratch.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"
#include <cmath>
#include <csignal>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

/// The stack is large because Clang recurses once or more for each level of the
/// source's nesting.
constexpr size_t StackBytes = 256 << 20;
/// This much at the stack's end is inaccessible, so that an overflow is caught.
constexpr size_t GuardBytes = 1 << 20;
/// After the tool has died, the supervisors of runs get this long to end their
/// own processes. What is left is killed in rounds, as it may still be forking.
constexpr useconds_t SupervisorGraceMicroseconds = 50000;
constexpr int MaxKillRounds = 50;
constexpr useconds_t KillRoundMicroseconds = 10000;

/// This state is global because a signal handler can reach nothing else.
struct {
  std::atomic<bool> Interrupted;
  std::atomic<bool> Loading;
  /// The process that cleans up if this one dies, and the pipe that it watches.
  pid_t Cleaner;
  int Pipe;
  function_ref<int()> Work;
  int Status;
} Process;

/// Kills the processes that the tool has started, which are known by having
/// their TMPDIR in \p Folder. Returns whether there were any.
bool killLeftoverProcesses(const std::string &Folder) {
  bool Found = false;
  for (const std::string &Name : namesIn("/proc")) {
    pid_t Other = 0;
    if (!to_integer(Name, Other))
      continue;
    auto Variables =
        MemoryBuffer::getFileAsStream("/proc/" + Name + "/environ");
    if (Variables &&
        any_of(split((*Variables)->getBuffer(), '\0'), [&](StringRef Entry) {
          return Entry.consume_front("TMPDIR=") && isWithin(Entry, Folder);
        }))
      Found |= kill(Other, SIGKILL) == 0;
  }
  return Found;
}

/// Waits for the tool to end, and then removes its processes and \p Folder. A
/// byte on \p Pipe says that the tool has cleaned up by itself.
[[noreturn]] void runCleaner(int Pipe, const std::string &Folder) {
  setsid();
  for (int Signal : {SIGINT, SIGTERM, SIGHUP})
    signal(Signal, SIG_IGN);
  dup2(Pipe, STDIN_FILENO);
  syscall(SYS_close_range, STDOUT_FILENO, ~0U, 0);
  char Token = 0;
  if (read(STDIN_FILENO, &Token, 1) == 1)
    _exit(0);
  usleep(SupervisorGraceMicroseconds);
  for (int Round = 0; Round < MaxKillRounds && killLeftoverProcesses(Folder);
       ++Round)
    usleep(KillRoundMicroseconds);
  removeTree(Folder);
  _exit(0);
}

/// Exits with an error message. It is safe in a signal handler.
[[noreturn]] void exitWithError(StringRef Why) {
  for (StringRef Part : {StringRef("clang-relrepair: error: "), Why})
    if (write(STDERR_FILENO, Part.data(), Part.size()) < 0)
      break;
  // Closing the pipe would not wake the cleaner, as forks of this process hold
  // it too.
  kill(Process.Cleaner, SIGUSR1);
  waitpid(Process.Cleaner, nullptr, 0);
  _exit(1);
}

void onSignal(int Signal) {
  if (Signal == SIGSEGV || Signal == SIGABRT)
    exitWithError(
        "Clang or the tool crashed; the source may be nested too deeply, or "
        "memory may have run out\n");
  if (Signal == SIGALRM && !Process.Interrupted)
    exitWithError(
        "the time limit passed while Clang was at work; raise --time-limit\n");
  if (Process.Interrupted.exchange(true))
    exitWithError("interrupted before there was a result\n");
  if (Process.Loading)
    alarm(1);
}

void catchSignals() {
  static char HandlerStack[64 << 10];
  const stack_t Spare{HandlerStack, 0, sizeof HandlerStack};
  sigaltstack(&Spare, nullptr);
  struct sigaction Action{};
  Action.sa_handler = onSignal;
  Action.sa_flags = SA_RESTART | SA_ONSTACK;
  for (int Signal : {SIGINT, SIGTERM, SIGHUP, SIGALRM, SIGSEGV, SIGABRT})
    // SIGHUP stays ignored if it already is, as under nohup.
    if (Signal != SIGHUP || signal(Signal, SIG_IGN) != SIG_IGN)
      sigaction(Signal, &Action, nullptr);
  // With these ignored, the write that causes them fails with an error.
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
}

void workOnDeepStack() {
  auto *Memory = static_cast<char *>(
      mmap(nullptr, StackBytes, PROT_READ | PROT_WRITE,
           MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK, -1, 0));
  void (*Work)() = [] { Process.Status = Process.Work(); };
  // AddressSanitizer cannot follow a switch to another stack.
  if (Memory == MAP_FAILED || LLVM_ADDRESS_SANITIZER_BUILD) {
    Work();
    return;
  }
  mprotect(Memory, GuardBytes, PROT_NONE);
  ucontext_t Caller;
  ucontext_t Deep;
  getcontext(&Deep);
  Deep.uc_stack = {Memory, 0, StackBytes};
  Deep.uc_link = &Caller;
  makecontext(&Deep, Work, 0);
  swapcontext(&Caller, &Deep);
}

} // namespace

const std::atomic<bool> &interruption() { return Process.Interrupted; }

void giveUpAfter(double Seconds, bool Loading) {
  Process.Loading = Loading;
  alarm(static_cast<unsigned>(std::ceil(Seconds)));
}

Expected<int> runGuarded(function_ref<int()> Work) {
  auto Temporary = Scratch::create();
  if (!Temporary)
    return Temporary.takeError();
  const std::string Folder = (*Temporary)->folder().str();
  // SIGUSR1 ends the cleaner's wait by closing the pipe that it reads.
  struct sigaction Wake{};
  Wake.sa_handler = [](int) { close(STDIN_FILENO); };
  struct sigaction Before{};
  sigaction(SIGUSR1, &Wake, &Before);
  int Ends[2];
  Process.Cleaner = pipe2(Ends, O_CLOEXEC) == 0 ? fork() : -1;
  if (Process.Cleaner < 0)
    return errorCodeToError(errnoAsErrorCode());
  if (Process.Cleaner == 0)
    runCleaner(Ends[0], Folder);
  sigaction(SIGUSR1, &Before, nullptr);
  close(Ends[0]);
  Process.Pipe = Ends[1];
  setenv("TMPDIR", Folder.c_str(), 1);
  catchSignals();

  Process.Work = Work;
  workOnDeepStack();
  giveUpAfter(0);
  Temporary->reset();
  if (write(Process.Pipe, "", 1) == 1)
    waitpid(Process.Cleaner, nullptr, 0);
  return Process.Status;
}

} // namespace relrepair
