#include "Worker.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/MathExtras.h"
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr int StartMilliseconds = 20000;

llvm::Error failure(const llvm::Twine &Why) {
  return llvm::createStringError("cannot start the built program: " + Why);
}

Deadline patienceFor(uint64_t Budget) {
  return Deadline(3.0 * static_cast<double>(backstopMilliseconds(Budget)) /
                  1000);
}

} // namespace

llvm::Expected<std::unique_ptr<Worker>>
Worker::start(const std::string &Executable, const char *Mode,
              Scratch &Temporary) {
  std::unique_ptr<Worker> Made(new Worker);
  Made->Folder = Temporary.newPath("folder");
  if (std::error_code Problem = llvm::sys::fs::create_directory(Made->Folder))
    return failure(Problem.message());
  int Memory = memfd_create("channel", MFD_CLOEXEC);
  auto CloseMemory = llvm::make_scope_exit([&] { close(Memory); });
  if (Memory < 0 || ftruncate(Memory, sizeof(Channel)) != 0)
    return failure(llvm::sys::StrError());
  void *Mapped = mmap(nullptr, sizeof(Channel), PROT_READ | PROT_WRITE,
                      MAP_SHARED, Memory, 0);
  if (Mapped == MAP_FAILED)
    return failure(llvm::sys::StrError());
  Made->Shared = static_cast<Channel *>(Mapped);
  if (llvm::Error Problem = Made->spawn(Executable, Mode, Memory))
    return Problem;
  pollfd Greeting{Made->Control, POLLIN, 0};
  if (llvm::sys::RetryAfterSignal(-1, poll, &Greeting, 1, StartMilliseconds) !=
          1 ||
      !Made->acknowledge())
    return failure("it ended before main; a shared library may be missing, or "
                   "its global arrays may be too large");
  return Made;
}

llvm::Error Worker::spawn(const std::string &Executable, const char *Mode,
                          int Memory) {
  int Ends[2];
  if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, Ends) != 0)
    return failure(llvm::sys::StrError());
  Control = Ends[0];
  posix_spawn_file_actions_t Actions;
  posix_spawn_file_actions_init(&Actions);
  posix_spawn_file_actions_adddup2(&Actions, Ends[1], ControlDescriptor);
  posix_spawn_file_actions_adddup2(&Actions, Memory, ChannelDescriptor);
  for (int Stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO})
    posix_spawn_file_actions_addopen(&Actions, Stream, "/dev/null", O_RDWR, 0);
  posix_spawn_file_actions_addchdir_np(&Actions, Folder.c_str());
  posix_spawnattr_t Attributes;
  posix_spawnattr_init(&Attributes);
  posix_spawnattr_setflags(&Attributes, POSIX_SPAWN_SETSID);

  std::string Temporary = "TMPDIR=" + Folder;
  // Lazy binding would be undone, and done again, on every run.
  std::vector<const char *> Environment{"LD_BIND_NOW=1", Temporary.c_str()};
  for (char **Entry = environ; *Entry; ++Entry)
    if (!llvm::StringRef(*Entry).starts_with("ASAN_OPTIONS="))
      Environment.push_back(*Entry);
  Environment.push_back(nullptr);
  const char *Arguments[] = {Executable.c_str(), Mode, nullptr};
  // Fixed addresses make programs that hash or print pointers repeatable.
  int Persona = personality(0xFFFFFFFF);
  personality(Persona | ADDR_NO_RANDOMIZE);
  int Problem = posix_spawn(&Process, Arguments[0], &Actions, &Attributes,
                            const_cast<char **>(Arguments),
                            const_cast<char **>(Environment.data()));
  personality(Persona);
  posix_spawnattr_destroy(&Attributes);
  posix_spawn_file_actions_destroy(&Actions);
  close(Ends[1]);
  if (Problem == 0)
    return llvm::Error::success();
  Process = 0;
  return failure(llvm::sys::StrError(Problem));
}

Worker::~Worker() {
  if (Process > 0) {
    kill(-Process, SIGKILL);
    llvm::sys::RetryAfterSignal(-1, waitpid, Process, nullptr, 0);
  }
  if (Control >= 0)
    close(Control);
  if (Shared)
    munmap(Shared, sizeof(Channel));
  (void)llvm::sys::fs::remove_directories(Folder);
}

size_t Worker::submit(llvm::ArrayRef<Run> Runs, llvm::ArrayRef<size_t> Indices,
                      llvm::ArrayRef<Place> Tolerated) {
  uint32_t Used = 0;
  auto Store = [&](const void *Bytes, size_t Size) {
    uint32_t Offset = Used;
    if (Size > 0)
      memcpy(Shared->Input + Offset, Bytes, Size);
    Used += llvm::alignTo(Size + 1, 8);
    return Offset;
  };
  llvm::StringRef Stored;
  uint32_t StoredAt = 0;
  LargestBudget = 0;
  for (size_t Index : Indices.take_front(MaxBatch)) {
    const Run &Next = Runs[Index];
    size_t ChoiceBytes = Next.Choices.size() * sizeof(Choice);
    if (!Batch.empty() &&
        Used + Next.Input.size() + ChoiceBytes > MaxInputBytes / 4)
      break;
    if (Batch.empty() || Stored.data() != Next.Input.data() ||
        Stored.size() != Next.Input.size()) {
      Stored = Next.Input;
      StoredAt = Store(Stored.data(), Stored.size());
    }
    Shared->Requests[Batch.size()] = {
        StoredAt,
        static_cast<uint32_t>(Stored.size()),
        Store(Next.Choices.data(), ChoiceBytes),
        static_cast<uint32_t>(Next.Choices.size()),
        std::min(Next.OutputLimit, MaxOutputBytes),
        Next.Budget,
        Next.Start,
        Next.Options,
        Next.Fill};
    LargestBudget = std::max(LargestBudget, Next.Budget);
    Batch.push_back(Index);
  }
  Tolerated = Tolerated.take_front(MaxTolerated);
  llvm::copy(Tolerated, Shared->Tolerated);
  Shared->ToleratedCount = Tolerated.size();
  Shared->Count = Batch.size();
  Shared->Done = 0;
  LastAnswered = 0;
  Patience = patienceFor(LargestBudget);
  // A dead worker shows when its descriptor is read.
  send(Control, "", 1, MSG_NOSIGNAL);
  return Batch.size();
}

bool Worker::acknowledge() const {
  char Token = 0;
  return llvm::sys::RetryAfterSignal(-1, read, Control, &Token, 1) == 1;
}

bool Worker::isStuck() {
  if (answered() != LastAnswered) {
    LastAnswered = answered();
    Patience = patienceFor(LargestBudget);
  }
  return Patience.passed();
}

RunResult Worker::result(size_t Position) const {
  const Reply &Answer = Shared->Replies[Position];
  // The program could have written anything here; slicing keeps it in bounds.
  llvm::StringRef Rest = llvm::StringRef(Shared->Output, sizeof Shared->Output)
                             .substr(Answer.OutputOffset);
  return {Answer, Rest.take_front(Answer.OutputSize),
          Rest.substr(Answer.OutputSize, Answer.CoverageSize)};
}

} // namespace relrepair
