// The suite of --ctest: the tests of a CMake build folder.
#include "CTestListing.h"
#include "Frameworks.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The time that CTest gets besides that of its tests.
constexpr uint64_t OverheadMilliseconds = 30000;
/// The limit of a test that is known to hang.
constexpr double HangSeconds = 0.1;

/// These would make CTest run tests in parallel, or print other lines than one
/// at the start and one at the end of each test.
constexpr const char *UnsetVariables[] = {
    "CTEST_PARALLEL_LEVEL", "CTEST_OUTPUT_ON_FAILURE", "CTEST_PROGRESS_OUTPUT",
    "CLICOLOR_FORCE"};

/// The configuration to test, or "" if the generator has only one.
Expected<std::string> chooseConfiguration(const SuiteRequest &Request) {
  const char *Wanted = getenv("CTEST_CONFIGURATION_TYPE");
  std::string Chosen = Wanted ? Wanted : "";
  if (!StringRef(Request.CacheValue("CMAKE_GENERATOR"))
           .contains("Multi-Config"))
    return Chosen;
  std::string Default = Request.CacheValue("CMAKE_DEFAULT_BUILD_TYPE");
  const std::string All = Request.CacheValue("CMAKE_CONFIGURATION_TYPES");
  if (Default.empty())
    Default = StringRef(All).split(';').first;
  auto CanBeLinked = [&](StringRef Name) {
    return any_of(Request.Programs, [&](StringRef Program) {
      Program.consume_front(Request.BuildFolder);
      return Program.contains_insensitive(("/" + Name + "/").str());
    });
  };
  if (Chosen.empty()) {
    for (StringRef Name : split(All, ';'))
      if (!CanBeLinked(Default) && CanBeLinked(Name))
        return Name.str();
    return Default;
  }
  // The tests of another configuration would never see an edit.
  if (!Request.BuildsByCommand && !CanBeLinked(Chosen) &&
      !StringRef(Default).equals_insensitive(Chosen))
    return createStringError(
        "--ctest: CTEST_CONFIGURATION_TYPE is " + Chosen +
        ", but only the default configuration, " + Default +
        ", can be built; configure with -DCMAKE_DEFAULT_BUILD_TYPE=" + Chosen);
  return Chosen;
}

/// Adds the files that CTest may read in \p Folder, and in the folders that its
/// CTestTestfile.cmake names. They hold absolute paths, which would lead CTest
/// out of the copy.
void addCTestFiles(const std::string &Folder, CopyChanges &Changes) {
  const std::string TestFile = Folder + "/CTestTestfile.cmake";
  if (Changes.Files.contains(TestFile) || !sys::fs::exists(TestFile))
    return;
  for (StringRef Name : namesIn(Folder))
    if ((Name.ends_with(".cmake") && Name != "cmake_install.cmake") ||
        is_contained({"DartConfiguration.tcl", "CTestConfiguration.ini"}, Name))
      if (auto Text = expectedToOptional(readWholeFile(Folder + "/" + Name)))
        Changes.Files[(Folder + "/" + Name).str()] = std::move(*Text);
  for (StringRef Line : split(Changes.Files[TestFile], '\n'))
    if (Line.consume_front("subdirs(") && Line.consume_back(")"))
      addCTestFiles(resolvePath((Line.trim('"') + "/.").str(), Folder),
                    Changes);
}

/// \p Text as one argument of a CMake command.
std::string bracketArgument(const std::string &Text) {
  const std::string Fence(count(Text, '=') + 1, '=');
  return "[" + Fence + "[" + Text + "]" + Fence + "]";
}

/// From a test's number to what follows "Test #NUMBER: " in \p Output. CTest
/// shows nothing that a test prints, so no test can add such a line.
std::map<unsigned, std::string> numberedLines(const CommandResult &Result) {
  const std::string Output = replaceAll(Result.Output, Result.CopyFolder, "");
  std::map<unsigned, std::string> Lines;
  for (StringRef Line : split(Output, '\n')) {
    Line = Line.ltrim(" 0123456789/");
    if (!Line.consume_front("Test"))
      continue;
    Line = Line.ltrim(' ');
    if (unsigned Number = 0; Line.consume_front("#") &&
                             !Line.consumeInteger(10, Number) &&
                             Line.consume_front(": "))
      Lines.try_emplace(Number, Line);
  }
  return Lines;
}

/// \p Line has a test's name, dots and the outcome.
TestVerdict verdictIn(StringRef Line, StringRef Name) {
  if (!Line.consume_front(Name))
    return TestVerdict::NotRun;
  Line = Line.ltrim(" .");
  if (Line.starts_with("***Skipped"))
    return TestVerdict::Skipped;
  return Line.starts_with("Passed") ? TestVerdict::Passed : TestVerdict::Failed;
}

class CTests : public TestFramework {
public:
  static Expected<std::unique_ptr<CTests>>
  load(const SuiteRequest &Request, WorkerPool &AsBuilt, const Deadline &Limit);

  ArrayRef<CTestEntry> entries() const { return Entries; }
  /// Applies the user's filter.
  Error choose(const SuiteRequest &Request);

  Expected<std::vector<Suite>> list(WorkerPool & /*Original*/,
                                    const Deadline & /*Limit*/) override {
    return std::vector<Suite>(1, standaloneTests(Chosen, Entries));
  }
  Expected<RunnerReport> runAll(const Suite &Tests,
                                ArrayRef<TestTiming> Timings,
                                WorkerPool &Native,
                                const Deadline &Limit) override;
  std::vector<std::string> neededPrograms() const override { return Needed; }

private:
  Launch commandWith(ArrayRef<std::string> Options) const;
  std::string timeoutScript(const Suite &Tests,
                            ArrayRef<TestTiming> Timings) const;

  Launch CTest;
  CopyChanges Changes;
  std::vector<CTestEntry> Entries;
  std::vector<CTestEntry> Chosen;
  std::vector<std::string> Needed;
};

Expected<std::unique_ptr<CTests>> CTests::load(const SuiteRequest &Request,
                                               WorkerPool &AsBuilt,
                                               const Deadline &Limit) {
  const std::string &Build = Request.BuildFolder;
  auto Loaded = std::make_unique<CTests>();
  addCTestFiles(Build, Loaded->Changes);
  if (Loaded->Changes.Files.empty())
    return createStringError("--ctest: '" + Build +
                             "' has no tests; is enable_testing() called in "
                             "the top CMakeLists.txt?");
  Loaded->Changes.WritableFolders = {Build + "/Testing/Temporary"};
  Expected<std::string> Configuration = chooseConfiguration(Request);
  if (!Configuration)
    return Configuration.takeError();
  const std::string Program = Request.CacheValue("CMAKE_CTEST_COMMAND");
  Loaded->CTest = {{Program.empty() ? "ctest" : Program},
                   Build,
                   {std::begin(UnsetVariables), std::end(UnsetVariables)}};
  if (!Configuration->empty())
    Loaded->CTest = Loaded->commandWith({"-C", *Configuration});

  Expected<CommandResult> Listing =
      runListing(AsBuilt, Loaded->commandWith({"--show-only=json-v1"}), Limit,
                 Loaded->Changes);
  if (!Listing)
    return Listing.takeError();
  if (Error Problem =
          parseCTestListing(*Listing, Build).moveInto(Loaded->Entries))
    return Problem;
  for (CTestEntry &Entry : Loaded->Entries) {
    // CTest tells its tests of the configuration.
    if (std::vector<std::string> &Variables = Entry.Command.Variables;
        !Configuration->empty())
      Variables.insert(Variables.begin(),
                       "CMAKE_CONFIG_TYPE=" + *Configuration);
    if (!is_contained(Loaded->Changes.WritableFolders, Entry.Command.Folder))
      Loaded->Changes.WritableFolders.push_back(Entry.Command.Folder);
  }
  return Loaded;
}

Error CTests::choose(const SuiteRequest &Request) {
  Chosen = Entries;
  if (Error Problem = filterTests(Chosen, Request.Filter))
    return Problem;
  for (const CTestEntry &Entry : Chosen)
    if (Entry.Command.Words.empty())
      return createStringError(
          "--ctest: the program of the test '" + Entry.Name +
          "' is missing; build it, or leave it out with --test-filter");
  // A script or a fixture might run any program. So might a command that the
  // build does not link, as it can be a copy of any.
  if (Request.Filter.empty() || any_of(Chosen, [&](const CTestEntry &Entry) {
        return !Entry.Command.Direct || !Entry.FixturesRequired.empty() ||
               !is_contained(Request.Programs, Entry.Command.Words[0]);
      }))
    return Error::success();
  for (const std::string &Program : Request.Programs)
    if (any_of(Chosen, [&](const CTestEntry &Entry) {
          return any_of(concat<const std::string>(Entry.Command.Words,
                                                  Entry.Command.Variables),
                        [&](StringRef Text) { return Text.contains(Program); });
        }))
      Needed.push_back(Program);
  return Error::success();
}

Launch CTests::commandWith(ArrayRef<std::string> Options) const {
  Launch Command = CTest;
  append_range(Command.Words, Options);
  return Command;
}

/// CMake code that gives each test its limit, unless its own is tighter.
std::string CTests::timeoutScript(const Suite &Tests,
                                  ArrayRef<TestTiming> Timings) const {
  // The command goes by name, so namesakes share the longest of their limits.
  std::map<std::string, double> Limits;
  StringMap<const CTestEntry *> ByName;
  for (const CTestEntry &Entry : Chosen)
    ByName[Entry.Name] = &Entry;
  for (auto [Test, Timing] : zip(Tests, Timings)) {
    const CTestEntry &Entry = *ByName[Test.Name];
    double Seconds =
        Timing.Hangs ? HangSeconds : Timing.LimitMilliseconds / 1e3;
    if (Entry.Seconds > 0)
      Seconds = std::min(Seconds, Entry.Seconds);
    Limits[Entry.CTestName] = std::max(Limits[Entry.CTestName], Seconds);
  }
  std::string Script = "\n";
  for (const auto &[Name, Seconds] : Limits)
    Script += "set_tests_properties(" + bracketArgument(Name) +
              " PROPERTIES TIMEOUT " + std::to_string(Seconds) + ")\n";
  return Script;
}

Expected<RunnerReport> CTests::runAll(const Suite &Tests,
                                      ArrayRef<TestTiming> Timings,
                                      WorkerPool &Native,
                                      const Deadline &Limit) {
  // The JSON listing lacks the tests' numbers, by which CTest reports and
  // selects them.
  Expected<CommandResult> Listing =
      runListing(Native, commandWith({"-N"}), Limit, Changes);
  if (!Listing)
    return Listing.takeError();
  const std::map<unsigned, std::string> Listed = numberedLines(*Listing);
  RunnerReport Report{"ctest"};
  for (const SuiteTest &Test : Tests)
    Report.Verdicts[Test.Name] = TestVerdict::NotRun;
  const bool IsFiltered = Tests.size() < Entries.size();
  std::map<unsigned, std::string> Selected;
  std::string Selection = "0,0,0";
  UniqueNames Names;
  for (const auto &[Number, Name] : Listed) {
    if (StringRef(Name).ends_with(" (Disabled)"))
      continue;
    if (std::string Unique = Names.add(Name);
        !IsFiltered || Report.Verdicts.contains(Unique)) {
      Selected[Number] = std::move(Unique);
      Selection += "," + utostr(Number);
    }
  }

  uint64_t Total = OverheadMilliseconds;
  uint32_t Longest = 0;
  for (const TestTiming &Timing : Timings) {
    Total += Timing.LimitMilliseconds;
    Longest = std::max(Longest, Timing.LimitMilliseconds);
  }
  Launch Command = commandWith({"--timeout", std::to_string(Longest / 1e3)});
  if (IsFiltered)
    append_range(Command.Words, ArrayRef<std::string>{"-I", Selection});
  // CTest logs all that a runaway test prints, and must outlive the limit on
  // the size of a file. It restores the signal for its tests.
  Command.Words.insert(Command.Words.begin(),
                       {"/bin/sh", "-c", "trap '' XFSZ; exec \"$@\"", "sh"});
  CopyChanges Limited = Changes;
  Limited.Files[CTest.Folder + "/CTestTestfile.cmake"] +=
      timeoutScript(Tests, Timings);
  Expected<CommandResult> Result =
      Native.runAlone(Command, Total, Limit, Limited);
  if (!Result)
    return Result.takeError();

  std::map<unsigned, std::string> Outcomes = numberedLines(*Result);
  if (Outcomes.empty())
    return createStringError("ctest ran no test: " + gistOf(Result->Output));
  bool AnyFailed = false;
  for (const auto &[Number, Name] : Selected) {
    Report.Verdicts[Name] = verdictIn(Outcomes[Number], Listed.at(Number));
    AnyFailed |= Report.Verdicts[Name] == TestVerdict::Failed;
  }
  const bool IsExplained =
      Result->End == protocol::Status::Finished && AnyFailed;
  Report.Verdicts[WholeRun] = Result->succeeded() || IsExplained
                                  ? TestVerdict::Passed
                                  : TestVerdict::Failed;
  return Report;
}

} // namespace

OpenedFramework openCTest(const SuiteRequest &Request, WorkerPool &AsBuilt,
                          const Deadline &Limit) {
  auto Loaded = CTests::load(Request, AsBuilt, Limit);
  if (!Loaded)
    return Loaded.takeError();
  if (Error Problem = (*Loaded)->choose(Request))
    return Problem;
  return std::move(*Loaded);
}

Expected<std::vector<Launch>> ctestCommands(const SuiteRequest &Request,
                                            WorkerPool &AsBuilt,
                                            const Deadline &Limit) {
  auto Loaded = CTests::load(Request, AsBuilt, Limit);
  if (!Loaded)
    return Loaded.takeError();
  std::vector<Launch> Commands;
  for (const CTestEntry &Entry : (*Loaded)->entries())
    Commands.push_back(Entry.Command);
  return Commands;
}

} // namespace relrepair
