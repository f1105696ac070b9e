// The suite of --gtest: the cases of one GoogleTest program.
#include "Frameworks.h"
#include "GoogleTestOutput.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Path.h"
#include <algorithm>
#include <deque>

using namespace llvm;

namespace relrepair {
namespace {

/// A run of many cases gets the longest of their limits, and this many times
/// the sum of their usual times.
constexpr uint64_t TotalSlack = 4;
/// Linux refuses an argument of more than 128 KiB.
constexpr size_t MaxFilterBytes = 120000;

constexpr char XmlOption[] = "--gtest_output=xml:";

/// A filter for \p Name. GoogleTest has no way to quote the characters that
/// mean something in a filter, so each becomes a wildcard.
std::string patternFor(StringRef Name) {
  std::string Pattern = Name.str();
  for (char &Letter : Pattern)
    if (StringRef(":-*").contains(Letter))
      Letter = '?';
  return Pattern;
}

bool matches(StringRef Pattern, StringRef Name) {
  return std::ranges::equal(Pattern, Name, [](char Wanted, char Letter) {
    return Wanted == '?' || Wanted == Letter;
  });
}

/// The program, in one folder and with one set of variables.
struct Invoker {
  Launch Base;

  Launch with(ArrayRef<std::string> Options) const {
    Launch Command = Base;
    append_range(Command.Words, Options);
    return Command;
  }
  /// As with(), and asks for an XML report.
  Launch reporting(ArrayRef<std::string> Options) const {
    Launch Command = with(Options);
    Command.ReportOption = XmlOption;
    return Command;
  }
};

/// What listing the program has shown.
struct Catalogue {
  /// The enabled cases in the order in which they run. Names may repeat.
  std::vector<std::string> Names;
  /// From the unique name of a test to its index in Names.
  StringMap<size_t> Indices;
  /// The program writes its XML report where it is told to.
  bool WritesReport = false;
  /// It has GoogleTest's own console output, and no printer of its own.
  bool Announces = false;
};

/// Runs cases together in one process, and goes on after one that ends it.
class WholeProgramRun {
public:
  WholeProgramRun(const Catalogue &Listed, const Invoker &Program,
                  const Suite &Tests, ArrayRef<TestTiming> Timings,
                  WorkerPool &Native, const Deadline &Limit)
      : Listed(Listed), Program(Program), Tests(Tests), Timings(Timings),
        Native(Native), Limit(Limit) {}

  Expected<RunnerReport> run();

private:
  /// Indices into Tests, in ascending order.
  using Selection = ArrayRef<size_t>;

  StringRef nameOf(size_t Test) const {
    return Listed.Names[Listed.Indices.lookup(Tests[Test].Name)];
  }
  Launch commandFor(Selection Cases) const;
  Error runCases(Selection Cases);
  Error runHalves(Selection Cases);
  Error resumeAfterFailure(Selection Cases, StringRef Output);
  void record(Selection Cases, ArrayRef<GoogleTestCase> Outcomes,
              const CommandResult &Result);

  const Catalogue &Listed;
  const Invoker &Program;
  const Suite &Tests;
  ArrayRef<TestTiming> Timings;
  WorkerPool &Native;
  const Deadline &Limit;
  RunnerReport Report;
  /// The runs that have ended early and been put down to one test.
  unsigned Culprits = 0;
};

Expected<RunnerReport> WholeProgramRun::run() {
  Report.Runner = sys::path::filename(Program.Base.Words[0]);
  Report.Verdicts[WholeRun] = TestVerdict::Passed;
  std::vector<size_t> Cases;
  for (auto [Index, Test, Timing] : enumerate(Tests, Timings)) {
    Report.Verdicts[Test.Name] =
        Timing.Hangs ? TestVerdict::Failed : TestVerdict::NotRun;
    if (!Timing.Hangs)
      Cases.push_back(Index);
  }
  if (Error Problem = runCases(Cases))
    return Problem;
  return std::move(Report);
}

Launch WholeProgramRun::commandFor(Selection Cases) const {
  if (Cases.size() == Listed.Names.size())
    return Program.reporting({});
  if (Cases.size() == 1) {
    Launch Command = Tests[Cases[0]].Command;
    Command.ReportOption = XmlOption;
    return Command;
  }
  std::vector<std::string> Patterns;
  for (size_t Test : Cases)
    Patterns.push_back(patternFor(nameOf(Test)));
  return Program.reporting({"--gtest_filter=" + join(Patterns, ":")});
}

Error WholeProgramRun::runCases(Selection Cases) {
  if (Cases.empty())
    return Error::success();
  const Launch Command = commandFor(Cases);
  if (Cases.size() > 1 && Command.Words.back().size() > MaxFilterBytes)
    return runHalves(Cases);
  uint64_t Longest = 0;
  uint64_t Total = 0;
  for (size_t Test : Cases) {
    Longest = std::max<uint64_t>(Longest, Timings[Test].LimitMilliseconds);
    Total += Timings[Test].UsualMilliseconds + 1;
  }
  Expected<CommandResult> Result =
      Native.runAlone(Command, Longest + TotalSlack * Total, Limit);
  if (!Result)
    return Result.takeError();
  std::optional<std::vector<GoogleTestCase>> Outcomes =
      readXmlReport(Result->Report);
  if (!Listed.WritesReport &&
      StringRef(Result->Output).contains("[  PASSED  ]"))
    Outcomes = readConsoleProgress(Result->Output);
  if (!Outcomes)
    return resumeAfterFailure(Cases, Result->Output);
  record(Cases, *Outcomes, *Result);
  return Error::success();
}

Error WholeProgramRun::runHalves(Selection Cases) {
  if (Error Problem = runCases(Cases.take_front(Cases.size() / 2)))
    return Problem;
  return runCases(Cases.drop_front(Cases.size() / 2));
}

/// The run of \p Cases has ended without a report. The console text only tells
/// which case to blame: the others run again, to pass by a report.
Error WholeProgramRun::resumeAfterFailure(Selection Cases, StringRef Output) {
  const std::vector<GoogleTestCase> Started = readConsoleProgress(Output);
  const size_t *Culprit = Cases.size() == 1 ? Cases.begin() : Cases.end();
  if (Cases.size() > 1 && !Started.empty() &&
      Started.back().Verdict == TestVerdict::NotRun) {
    auto IsLastStarted = [&](size_t Test) {
      return nameOf(Test) == Started.back().Name;
    };
    if (count_if(Cases, IsLastStarted) == 1)
      Culprit = find_if(Cases, IsLastStarted);
  }
  if (Culprit == Cases.end()) {
    const unsigned Before = Culprits;
    Error Problem = runHalves(Cases);
    if (Culprits == Before)
      Report.Verdicts[WholeRun] = TestVerdict::Failed;
    return Problem;
  }
  ++Culprits;
  Report.Verdicts[Tests[*Culprit].Name] = TestVerdict::Failed;
  if (Error Problem = runCases({Cases.begin(), Culprit}))
    return Problem;
  return runCases({Culprit + 1, Cases.end()});
}

void WholeProgramRun::record(Selection Cases, ArrayRef<GoogleTestCase> Outcomes,
                             const CommandResult &Result) {
  // Cases of one name are reported in the order of the listing.
  StringMap<std::deque<size_t>> Awaited;
  for (size_t Test : Cases)
    Awaited[nameOf(Test)].push_back(Test);
  const bool IsUnfiltered = Cases.size() == Listed.Names.size();
  bool AnyFailed = false;
  bool FailedOutside = Result.End != protocol::Status::Finished;
  for (const GoogleTestCase &Outcome : Outcomes) {
    const bool Failed = Outcome.Verdict == TestVerdict::Failed;
    AnyFailed |= Failed;
    if (Outcome.Name.empty()) {
      FailedOutside |= Failed;
    } else if (std::deque<size_t> &Named = Awaited[Outcome.Name];
               !Named.empty()) {
      Report.Verdicts[Tests[Named.front()].Name] = Outcome.Verdict;
      Named.pop_front();
    } else if (IsUnfiltered &&
               (Failed || !Report.Verdicts.contains(Outcome.Name))) {
      Report.Verdicts[Outcome.Name] = Outcome.Verdict;
    }
  }
  if (FailedOutside || (!Result.succeeded() && !AnyFailed))
    Report.Verdicts[WholeRun] = TestVerdict::Failed;
}

class GoogleTests : public TestFramework {
public:
  GoogleTests(std::vector<Invoker> Places, const SuiteRequest &Request)
      : Places(std::move(Places)), Filter(Request.Filter),
        BuildsByCommand(Request.BuildsByCommand) {}

  Expected<std::vector<Suite>> list(WorkerPool &Original,
                                    const Deadline &Limit) override;
  Expected<RunnerReport> runAll(const Suite &Tests,
                                ArrayRef<TestTiming> Timings,
                                WorkerPool &Native,
                                const Deadline &Limit) override;
  std::vector<std::string> neededPrograms() const override {
    if (BuildsByCommand)
      return {};
    return {executable()};
  }

private:
  const std::string &executable() const { return Places[0].Base.Words[0]; }
  Error readCatalogue(WorkerPool &Original, const Deadline &Limit);
  Suite testsIn(const Invoker &Place);

  /// The ways to run the program: by hand, and as CTest does.
  std::vector<Invoker> Places;
  std::string Filter;
  bool BuildsByCommand;
  Catalogue Listed;
};

Error GoogleTests::readCatalogue(WorkerPool &Original, const Deadline &Limit) {
  auto ListTests = [&] {
    return runListing(Original, Places[0].reporting({"--gtest_list_tests"}),
                      Limit);
  };
  // A constructor may need a data file, and so the right folder.
  Expected<CommandResult> Listing = ListTests();
  while (!Listing && Places.size() > 1) {
    consumeError(Listing.takeError());
    Places.erase(Places.begin());
    Listing = ListTests();
  }
  if (!Listing)
    return Listing.takeError();
  // Nothing that the program prints can garble the file, but old versions of
  // GoogleTest write none.
  std::optional<std::vector<GoogleTestCase>> Cases =
      readXmlReport(Listing->Report);
  Listed = {};
  for (GoogleTestCase &Case :
       Cases ? std::move(*Cases) : readConsoleListing(Listing->Output))
    Listed.Names.push_back(std::move(Case.Name));
  if (Listed.Names.empty())
    return createStringError("--gtest: '" + executable() +
                             "' lists no GoogleTest test");
  const CommandResult EmptyRun =
      expectedToOptional(runListing(Original,
                                    Places[0].reporting({"--gtest_filter=-*"}),
                                    Limit))
          .value_or(CommandResult());
  Listed.Announces = StringRef(EmptyRun.Output).contains("[==========]");
  Listed.WritesReport = !Listed.Announces || readXmlReport(EmptyRun.Report);
  return Error::success();
}

Suite GoogleTests::testsIn(const Invoker &Place) {
  StringMap<unsigned> Uses;
  for (const std::string &Name : Listed.Names)
    ++Uses[Name];
  Suite Tests;
  UniqueNames Names;
  for (auto [Index, Name] : enumerate(Listed.Names)) {
    const std::string Pattern = patternFor(Name);
    SuiteTest &Test = Tests.emplace_back(
        SuiteTest{Names.add(Name), Place.with({"--gtest_filter=" + Pattern})});
    Listed.Indices[Test.Name] = Index;
    // If the filter matches other cases too, sharding picks this one among
    // them.
    auto MatchesAmong = [&](ArrayRef<std::string> Candidates) {
      return count_if(Candidates,
                      [&](StringRef Other) { return matches(Pattern, Other); });
    };
    if ((Uses[Name] > 1 || StringRef(Pattern).contains('?')) &&
        MatchesAmong(Listed.Names) > 1)
      append_range(
          Test.Command.Variables,
          ArrayRef<std::string>{
              "GTEST_TOTAL_SHARDS=" + utostr(MatchesAmong(Listed.Names)),
              "GTEST_SHARD_INDEX=" +
                  utostr(
                      MatchesAmong(ArrayRef(Listed.Names).take_front(Index)))});
    // The exit status alone would let a test pass by calling exit(0). A program
    // with a printer of its own is asked for its XML report.
    if (Listed.Announces) {
      Test.Criteria = {.PassText = "[  PASSED  ] 1 test.",
                       .SkipText = "[  SKIPPED ] 1 test"};
    } else {
      Test.Criteria = {.PassText = "result=\"completed\"",
                       .SkipText = "result=\"skipped\""};
      Test.Command.Words.push_back(std::string(XmlOption) + "/dev/fd/1");
    }
  }
  return Tests;
}

Expected<std::vector<Suite>> GoogleTests::list(WorkerPool &Original,
                                               const Deadline &Limit) {
  if (Error Problem = readCatalogue(Original, Limit))
    return Problem;
  std::vector<Suite> Suites;
  for (const Invoker &Place : Places)
    if (Error Problem =
            filterTests(Suites.emplace_back(testsIn(Place)), Filter))
      return Problem;
  return Suites;
}

Expected<RunnerReport> GoogleTests::runAll(const Suite &Tests,
                                           ArrayRef<TestTiming> Timings,
                                           WorkerPool &Native,
                                           const Deadline &Limit) {
  // The oracle has chosen one of the places, which each test's command shows.
  Invoker Place{Tests[0].Command};
  Place.Base.Words = Places[0].Base.Words;
  erase_if(Place.Base.Variables, [](StringRef Entry) {
    return Entry.starts_with("GTEST_TOTAL_SHARDS=") ||
           Entry.starts_with("GTEST_SHARD_INDEX=");
  });
  return WholeProgramRun(Listed, Place, Tests, Timings, Native, Limit).run();
}

Expected<std::string> findExecutable(const SuiteRequest &Request) {
  const std::string Path = resolvePath(Request.GoogleTest);
  if (Request.BuildsByCommand)
    return Path;
  SmallString<256> Real;
  if (sys::fs::real_path(Path, Real))
    return createStringError("--gtest: there is no '" + Request.GoogleTest +
                             "'; build it first");
  if (!is_contained(Request.Programs, Real.str()))
    return createStringError("--gtest: the build in '" + Request.BuildFolder +
                             "' does not make '" + Request.GoogleTest + "'");
  return std::string(Real);
}

} // namespace

Suite googleTestCases(const Launch &Whole, WorkerPool &Original,
                      const Deadline &Limit) {
  auto Listed = expectedToOptional(
      GoogleTests({{Invoker{Whole}.with({"--gtest_color=no"})}}, {})
          .list(Original, Limit));
  return Listed ? std::move(Listed->front()) : Suite();
}

OpenedFramework openGoogleTest(const SuiteRequest &Request, WorkerPool &AsBuilt,
                               const Deadline &Limit) {
  Expected<std::string> Executable = findExecutable(Request);
  if (!Executable)
    return Executable.takeError();
  const std::vector<std::string> Words{*Executable, "--gtest_color=no"};
  // People run such a program by hand and through CTest, in different folders.
  std::vector<Invoker> Places{{{Words, Request.Folder, {}, /*Direct=*/true}}};
  for (const Launch &Command :
       expectedToOptional(ctestCommands(Request, AsBuilt, Limit))
           .value_or(std::vector<Launch>()))
    if (Places.size() == 1 && !Command.Words.empty() &&
        resolvePath(Command.Words[0]) == *Executable &&
        (Command.Folder != Request.Folder || !Command.Variables.empty()))
      Places.push_back(
          {{Words, Command.Folder, Command.Variables, /*Direct=*/true}});
  return std::make_unique<GoogleTests>(std::move(Places), Request);
}

} // namespace relrepair
