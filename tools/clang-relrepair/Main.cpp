// Turns flags into options, calls the library, and prints its result.
#include "Ask.h"
#include "Lifetime.h"
#include "Output.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <malloc.h>

using namespace llvm;
using namespace relrepair;

namespace {

constexpr char ClearLine[] = "\r\x1b[K";
/// The process is ended this many seconds past the time limit: soon while the
/// sources load, and later once a patch may be under confirmation.
constexpr double LoadingSlack = 3;
constexpr double SearchSlack = 20;
/// The progress line is redrawn at most this often.
constexpr double ProgressSeconds = 0.1;

/// The heap keeps so much free memory, as each page that it gives back to the
/// kernel costs a fault when the next build or batch of runs needs it again.
constexpr int KeptHeapBytes = 32 << 20;

int listEdits(StringRef Globs) {
  auto Families = selectFamilies(Globs);
  if (!Families)
    return fail(Families.takeError());
  for (const Family *Enabled : *Families)
    outs() << formatv("{0,-24}{1}\n", Enabled->Name, Enabled->Summary);
  return 0;
}

Expected<Result> runOnce(const Command &Given) {
  Options Repair = Given.Repair;
  const Deadline Limit(Repair.TimeLimit);
  Repair.Interrupted = &interruption();
  giveUpAfter(Repair.TimeLimit + LoadingSlack, /*Loading=*/true);
  Repair.Loaded = [&] { giveUpAfter(Limit.secondsLeft() + SearchSlack); };
  if (Repair.Diffs.empty() && Repair.CompareRevision.empty() &&
      (Repair.Files.empty() || !Repair.hasOracle()))
    Repair.Announce = [Last =
                           std::string()](const std::string &Command) mutable {
      if (std::exchange(Last, Command) != Command)
        errs() << "note: this run stands for: " << printable(Command) << '\n';
    };
  // An editor's compilation buffer is a terminal too, but cannot redraw a line.
  // Support for colours tells the two apart.
  bool ShowsProgress = errs().has_colors() && Given.Verbosity == 0;
  if (ShowsProgress)
    Repair.Progress = [NextRedraw = Deadline(0)](unsigned Competent,
                                                 unsigned States,
                                                 size_t Candidates) mutable {
      if (!NextRedraw.passed())
        return;
      NextRedraw = Deadline(ProgressSeconds);
      errs() << ClearLine
             << formatv("{0} candidates tried; the best passes {1} of {2}",
                        Candidates, Competent, States);
    };
  Expected<Result> Found = run(Repair);
  giveUpAfter(0);
  if (ShowsProgress)
    errs() << ClearLine;
  return Found;
}

int runSingle(Command &Given) {
  Expected<Result> Found = runOnce(Given);
  while (Found && Given.Asks && !interruption()) {
    std::optional<Test> Answered = askAbout(*Found, Given.Repair.MoreTests);
    if (!Answered)
      break;
    // An answer is saved at once, so that no later failure can lose it.
    if (!Given.SavedTests.empty())
      if (Error Problem = saveTests(*Answered, Given.SavedTests))
        return fail(std::move(Problem));
    // If it has joined the tests in their folder, it must not count twice.
    if (Given.SavedTests.empty() ||
        !sys::fs::equivalent(Given.SavedTests, Given.Repair.Tests))
      Given.Repair.MoreTests.push_back(std::move(*Answered));
    Found = runOnce(Given);
  }
  if (!Found)
    return fail(Found.takeError());
  Error Problem = writeResult(Given, *Found);
  Problem = joinErrors(std::move(Problem),
                       Given.Fix ? applyFix(*Found) : Error::success());
  return Problem ? fail(std::move(Problem)) : exitCodeOf(*Found);
}

/// Parses the shared options followed by the case's own, which therefore
/// prevail.
Expected<Job> jobFor(const Command &Given, const Case &Listed) {
  auto Flags = find(Listed.Words, "--");
  std::vector<std::string> Words = Given.SharedWords;
  Words.emplace_back("-j1");
  Words.insert(Words.end(), Listed.Words.begin(), Flags);
  if (any_of(Words, [](StringRef Word) {
        return Word.starts_with("-") &&
               is_contained({"h", "help", "help-hidden", "version"},
                            Word.ltrim('-'));
      }))
    return createStringError("--help and --version are no options of a case");
  Words.emplace_back("--");
  append_range(Words, Given.SharedFlags);
  Words.insert(Words.end(), Flags + (Flags == Listed.Words.end() ? 0 : 1),
               Listed.Words.end());
  Expected<Command> Parsed = parseCommandLine(Words);
  if (!Parsed)
    return Parsed.takeError();
  if (Parsed->Kind != Command::Task::Single ||
      !Parsed->Repair.Compare.empty() ||
      !Parsed->Repair.CompareRevision.empty())
    return createStringError("a case must be the repair of one program");
  Parsed->Repair.InDetail = false;
  // The batch's choice is not among the words, as it changes no result.
  if (Given.Repair.RequiresCache || Given.Repair.CacheFolder.empty())
    Parsed->Repair.CacheFolder = Given.Repair.CacheFolder;
  Parsed->Repair.RequiresCache |= Given.Repair.RequiresCache;
  if (Error Problem = checkOptions(Parsed->Repair))
    return Problem;
  return Job{std::move(Parsed->Repair), Parsed->Fix,
             join(Words, "\n") + Parsed->Configured, Parsed->Verbosity > 0};
}

void showProgress(const Row &Last, size_t Done, size_t Total,
                  double SecondsLeft) {
  auto Left = static_cast<uint64_t>(SecondsLeft);
  errs() << formatv("[{0}/{1}, about {2}:{3:D2}:{4:D2} left] {5}: {6}\n", Done,
                    Total, Left / 3600, Left / 60 % 60, Left % 60,
                    printable(Last.Name), Last.Outcome);
}

Expected<Summary> runCases(Command &Given) {
  Expected<std::vector<Case>> Cases = Given.Manifest.empty()
                                          ? casesOf(Given.Repair.Files)
                                          : readManifest(Given.Manifest);
  if (!Cases)
    return Cases.takeError();
  BatchOptions &Settings = Given.Batch;
  Settings.Prepare = [&](const Case &Listed) { return jobFor(Given, Listed); };
  // If no program can be prepared, the mistake is in the options that they
  // share. One program's own configuration file must not stop the others.
  auto CanPrepare = [&](const Case &Listed) {
    return !errorToBool(Settings.Prepare(Listed).takeError());
  };
  if (Given.Manifest.empty() && none_of(*Cases, CanPrepare))
    return Settings.Prepare(Cases->front()).takeError();
  Settings.Request =
      join(Given.SharedWords, "\n") + join(Given.SharedFlags, "\n");
  Settings.Interrupted = &interruption();
  Settings.Progress = showProgress;
  return runBatch(*Cases, Settings);
}

Expected<Summary> merge(const Command &Given) {
  const std::string &Folder = Given.Batch.Folder;
  Expected<Summary> Whole = mergeShards(
      Given.Repair.Files.empty() ? std::vector{Folder} : Given.Repair.Files,
      Folder);
  if (Whole)
    if (Error Problem = saveSummary(*Whole, Folder))
      return Problem;
  return Whole;
}

int runOrMergeBatch(Command &Given) {
  Expected<Summary> Found =
      Given.Kind == Command::Task::Merge ? merge(Given) : runCases(Given);
  if (!Found)
    return fail(Found.takeError());
  errs() << printable(tallyOf(*Found)) << '\n';
  if (Given.Reports.contains("json"))
    if (Error Problem = writeWholeFile(Given.Reports["json"], jsonOf(*Found)))
      return fail(std::move(Problem));
  if (interruption())
    return fail(
        createStringError("interrupted; the same command goes on from here"));
  return exitCodeOf(*Found);
}

} // namespace

int main(int Count, const char **Words) {
  mallopt(M_MMAP_THRESHOLD, KeptHeapBytes);
  mallopt(M_TRIM_THRESHOLD, KeptHeapBytes);
  Expected<Command> Given =
      parseCommandLine(std::vector<std::string>(Words + 1, Words + Count));
  if (!Given)
    return fail(Given.takeError());
  if (Given->Kind == Command::Task::ListEdits)
    return listEdits(Given->Repair.Edits);
  if (Error Problem = checkReportPaths(*Given))
    return fail(std::move(Problem));
  setUpLog(Given->Verbosity);
  Expected<int> Status = runGuarded([&] {
    return Given->Kind == Command::Task::Single ? runSingle(*Given)
                                                : runOrMergeBatch(*Given);
  });
  return Status ? *Status : fail(Status.takeError());
}
