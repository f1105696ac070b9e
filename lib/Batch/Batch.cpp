#include "relrepair/Batch/Batch.h"
#include "Consensus.h"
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
/// A case that runs this long past its time limit is taken to be stuck in
/// Clang, and is killed.
constexpr double StuckSeconds = 8;
/// A case that uses more memory is killed, so that it cannot starve the others.
constexpr uint64_t MaxResidentBytes = uint64_t{4} << 30;
/// The time and memory of the running cases are checked this often.
constexpr int PollMilliseconds = 200;

template <typename Writer>
std::string render(Writer Write, const Result &Found) {
  std::string Text;
  raw_string_ostream Stream(Text);
  Write(Found, Stream);
  return Text;
}

/// Saves \p Texts in the order of CaseSuffixes. Each file appears whole or not
/// at all.
Error saveFiles(const std::string &Stem, ArrayRef<std::string> Texts) {
  for (auto [Suffix, Text] : zip(CaseSuffixes, Texts))
    if (Error Problem = replaceFile(Stem + Suffix, Text))
      return Problem;
  return Error::success();
}

Error saveFailure(const std::string &Stem, Row &Entry, StringRef Why) {
  Entry.Outcome = "error";
  Entry.Message = Why.split('\n').first;
  json::Value Report = json::Object{{"format", Format},
                                    {"outcome", "error"},
                                    {"error", printable(Why, "\n")}};
  return saveFiles(
      Stem, {"", formatv("{0:2}\n", Report), printable(Why, "\n") + "\n"});
}

/// Repairs one program and saves its files; runs in the case's own process.
/// Returns its row as JSON, or else the reason why nothing could be saved.
std::string runCase(const Job &Work, const std::string &Stem, Row Entry) {
  Expected<Result> Found = run(Work.Repair);
  Error Problem = Found ? (Work.Fix ? applyFix(*Found) : Error::success())
                        : Found.takeError();
  if (Problem) {
    Problem = saveFailure(Stem, Entry, toString(std::move(Problem)));
  } else {
    summarize(*Found, Entry);
    auto WriteLog = [&](const Result &Shown, raw_ostream &Out) {
      writeDiagnostics(Shown, Out, Work.Verbose);
    };
    Problem =
        saveFiles(Stem, {render(writeDiff, *Found), render(writeJson, *Found),
                         render(WriteLog, *Found)});
  }
  return Problem ? toString(std::move(Problem))
                 : formatv("{0}", toJSON(Entry)).str();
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

class BatchRunner {
public:
  BatchRunner(ArrayRef<Case> Cases, const BatchOptions &Settings)
      : Cases(Cases), Settings(Settings) {}
  Expected<Summary> run();

private:
  struct RunningCase {
    Row *Entry;
    Job Work;
    std::string Digest;
    std::unique_ptr<Scratch> Temporary;
    /// When this passes, the process is killed.
    Deadline Stuck;
    pid_t Process = 0;
    int Pipe = -1;
    /// What has come through the pipe so far; see runCase().
    std::string Output;
  };

  std::string stemOf(const Row &Entry) const {
    return Settings.Folder + "/" + Entry.Name;
  }
  bool isInterrupted() const {
    return Settings.Interrupted && *Settings.Interrupted;
  }
  bool resume(Row &Entry, const Case &Given);
  Error start(Row &Entry);
  Error poll();
  Error finish(RunningCase &Child, StringRef KillReason);
  void reportProgress(const Row &Entry);

  ArrayRef<Case> Cases;
  const BatchOptions &Settings;
  Digester Digests;
  Consensus Agreed;
  std::vector<RunningCase> Children;
  Summary Results;
  size_t Resumed = 0;
  size_t Done = 0;
  Deadline::Clock::time_point Start;
};

/// Takes the row from an earlier run, and returns true, if none of the inputs
/// of the case has changed since.
bool BatchRunner::resume(Row &Entry, const Case &Given) {
  std::optional<std::string> Text =
      expectedToOptional(readWholeFile(stemOf(Entry) + ".done"));
  std::optional<json::Value> Record =
      Text ? expectedToOptional(json::parse(*Text)) : std::nullopt;
  std::optional<Job> Work =
      Record ? expectedToOptional(Settings.Prepare(Given)) : std::nullopt;
  if (!Work)
    return false;
  json::Path::Root Where;
  json::ObjectMapper Reader(*Record, Where);
  int Version = 0;
  std::string Digest;
  Row Earlier;
  if (!Reader || !Reader.map("format", Version) || Version != Format ||
      !Reader.map("digest", Digest) || !Reader.map("row", Earlier) ||
      Digest != Digests.digestOf(*Work) ||
      !all_of(CaseSuffixes, [&](StringRef Suffix) {
        return sys::fs::exists(stemOf(Entry) + Suffix);
      }))
    return false;
  Earlier.Index = Entry.Index;
  Earlier.Name = Entry.Name;
  Entry = std::move(Earlier);
  return true;
}

void BatchRunner::reportProgress(const Row &Entry) {
  ++Done;
  std::chrono::duration<double> Spent = Deadline::Clock::now() - Start;
  size_t Left = Results.Rows.size() - Resumed - Done;
  if (Settings.Progress)
    Settings.Progress(Entry, Resumed + Done, Results.Rows.size(),
                      Spent.count() * static_cast<double>(Left) /
                          static_cast<double>(Done));
}

Error BatchRunner::start(Row &Entry) {
  const std::string Stem = stemOf(Entry);
  if (std::error_code Problem =
          sys::fs::create_directories(sys::path::parent_path(Stem)))
    return createFileError(Stem, Problem);
  (void)sys::fs::remove(Stem + ".done");
  Expected<Job> Work = Settings.Prepare(Cases[Entry.Index]);
  if (!Work) {
    Error Problem = saveFailure(Stem, Entry, toString(Work.takeError()));
    reportProgress(Entry);
    return Problem;
  }
  Agreed.applyTo(Work->Repair);
  RunningCase Started{&Entry, *Work, Digests.digestOf(*Work), nullptr,
                      Deadline(Work->Repair.TimeLimit + StuckSeconds)};
  if (Error Problem = Scratch::create().moveInto(Started.Temporary))
    return Problem;
  int Ends[2];
  // The child ignores interruptions, so that it cannot save a search that was
  // cut short as a finished one.
  Started.Process = pipe2(Ends, O_CLOEXEC) == 0 ? forkHelper() : -1;
  if (Started.Process < 0)
    return errorCodeToError(errnoAsErrorCode());
  if (Started.Process == 0) {
    setenv("TMPDIR", Started.Temporary->folder().str().c_str(), 1);
    raw_fd_ostream(Ends[1], false) << runCase(Started.Work, Stem, Entry);
    _exit(0);
  }
  close(Ends[1]);
  Started.Pipe = Ends[0];
  Children.push_back(std::move(Started));
  return Error::success();
}

/// Collects a case that has ended, or kills it if \p KillReason is not empty.
/// Only a case that ended by itself is recorded as done.
Error BatchRunner::finish(RunningCase &Child, StringRef KillReason) {
  close(std::exchange(Child.Pipe, -1));
  int Status = awaitProcess(Child.Process,
                            Deadline(KillReason.empty() ? StuckSeconds : 0));
  const std::string Stem = stemOf(*Child.Entry);
  if (Status != 0 && isInterrupted())
    return Error::success();
  auto Report = onScopeExit([&] { reportProgress(*Child.Entry); });
  if (Status != 0)
    return saveFailure(Stem, *Child.Entry,
                       KillReason.empty()
                           ? "the tool crashed on this program, or was killed"
                           : KillReason);
  if (errorToBool(json::parse<Row>(Child.Output).moveInto(*Child.Entry)))
    return createStringError(Child.Output);
  json::Value Record = json::Object{
      {"format", Format},
      {"digest", Child.Work.Fix ? Digests.digestOf(Child.Work) : Child.Digest},
      {"row", *Child.Entry}};
  return replaceFile(Stem + ".done", formatv("{0}\n", Record).str());
}

Error BatchRunner::poll() {
  std::vector<pollfd> Pipes;
  Pipes.reserve(Children.size());
  for (const RunningCase &Child : Children)
    Pipes.push_back({Child.Pipe, POLLIN, 0});
  ::poll(Pipes.data(), Pipes.size(), PollMilliseconds);
  Error Problems = Error::success();
  for (auto [Ready, Child] : zip(Pipes, Children)) {
    char Bytes[4096];
    ssize_t Size =
        Ready.revents != 0 ? read(Child.Pipe, Bytes, sizeof Bytes) : -1;
    Child.Output.append(Bytes, std::max<ssize_t>(Size, 0));
    StringRef KillReason;
    if (Size < 0 && (Child.Stuck.passed() || isInterrupted()))
      KillReason =
          "the time limit passed while Clang was at work on this program";
    else if (Size < 0 && residentBytes(Child.Process) > MaxResidentBytes)
      KillReason = "the tool needs over 4 GiB for this program";
    if (Size == 0 || !KillReason.empty())
      Problems = joinErrors(std::move(Problems), finish(Child, KillReason));
  }
  erase_if(Children, [](const RunningCase &Child) { return Child.Pipe < 0; });
  return Problems;
}

Expected<Summary> BatchRunner::run() {
  if (std::error_code Problem = sys::fs::create_directories(Settings.Folder))
    return createFileError(Settings.Folder, Problem);
  std::string Identity = Settings.Request;
  for (const Case &Listed : Cases)
    Identity = digestOfText(
        Identity.append(Listed.Name).append(join(Listed.Words, "\n")));
  Results = {Settings.Shard, Settings.Shards, Identity};
  for (size_t Index = Settings.Shard; Index < Cases.size();
       Index += Settings.Shards)
    Resumed += resume(Results.Rows.emplace_back(Row{Index, Cases[Index].Name}),
                      Cases[Index]);
  // If this run is killed, the summary says what is left to do.
  if (Error Problem = saveSummary(Results, Settings.Folder))
    return Problem;

  if (Settings.UsesConsensus && Resumed < Results.Rows.size())
    Agreed = findConsensus(Cases, Settings);
  Start = Deadline::Clock::now();
  auto Waiting = Results.Rows.begin();
  while (true) {
    for (; Waiting != Results.Rows.end() && Children.size() < Settings.Jobs &&
           !isInterrupted();
         ++Waiting)
      if (Waiting->Outcome == "pending")
        if (Error Problem = start(*Waiting))
          return Problem;
    if (Children.empty())
      break;
    if (Error Problem = poll())
      return Problem;
  }
  if (Error Problem = saveSummary(Results, Settings.Folder))
    return Problem;
  return std::move(Results);
}

} // namespace

Expected<Summary> runBatch(ArrayRef<Case> Cases, const BatchOptions &Settings) {
  return BatchRunner(Cases, Settings).run();
}

} // namespace relrepair
