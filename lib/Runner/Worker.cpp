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

/// For a new worker to reach main.
constexpr double StartSeconds = 20;
/// For a supervisor to end what its run has started.
constexpr double StopSeconds = 2;
/// How often a start is tried, as something else may kill the process.
constexpr unsigned MaxStarts = 16;
/// How often the deadline is checked during a start.
constexpr int StartPollMilliseconds = 50;
/// A worker is stuck when a run takes this many times its limit, and
/// StuckSeconds more.
constexpr double StuckFactor = 3;
constexpr double StuckSeconds = 1;
/// A batch ends at each run that leaves files, and the rest is sent again.
constexpr unsigned MaxCommands = 64;

/// With these, GoogleTest would choose other tests or write outside the copy,
/// and Make would look for the jobs of a parent that it does not have.
bool mustNotBeInherited(StringRef Variable) {
  return Variable.starts_with("GTEST_") ||
         Variable.starts_with("TESTBRIDGE_") ||
         is_contained({"TEST_TMPDIR", "TEST_PREMATURE_EXIT_FILE",
                       "XML_OUTPUT_FILE", "MAKEFLAGS"},
                      Variable);
}

Error failure(const Twine &Reason) {
  return createStringError("cannot start the built program: " + Reason);
}

/// \p Entry in front of what the user has in the list \p Name.
std::string prepended(const char *Name, const std::string &Entry) {
  const char *Old = getenv(Name);
  return Name + ("=" + Entry) + (Old && *Old ? ":" + std::string(Old) : "");
}

} // namespace

Worker::Worker(const Plan &Wanted) : Settings(Wanted) {
  if (Wanted.Served)
    Served = *Wanted.Served;
}

Expected<std::unique_ptr<Worker>>
Worker::start(const Plan &Wanted, Scratch &Temporary, const Deadline &Limit) {
  for (unsigned Attempt = 1;; ++Attempt) {
    std::unique_ptr<Worker> Started(new Worker(Wanted));
    Error Problem = Started->launch(Temporary, Limit);
    if (!Problem)
      return Started;
    // A project's program is not tried again, as a launcher can run it.
    if (Attempt == MaxStarts || Wanted.Served || Started->Overdue.passed() ||
        Limit.passed())
      return Problem;
    consumeError(std::move(Problem));
  }
}

/// LD_PRELOAD cannot hold a path with a space or a colon. The library is then
/// found by its name, through LD_LIBRARY_PATH.
std::string Worker::runtimeName() const {
  return Settings.Path.find_first_of(" :") == std::string::npos
             ? Settings.Path
             : sys::path::filename(Settings.Path).str();
}

Invocation Worker::invocation() const {
  // Lazy binding would be undone, and done again, on every run.
  Invocation Command{{Settings.Path, Settings.Mode.str()},
                     Folder,
                     {"LD_BIND_NOW=1", "TMPDIR=" + Folder, "ASAN_OPTIONS"}};
  if (!Settings.Copy)
    return Command;

  // A launcher is taken over before its main, so any program will do.
  Command.Words = {"/usr/bin/env"};
  if (Served) {
    Command.Words = Served->Words;
    Command.Folder = Settings.Copy->translate(Served->Folder);
    for (std::string &Word : Command.Words)
      Word = Settings.Copy->translate(Word);
  }
  std::string Substitutes = std::string(SubstitutesVariable) + "=";
  for (const std::string &Program : Settings.Built->Programs)
    Substitutes +=
        (Program + "\n").append(Settings.Copy->folder() + Program) + "\n";
  std::string Prebuilt = PrebuiltVariable;
  for (const std::string &Output : Settings.Built->Prebuilt)
    Prebuilt += (Prebuilt == PrebuiltVariable ? "=\n" : "") +
                Settings.Copy->folder() +
                (Output + "\n").append(Settings.Built->Files.at(Output)) + "\n";
  std::string Preload = runtimeName();
  if (!Settings.Built->Preload.empty())
    Preload += ":" + Settings.Built->Preload;
  append_range(Command.Variables,
               ArrayRef<std::string>{
                   (ModeVariable + ("=" + Settings.Mode)).str(),
                   ChannelVariable, Substitutes, Prebuilt,
                   prepended("LD_PRELOAD", Preload),
                   prepended("LD_LIBRARY_PATH",
                             sys::path::parent_path(Settings.Path).str()),
                   // Blocks from the cache would not be filled.
                   prepended("GLIBC_TUNABLES", "glibc.malloc.tcache_count=0"),
                   "GCOV_PREFIX=/dev/null", "GCOV_ERROR_FILE=/dev/null",
                   "LLVM_PROFILE_FILE=/dev/null", "CCACHE_DISABLE=1"});
  for (char **Entry = environ; *Entry; ++Entry)
    if (StringRef Name = StringRef(*Entry).split('=').first;
        mustNotBeInherited(Name))
      Command.Variables.push_back(Name.str());
  if (!Served)
    erase(Command.Variables, "LD_BIND_NOW=1");
  else
    append_range(Command.Variables, variablesOf(*Served));
  return Command;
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
  Shared->Allowed = {Settings.Allowed->MemoryBytes, Settings.Allowed->Processes,
                     Settings.Allowed->Loopback};

  Invocation Asked = invocation();
  Asked.Descriptors = {{Ends[1], ControlDescriptor},
                       {Memory, ChannelDescriptor}};
  std::vector<std::string> Writable{Folder};
  if (Settings.Copy) {
    Asked.Descriptors.emplace_back(Settings.Copy->watch(), WatchDescriptor);
    Writable.push_back(Settings.Copy->folder());
    Shared->SiteCount = Settings.Built->SiteCount;
  }
  const Sandbox Confinement(*Settings.Allowed, Writable);
  Asked.Confined = &Confinement;
  if (Error Problem = spawn(Asked).moveInto(Process))
    return Problem;
  close(std::exchange(Ends[1], -1));

  Overdue = Deadline(StartSeconds);
  pollfd Greeting{Control, POLLIN, 0};
  while (poll(&Greeting, 1, StartPollMilliseconds) != 1)
    if (Overdue.passed() || Limit.passed())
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
    awaitProcess(Process,
                 Deadline(Settings.Mode == InPlaceMode || FirstSerial == 0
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

void Worker::removeLeftFiles() const {
  // A worker that was to run in place forks if the kernel cannot trap calls.
  if (Settings.Mode != InPlaceMode || !Shared->Trapping)
    emptyFolder(Folder);
}

std::string Worker::readReport() const {
  // A test may have put a pipe there, which would block the reader.
  if (!sys::fs::is_regular_file(reportPath()))
    return "";
  return expectedToOptional(readWholeFile(reportPath())).value_or("");
}

std::vector<std::string> Worker::variablesOf(const Launch &Command) const {
  std::vector<std::string> Variables{"PWD=" +
                                     Settings.Copy->translate(Command.Folder)};
  for (StringRef Given : Command.Variables) {
    std::string &Entry =
        Variables.emplace_back(Settings.Copy->translate(Given));
    // The runtime must stay in the lists that a test sets or unsets.
    StringRef Name = Given.split('=').first;
    const char *Separator = Name == Given ? "=" : ":";
    if (Name == "LD_PRELOAD")
      Entry += Separator + runtimeName();
    if (Name == "LD_LIBRARY_PATH")
      Entry += (Separator + sys::path::parent_path(Settings.Path)).str();
  }
  return Variables;
}

void Worker::encode(const Launch &Command, std::string &Fields) const {
  for (const Launch &Earlier : Command.Before)
    encode(Earlier, Fields);
  Fields += FolderField + Settings.Copy->translate(Command.Folder) + '\0';
  for (const std::string &Variable : variablesOf(Command))
    Fields += VariableField + Variable + '\0';
  for (const std::string &Word : Command.Words)
    Fields += WordField + Settings.Copy->translate(Word) + '\0';
  if (!Command.ReportOption.empty())
    Fields += WordField + Command.ReportOption + reportPath() + '\0';
  if (!Command.ReportVariable.empty())
    Fields +=
        VariableField + Command.ReportVariable + "=" + reportPath() + '\0';
  if (!Command.Input.empty())
    Fields += InputField + toHex(Command.Input) + '\0';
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
  for (size_t Index :
       Indices.take_front(Settings.Copy ? MaxCommands : MaxBatch)) {
    const Run &Asked = Runs[Index];
    const Run *First = Batch.empty() ? nullptr : &Runs[Batch[0]];
    size_t ChoiceBytes = Asked.Choices.size() * sizeof(Choice);
    // The copy has been made ready for the first run's folders only.
    if (First &&
        (Used + Asked.Input.size() + ChoiceBytes > MaxInputBytes / 4 ||
         !serves(Asked) ||
         (Asked.Command && (Asked.Command->Folder != First->Command->Folder ||
                            !Asked.Command->Before.empty()))))
      break;
    StringRef Input = Asked.Input;
    if (Asked.Command) {
      Fields.clear();
      encode(*Asked.Command, Fields);
      Input = Fields;
    }
    if (!First || Asked.Command || Stored.data() != Input.data() ||
        Stored.size() != Input.size()) {
      Stored = Input;
      StoredAt = Store(Stored.data(), Stored.size());
    }
    uint64_t Milliseconds = Asked.Milliseconds;
    if (Milliseconds == 0)
      Milliseconds =
          Settings.Allowed->Seconds > 0
              ? static_cast<uint64_t>(1000 * Settings.Allowed->Seconds)
              : backstopMilliseconds(Asked.Budget);
    uint64_t Busy = uint64_t{Asked.BusyMilliseconds} * Settings.Slowdown;
    Milliseconds = std::min<uint64_t>(std::max(Milliseconds, Busy), INT32_MAX);
    Shared->Requests[Batch.size()] = {
        StoredAt,
        static_cast<uint32_t>(Stored.size()),
        Store(Asked.Choices.data(), ChoiceBytes),
        static_cast<uint32_t>(Asked.Choices.size()),
        std::min(Asked.OutputLimit, MaxOutputBytes),
        Asked.Budget,
        Asked.Start,
        Asked.Options,
        Asked.Fill,
        static_cast<uint32_t>(Milliseconds),
        static_cast<uint32_t>(Busy > 0 ? std::min(Busy, Milliseconds)
                                       : Milliseconds),
        Asked.TraceStride,
        Store(Asked.StopText.data(), Asked.StopText.size()),
        static_cast<uint32_t>(Asked.StopText.size())};
    size_t Commands = 1 + (Asked.Command ? Asked.Command->Before.size() : 0);
    LongestWait = std::max(
        LongestWait,
        StuckSeconds +
            StuckFactor * static_cast<double>(Commands * Milliseconds) / 1000);
    Batch.push_back(Index);
  }
  Tolerated = Tolerated.take_front(MaxTolerated);
  copy(Tolerated, Shared->Tolerated);
  Shared->ToleratedCount = Tolerated.size();
  Shared->Count = Batch.size();
  Shared->FirstSerial = FirstSerial += MaxBatch;
  Shared->Done = 0;
  LastAnswered = 0;
  Overdue = Deadline(LongestWait);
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
    Overdue = Deadline(LongestWait);
  }
  return Overdue.passed();
}

std::optional<RunResult> Worker::result(size_t Position) const {
  const Reply &Answer = Shared->Replies[Position];
  if (uint64_t{Answer.OutputOffset} + Answer.OutputSize + Answer.CoverageSize >
      sizeof Shared->Output)
    return std::nullopt;
  const char *Output = Shared->Output + Answer.OutputOffset;
  if (Answer.Seal != sealOf(Answer, Output, FirstSerial + Position))
    return std::nullopt;
  const StringRef All(Output, Answer.OutputSize);
  return RunResult{
      Answer,
      All.substr(Answer.EarlierOutputSize),
      {Output + Answer.OutputSize, Answer.CoverageSize},
      All.take_front(Answer.EarlierOutputSize),
      {Shared->Trace, std::min(Shared->TraceSize, MaxTraceEntries)}};
}

} // namespace relrepair
