#include "relrepair/Batch/Batch.h"
#include "Digest.h"
#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Process.h"
#include "relrepair/Support/Text.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Path.h"
#include <csignal>
#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

constexpr int Format = 1;
/// Past its time limit by this much, a case is stuck in Clang.
constexpr double StuckSeconds = 8;
/// So that a source that explodes in Clang cannot starve the other cases.
constexpr uint64_t MaxResidentBytes = uint64_t{4} << 30;

template <typename Writer>
std::string textBy(Writer Write, const Result &Found) {
  std::string Text;
  raw_string_ostream Stream(Text);
  Write(Found, Stream);
  return Text;
}

/// A case's files appear whole or not at all.
Error saveFiles(const std::string &Stem, ArrayRef<std::string> Texts) {
  for (auto [Suffix, Text] : zip(CaseSuffixes, Texts))
    if (Error Problem = replaceFile(Stem + Suffix, Text))
      return Problem;
  return Error::success();
}

Error saveFailure(const std::string &Stem, Row &Own, StringRef Why) {
  Own.Outcome = "error";
  Own.Message = Why.split('\n').first;
  json::Value Report = json::Object{{"format", Format},
                                    {"outcome", "error"},
                                    {"error", printable(Why, "\n")}};
  return saveFiles(
      Stem, {"", formatv("{0:2}\n", Report), printable(Why, "\n") + "\n"});
}

/// In the case's own process. Gives its row, or why nothing could be saved.
std::string runCase(const Job &Own, const std::string &Stem, Row Made) {
  Expected<Result> Found = run(Own.Repair);
  Error Problem = Found ? (Own.Fix ? applyFix(*Found) : Error::success())
                        : Found.takeError();
  if (Problem) {
    Problem = saveFailure(Stem, Made, toString(std::move(Problem)));
  } else {
    summarize(*Found, Made);
    auto WriteLog = [&](const Result &Shown, raw_ostream &Out) {
      writeDiagnostics(Shown, Out, Own.Verbose);
    };
    Problem =
        saveFiles(Stem, {textBy(writeDiff, *Found), textBy(writeJson, *Found),
                         textBy(WriteLog, *Found)});
  }
  return Problem ? toString(std::move(Problem))
                 : formatv("{0}", toJSON(Made)).str();
}

uint64_t residentBytes(pid_t Process) {
  char Text[128] = {};
  int Descriptor =
      open(("/proc/" + utostr(Process) + "/statm").c_str(), O_RDONLY);
  uint64_t Pages = 0;
  if (read(Descriptor, Text, sizeof Text - 1) > 0)
    to_integer(StringRef(Text).split(' ').second.split(' ').first, Pages);
  close(Descriptor);
  return Pages * getpagesize();
}

class Runner {
public:
  Runner(ArrayRef<Case> Cases, const BatchOptions &How)
      : Cases(Cases), How(How) {}
  Expected<Summary> run();

private:
  struct Running {
    Row *Own;
    Job Asked;
    std::string Digest;
    std::unique_ptr<Scratch> Temporary;
    Deadline Stuck;
    pid_t Process = 0;
    int Pipe = -1;
    std::string Answer;
  };

  std::string stemOf(const Row &Own) const {
    return How.Folder + "/" + Own.Name;
  }
  bool resume(Row &Own, const Case &Given);
  Error start(Row &Own);
  Error poll();
  Error finish(Running &Case, StringRef Otherwise);
  void report(const Row &Own);

  ArrayRef<Case> Cases;
  const BatchOptions &How;
  Digester Digests;
  std::vector<Running> Live;
  Summary Made;
  size_t Resumed = 0;
  size_t Done = 0;
  Deadline::Clock::time_point Start;
};

/// Takes the row from an earlier run if nothing has changed since.
bool Runner::resume(Row &Own, const Case &Given) {
  std::optional<std::string> Text =
      expectedToOptional(readWholeFile(stemOf(Own) + ".done"));
  std::optional<json::Value> Record =
      Text ? expectedToOptional(json::parse(*Text)) : std::nullopt;
  std::optional<Job> Asked =
      Record ? expectedToOptional(How.Prepare(Given)) : std::nullopt;
  if (!Asked)
    return false;
  json::Path::Root Where;
  json::ObjectMapper Reader(*Record, Where);
  int Version = 0;
  std::string Digest;
  Row Earlier;
  if (!Reader || !Reader.map("format", Version) || Version != Format ||
      !Reader.map("digest", Digest) || !Reader.map("row", Earlier) ||
      Digest != Digests.digestOf(*Asked) ||
      !all_of(CaseSuffixes, [&](StringRef Suffix) {
        return sys::fs::exists(stemOf(Own) + Suffix);
      }))
    return false;
  Earlier.Index = Own.Index;
  Earlier.Name = Own.Name;
  Own = std::move(Earlier);
  return true;
}

void Runner::report(const Row &Own) {
  ++Done;
  std::chrono::duration<double> Spent = Deadline::Clock::now() - Start;
  size_t Left = Made.Rows.size() - Resumed - Done;
  if (How.Progress)
    How.Progress(Own, Resumed + Done, Made.Rows.size(),
                 Spent.count() * static_cast<double>(Left) /
                     static_cast<double>(Done));
}

Error Runner::start(Row &Own) {
  const std::string Stem = stemOf(Own);
  if (std::error_code Problem =
          sys::fs::create_directories(sys::path::parent_path(Stem)))
    return createFileError(Stem, Problem);
  (void)sys::fs::remove(Stem + ".done");
  Expected<Job> Asked = How.Prepare(Cases[Own.Index]);
  if (!Asked) {
    Error Problem = saveFailure(Stem, Own, toString(Asked.takeError()));
    report(Own);
    return Problem;
  }
  Running Next{&Own, *Asked, Digests.digestOf(*Asked), nullptr,
               Deadline(Asked->Repair.TimeLimit + StuckSeconds)};
  if (Error Problem = Scratch::create().moveInto(Next.Temporary))
    return Problem;
  int Ends[2];
  // A result that a signal has cut short must not pass for a finished one.
  Next.Process = pipe2(Ends, O_CLOEXEC) == 0 ? forkHelper() : -1;
  if (Next.Process < 0)
    return errorCodeToError(errnoAsErrorCode());
  if (Next.Process == 0) {
    setenv("TMPDIR", Next.Temporary->folder().str().c_str(), 1);
    raw_fd_ostream(Ends[1], false) << runCase(Next.Asked, Stem, Own);
    _exit(0);
  }
  close(Ends[1]);
  Next.Pipe = Ends[0];
  Live.push_back(std::move(Next));
  return Error::success();
}

/// Only a case that came to an end by itself is recorded as done.
Error Runner::finish(Running &Case, StringRef Otherwise) {
  close(std::exchange(Case.Pipe, -1));
  int Status = awaitProcess(Case.Process,
                            Deadline(Otherwise.empty() ? StuckSeconds : 0));
  const std::string Stem = stemOf(*Case.Own);
  if (Status != 0 && How.Interrupted && *How.Interrupted)
    return Error::success();
  auto Report = onScopeExit([&] { report(*Case.Own); });
  if (Status != 0)
    return saveFailure(Stem, *Case.Own,
                       Otherwise.empty()
                           ? "the tool crashed on this program, or was killed"
                           : Otherwise);
  if (errorToBool(json::parse<Row>(Case.Answer).moveInto(*Case.Own)))
    return createStringError(Case.Answer);
  json::Value Record = json::Object{
      {"format", Format},
      {"digest", Case.Asked.Fix ? Digests.digestOf(Case.Asked) : Case.Digest},
      {"row", *Case.Own}};
  return replaceFile(Stem + ".done", formatv("{0}\n", Record).str());
}

Error Runner::poll() {
  std::vector<pollfd> Pipes;
  Pipes.reserve(Live.size());
  for (const Running &Next : Live)
    Pipes.push_back({Next.Pipe, POLLIN, 0});
  ::poll(Pipes.data(), Pipes.size(), 200);
  Error Problems = Error::success();
  for (auto [Ready, Next] : zip(Pipes, Live)) {
    char Bytes[4096];
    ssize_t Size =
        Ready.revents != 0 ? read(Next.Pipe, Bytes, sizeof Bytes) : -1;
    Next.Answer.append(Bytes, std::max<ssize_t>(Size, 0));
    StringRef Why;
    if (Size < 0 &&
        (Next.Stuck.passed() || (How.Interrupted && *How.Interrupted)))
      Why = "the time limit passed while Clang was at work on this program";
    else if (Size < 0 && residentBytes(Next.Process) > MaxResidentBytes)
      Why = "the tool needs over 4 GiB for this program";
    if (Size == 0 || !Why.empty())
      Problems = joinErrors(std::move(Problems), finish(Next, Why));
  }
  erase_if(Live, [](const Running &Next) { return Next.Pipe < 0; });
  return Problems;
}

Expected<Summary> Runner::run() {
  if (std::error_code Problem = sys::fs::create_directories(How.Folder))
    return createFileError(How.Folder, Problem);
  std::string Identity = How.Request;
  for (const Case &Next : Cases)
    Identity =
        digestOfText(Identity.append(Next.Name).append(join(Next.Words, "\n")));
  Made = {How.Shard, How.Shards, Identity};
  for (size_t Index = How.Shard; Index < Cases.size(); Index += How.Shards)
    Resumed += resume(Made.Rows.emplace_back(Row{Index, Cases[Index].Name}),
                      Cases[Index]);
  // If this run is killed, the summary says what is left to do.
  if (Error Problem = saveSummary(Made, How.Folder))
    return Problem;

  Start = Deadline::Clock::now();
  auto Next = Made.Rows.begin();
  while (true) {
    for (; Next != Made.Rows.end() && Live.size() < How.Jobs &&
           !(How.Interrupted && *How.Interrupted);
         ++Next)
      if (Next->Outcome == "pending")
        if (Error Problem = start(*Next))
          return Problem;
    if (Live.empty())
      break;
    if (Error Problem = poll())
      return Problem;
  }
  if (Error Problem = saveSummary(Made, How.Folder))
    return Problem;
  return std::move(Made);
}

} // namespace

Expected<Summary> runBatch(ArrayRef<Case> Cases, const BatchOptions &How) {
  return Runner(Cases, How).run();
}

} // namespace relrepair
