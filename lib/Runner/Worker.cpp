#include "Worker.h"
#include "relrepair/Runtime/MapChannel.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Errno.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/Path.h"
#include <poll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr double StartSeconds = 20;
/// For a supervisor to end what its run has started.
constexpr double StopSeconds = 2;
constexpr unsigned MaxStarts = 16;
/// A batch ends at each run that leaves files, and the rest is sent again.
constexpr unsigned MaxCommands = 64;

Error failure(const Twine &Why) {
  return createStringError("cannot start the built program: " + Why);
}

/// \p Entry in front of what the user has in the list \p Name.
std::string prepended(const char *Name, const std::string &Entry) {
  const char *Old = getenv(Name);
  return Name + ("=" + Entry) + (Old && *Old ? ":" + std::string(Old) : "");
}

} // namespace

Worker::Worker(const Plan &Wanted) : Own(Wanted) {
  if (Wanted.Warm)
    Served = *Wanted.Warm;
}

Expected<std::unique_ptr<Worker>>
Worker::start(const Plan &Wanted, Scratch &Temporary, const Deadline &Limit) {
  for (unsigned Attempt = 1;; ++Attempt) {
    std::unique_ptr<Worker> Made(new Worker(Wanted));
    Error Problem = Made->launch(Temporary, Limit);
    if (!Problem)
      return Made;
    // Something else may have killed it. A program that serves has other ways.
    if (Attempt == MaxStarts || Wanted.Warm || Made->Patience.passed() ||
        Limit.passed())
      return Problem;
    consumeError(std::move(Problem));
  }
}

Invocation Worker::invocation() const {
  // Lazy binding would be undone, and done again, on every run.
  Invocation Made{{Own.Path, Own.Mode.str()},
                  Folder,
                  {"LD_BIND_NOW=1", "TMPDIR=" + Folder, "ASAN_OPTIONS"}};
  if (!Own.Copy)
    return Made;

  // A launcher is taken over before its main, so any program will do.
  Made.Words = {"/usr/bin/env"};
  if (Served) {
    Made.Words = Served->Words;
    Made.Folder = Own.Copy->translate(Served->Folder);
    for (std::string &Word : Made.Words)
      Word = Own.Copy->translate(Word);
  }
  std::string Substitutes = std::string(SubstitutesVariable) + "=";
  for (const std::string &Program : Own.Built->Programs)
    Substitutes += (Program + "\n").append(Own.Copy->folder() + Program) + "\n";
  // By name, as LD_PRELOAD cannot hold a path with spaces.
  std::string Preload = sys::path::filename(Own.Path).str();
  if (!Own.Built->Preload.empty())
    Preload += ":" + Own.Built->Preload;
  append_range(
      Made.Variables,
      ArrayRef<std::string>{
          (ModeVariable + ("=" + Own.Mode)).str(), ChannelVariable, Substitutes,
          prepended("LD_PRELOAD", Preload),
          prepended("LD_LIBRARY_PATH", sys::path::parent_path(Own.Path).str()),
          // Blocks from the cache would not be filled.
          prepended("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0"),
          "GCOV_PREFIX=/dev/null", "GCOV_ERROR_FILE=/dev/null",
          "LLVM_PROFILE_FILE=/dev/null", "CCACHE_DISABLE=1"});
  for (char **Entry = environ; *Entry; ++Entry)
    if (StringRef Name = StringRef(*Entry).split('=').first;
        Name.starts_with("GTEST_") || Name == "TEST_TMPDIR" ||
        Name == "MAKEFLAGS")
      Made.Variables.push_back(Name.str());
  if (!Served)
    erase(Made.Variables, "LD_BIND_NOW=1");
  else
    append_range(Made.Variables, variablesOf(*Served));
  return Made;
}

Error Worker::launch(Scratch &Temporary, const Deadline &Limit) {
  if (Error Problem = Temporary.newFolder("folder").moveInto(Folder))
    return Problem;
  int Memory = memfd_create("channel", MFD_CLOEXEC);
  int Ends[2] = {-1, -1};
  auto Close = onScopeExit([&] {
    close(Memory);
    close(Ends[1]);
  });
  if (Memory < 0 || ftruncate(Memory, sizeof(Channel)) != 0 ||
      socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, Ends) != 0)
    return failure(sys::StrError());
  Control = Ends[0];
  Shared = mapWholeChannel(Memory);
  if (!Shared)
    return failure(sys::StrError());
  Shared->Allowed = {Own.Allowed->MemoryBytes, Own.Allowed->Processes,
                     Own.Allowed->Loopback};

  Invocation Asked = invocation();
  Asked.Descriptors = {{Ends[1], ControlDescriptor},
                       {Memory, ChannelDescriptor}};
  std::vector<std::string> Writable{Folder};
  if (Own.Copy) {
    Asked.Descriptors.emplace_back(Own.Copy->watch(), WatchDescriptor);
    Writable.push_back(Own.Copy->folder());
    Shared->SiteCount = Own.Built->SiteCount;
  }
  const Sandbox Walls(*Own.Allowed, Writable);
  Asked.Confined = &Walls;
  if (Error Problem = spawn(Asked).moveInto(Process))
    return Problem;
  close(std::exchange(Ends[1], -1));

  Patience = Deadline(StartSeconds);
  pollfd Greeting{Control, POLLIN, 0};
  while (poll(&Greeting, 1, 50) != 1)
    if (Patience.passed() || Limit.passed())
      return failure("the time limit passed before it reached main");
  if (!acknowledge())
    return failure("it ended before main; a shared library may be missing, or "
                   "its global arrays may be too large");
  return Error::success();
}

Worker::~Worker() {
  if (Control >= 0)
    close(Control);
  // A supervisor ends by itself, once it has seen the socket close.
  if (Process > 0)
    awaitProcess(Process, Deadline(Own.Mode == InPlaceMode || FirstSerial == 0
                                       ? 0
                                       : StopSeconds));
  if (Shared)
    munmap(Shared, sizeof(Channel));
  if (!Folder.empty())
    removeTree(Folder);
}

bool Worker::serves(const Run &Wanted) const {
  return !Served || (Wanted.Command->Words[0] == Served->Words[0] &&
                     Wanted.Command->Folder == Served->Folder &&
                     Wanted.Command->Variables == Served->Variables);
}

void Worker::tidy() const {
  // A worker that was to run in place forks if the kernel cannot trap calls.
  if (Own.Mode != InPlaceMode || !Shared->Trapping)
    emptyFolder(Folder);
}

std::vector<std::string> Worker::variablesOf(const Launch &Command) const {
  std::vector<std::string> Variables{"PWD=" +
                                     Own.Copy->translate(Command.Folder)};
  for (StringRef Given : Command.Variables) {
    std::string &Made = Variables.emplace_back(Own.Copy->translate(Given));
    // The runtime must stay in the lists that a test sets.
    if (Given.starts_with("LD_PRELOAD="))
      Made += (":" + sys::path::filename(Own.Path)).str();
    if (Given.starts_with("LD_LIBRARY_PATH="))
      Made += (":" + sys::path::parent_path(Own.Path)).str();
  }
  return Variables;
}

void Worker::encode(const Launch &Command, std::string &Fields) const {
  for (const Launch &Earlier : Command.Before)
    encode(Earlier, Fields);
  Fields += FolderField + Own.Copy->translate(Command.Folder) + '\0';
  for (const std::string &Variable : variablesOf(Command))
    Fields += VariableField + Variable + '\0';
  for (const std::string &Word : Command.Words)
    Fields += WordField + Own.Copy->translate(Word) + '\0';
  Fields += '\0';
}

size_t Worker::submit(ArrayRef<Run> Runs, ArrayRef<size_t> Indices,
                      ArrayRef<Place> Tolerated) {
  uint32_t Used = 0;
  auto Store = [&](const void *Bytes, size_t Size) {
    uint32_t Offset = Used;
    if (Size > 0)
      memcpy(Shared->Input + Offset, Bytes, Size);
    Used += alignTo(Size + 1, 8);
    return Offset;
  };
  StringRef Stored;
  uint32_t StoredAt = 0;
  std::string Fields;
  LongestWait = 0;
  for (size_t Index : Indices.take_front(Own.Copy ? MaxCommands : MaxBatch)) {
    const Run &Next = Runs[Index];
    const Run *First = Batch.empty() ? nullptr : &Runs[Batch[0]];
    size_t ChoiceBytes = Next.Choices.size() * sizeof(Choice);
    // The mirror has been made ready for the first command's folder.
    if (First &&
        (Used + Next.Input.size() + ChoiceBytes > MaxInputBytes / 4 ||
         !serves(Next) ||
         (Next.Command && Next.Command->Folder != First->Command->Folder)))
      break;
    StringRef Input = Next.Input;
    if (Next.Command) {
      Fields.clear();
      encode(*Next.Command, Fields);
      Input = Fields;
    }
    if (!First || Next.Command || Stored.data() != Input.data() ||
        Stored.size() != Input.size()) {
      Stored = Input;
      StoredAt = Store(Stored.data(), Stored.size());
    }
    uint64_t Milliseconds = Next.Milliseconds;
    if (Milliseconds == 0)
      Milliseconds = Own.Allowed->Seconds > 0
                         ? static_cast<uint64_t>(1000 * Own.Allowed->Seconds)
                         : backstopMilliseconds(Next.Budget);
    uint64_t Busy = uint64_t{Next.BusyMilliseconds} * Own.Slowdown;
    Milliseconds = std::min<uint64_t>(std::max(Milliseconds, Busy), INT32_MAX);
    Shared->Requests[Batch.size()] = {
        StoredAt,
        static_cast<uint32_t>(Stored.size()),
        Store(Next.Choices.data(), ChoiceBytes),
        static_cast<uint32_t>(Next.Choices.size()),
        std::min(Next.OutputLimit, MaxOutputBytes),
        Next.Budget,
        Next.Start,
        Next.Options,
        Next.Fill,
        static_cast<uint32_t>(Milliseconds),
        static_cast<uint32_t>(Busy > 0 ? std::min(Busy, Milliseconds)
                                       : Milliseconds)};
    size_t Commands = 1 + (Next.Command ? Next.Command->Before.size() : 0);
    LongestWait = std::max(
        LongestWait, 1 + 0.003 * static_cast<double>(Commands * Milliseconds));
    Batch.push_back(Index);
  }
  Tolerated = Tolerated.take_front(MaxTolerated);
  copy(Tolerated, Shared->Tolerated);
  Shared->ToleratedCount = Tolerated.size();
  Shared->Count = Batch.size();
  Shared->FirstSerial = FirstSerial += MaxBatch;
  Shared->Done = 0;
  LastAnswered = 0;
  Patience = Deadline(LongestWait);
  // A dead worker shows when its descriptor is read.
  send(Control, "", 1, MSG_NOSIGNAL);
  return Batch.size();
}

bool Worker::acknowledge() const {
  char Token = 0;
  return sys::RetryAfterSignal(-1, read, Control, &Token, 1) == 1;
}

bool Worker::isStuck() {
  if (answered() != LastAnswered) {
    LastAnswered = answered();
    Patience = Deadline(LongestWait);
  }
  return Patience.passed();
}

std::optional<RunResult> Worker::result(size_t Position) const {
  const Reply &Answer = Shared->Replies[Position];
  if (uint64_t{Answer.OutputOffset} + Answer.OutputSize + Answer.CoverageSize >
      sizeof Shared->Output)
    return std::nullopt;
  const char *Output = Shared->Output + Answer.OutputOffset;
  if (Answer.Seal != sealOf(Answer, Output, FirstSerial + Position))
    return std::nullopt;
  return RunResult{Answer,
                   {Output, Answer.OutputSize},
                   {Output + Answer.OutputSize, Answer.CoverageSize}};
}

} // namespace relrepair
