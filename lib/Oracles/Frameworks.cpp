// The table of test frameworks, and their common helpers.
#include "Frameworks.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {

/// Each framework's file defines one such function.
using Opener = OpenedFramework(const SuiteRequest &, WorkerPool &AsBuilt,
                               const Deadline &);
Opener openGoogleTest, openCTest, openMeson, openTestCommands;

namespace {

struct FrameworkRow {
  bool (*IsRequested)(const SuiteRequest &);
  Opener *Open;
};

constexpr FrameworkRow Frameworks[] = {
    {[](const SuiteRequest &Request) { return !Request.GoogleTest.empty(); },
     openGoogleTest},
    {[](const SuiteRequest &Request) { return Request.CTest; }, openCTest},
    {[](const SuiteRequest &Request) { return Request.Meson; }, openMeson},
    {[](const SuiteRequest &Request) { return !Request.TestCommands.empty(); },
     openTestCommands},
};

/// The time that a program gets to list its tests.
constexpr uint32_t ListingMilliseconds = 120000;
/// The length of the output that a message quotes.
constexpr size_t ShownBytes = 300;

} // namespace

OpenedFramework openTestFramework(const SuiteRequest &Request,
                                  WorkerPool &AsBuilt, const Deadline &Limit) {
  for (const FrameworkRow &Row : Frameworks)
    if (Row.IsRequested(Request))
      return Row.Open(Request, AsBuilt, Limit);
  return createStringError("no test suite has been named");
}

Expected<CommandResult> runListing(WorkerPool &Workers, const Launch &Command,
                                   const Deadline &Limit,
                                   const CopyChanges &Changes) {
  Expected<CommandResult> Result =
      Workers.runAlone(Command, ListingMilliseconds, Limit, Changes);
  if (Result && !Result->succeeded())
    return createStringError(
        "'" + join(Command.Words, " ") + "' failed: " +
        gistOf(replaceAll(Result->Output, Result->CopyFolder, "")));
  return Result;
}

Run nativeRunOf(const SuiteTest &Test, uint32_t Milliseconds) {
  return {.Start = protocol::Entry::Command,
          .Budget = UINT32_MAX,
          .OutputLimit = protocol::MaxOutputBytes,
          .Options = protocol::Survey,
          .Command = &Test.Command,
          .Milliseconds = Milliseconds};
}

Error runOneByOne(const Suite &Tests, ArrayRef<TestTiming> Timings,
                  ArrayRef<size_t> Indices, WorkerPool &Native,
                  const Deadline &Limit, RunnerReport &Report) {
  std::vector<Run> Runs;
  std::vector<const SuiteTest *> Tried;
  for (size_t Index : Indices) {
    Report.Verdicts[Tests[Index].Name] = TestVerdict::Failed;
    if (Timings[Index].Hangs)
      continue;
    Tried.push_back(&Tests[Index]);
    Runs.push_back(nativeRunOf(Tests[Index], Timings[Index].LimitMilliseconds));
  }
  Error Problem =
      Native.run(Runs, Limit, [&](size_t Position, const RunResult &Result) {
        Report.Verdicts[Tried[Position]->Name] =
            verdictOn(*Tried[Position], Result);
      });
  if (!Problem && Limit.passed())
    return createStringError(
        "the time limit passed while the tests were being run");
  return Problem;
}

std::vector<CheckReport>
surestReportsIn(StringRef Output, ArrayRef<std::string> FailureMessages) {
  std::vector<CheckReport> Reports = failedChecksIn(Output, FailureMessages);
  erase_if(Reports, std::mem_fn(&CheckReport::Total));
  if (any_of(Reports, [](const CheckReport &Report) {
        return Report.Is > CheckReport::Word;
      }))
    erase_if(Reports, [](const CheckReport &Report) {
      return Report.Is == CheckReport::Word;
    });
  return Reports;
}

std::string gistOf(StringRef Output, ArrayRef<std::string> FailureMessages) {
  const std::vector<CheckReport> Reports =
      surestReportsIn(Output, FailureMessages);
  if (Reports.empty()) {
    Output = Output.take_back(ShownBytes);
  } else {
    const size_t At = Reports[0].Offset;
    size_t Start = Output.rfind('\n', At) + 1;
    // The folder of a file's name is the copy's.
    if (Output.substr(Start).starts_with("/"))
      Start =
          Output.take_front(std::min(At, Output.find(':', Start))).rfind('/') +
          1;
    // Frameworks give the values on the lines that follow.
    StringRef Line = Output.substr(Start).split('\n').first.rtrim();
    const bool GoesOn = Line.ends_with(":") || Line.ends_with(": Failure") ||
                        Line.ends_with("!");
    Output = (GoesOn ? Output.substr(Start)
                           .split("[  FAILED")
                           .first.split("\n===")
                           .first.split("\n---")
                           .first
                     : Line)
                 .take_front(ShownBytes);
  }
  SmallVector<StringRef> Words;
  SplitString(Output, Words);
  return join(Words, " ");
}

std::string UniqueNames::add(const std::string &Name) {
  std::string Unique = Name;
  for (unsigned Number = 2; !Used.insert(Unique).second; ++Number)
    Unique = Name + " (" + utostr(Number) + ")";
  return Unique;
}

} // namespace relrepair
