// States that are the tests of a project's own suite.
//
// A TestFramework knows one kind of suite. It lists the tests as commands with
// criteria, which the search runs one by one, and it runs the project's real
// test runner, which has the last word on a patch. The suite oracle does all
// that is common: time limits, judging a run, and refusing early exits.
//
// To add a framework, write one file in lib/Oracles that implements
// TestFramework (TestCommands.cpp is the shortest), and add its row to the
// table in lib/Oracles/Frameworks.cpp. The row reads the framework's
// command-line option from SuiteRequest.
#ifndef RELREPAIR_ORACLES_SUITE_H
#define RELREPAIR_ORACLES_SUITE_H

#include "relrepair/Oracles/CMakeRegex.h"
#include "relrepair/Oracles/CheckReports.h"
#include "relrepair/Oracles/Oracle.h"
#include <functional>

namespace relrepair {

/// What a command's exit status and output say about its test.
struct PassCriteria {
  /// If there are any, one must match the output, whatever the exit status.
  std::vector<CMakeRegex> PassPatterns;
  std::vector<CMakeRegex> FailPatterns;
  std::vector<CMakeRegex> SkipPatterns;
  /// Unless empty, text that must be in the output, and text that skips.
  std::string PassText;
  std::string SkipText;
  std::optional<int> SkipStatus;
  /// Swaps passing and failing.
  bool MustFail = false;
  /// If set, the output may report at most so many failed checks, by lines that
  /// are at least so certain or that hold one of the messages.
  std::optional<unsigned> MaxFailures;
  CheckReport::Certainty CountedFrom = CheckReport::Statement;
  std::vector<std::string> FailureMessages;

  /// \p ExitStatus is negative for a command that a signal has ended.
  TestVerdict verdictOn(int ExitStatus, llvm::StringRef Output) const;
  bool matchesPassPattern(llvm::StringRef Output) const;
  unsigned failuresIn(llvm::StringRef Output) const;
};

/// A command that runs before a test, in the same copy of the project.
struct Prerequisite {
  /// What it is, for a message: "its fixture 'start'".
  std::string Description;
  PassCriteria Criteria;
  /// If it fails, so does the test. Otherwise it only has to run first.
  bool MustPass = true;
};

struct SuiteTest {
  /// No other test of the suite has it.
  std::string Name;
  Launch Command;
  PassCriteria Criteria;
  /// One for each of Command.Before.
  std::vector<Prerequisite> Prerequisites;
  /// The suite's own limit for each of the commands; zero if it has none.
  double Seconds = 0;
};

using Suite = std::vector<SuiteTest>;

/// What the oracle has learned about the time that a test takes.
struct TestTiming {
  uint32_t UsualMilliseconds = 0;
  /// A test that takes longer counts as hanging.
  uint32_t LimitMilliseconds = 0;
  /// It has just been seen to hang in this very build, so the runner need not
  /// wait for it.
  bool Hangs = false;
};

/// The entry of a RunnerReport that fails if the runner fails for a reason that
/// no test explains, such as a crash after the last test. It passes otherwise.
constexpr char WholeRun[] = "(the run as a whole)";

class TestFramework {
public:
  virtual ~TestFramework() = default;

  /// The enabled tests that the user's filter keeps. \p Original runs the
  /// unedited project. If the tests might be run in several ways, gives the
  /// same tests once for each way; the one in which most pass is used.
  virtual llvm::Expected<std::vector<Suite>> list(WorkerPool &Original,
                                                  const Deadline &Limit) = 0;

  /// Runs \p Tests, from one of the suites that list() gave, as the user would.
  /// \p Timings has an entry for each. See Oracle::runProjectRunner().
  virtual llvm::Expected<RunnerReport>
  runAll(const Suite &Tests, llvm::ArrayRef<TestTiming> Timings,
         WorkerPool &Native, const Deadline &Limit) = 0;

  /// As runAll(), and also runs the tests that deferTests() has left out.
  virtual llvm::Expected<RunnerReport>
  runWithDeferred(const Suite &Tests, llvm::ArrayRef<TestTiming> Timings,
                  WorkerPool &Native, const Deadline &Limit) {
    return runAll(Tests, Timings, Native, Limit);
  }

  /// The ones among SuiteRequest::Programs that the tests need; none if they
  /// may need any.
  virtual std::vector<std::string> neededPrograms() const { return {}; }
};

/// The user's choice of a suite, and what is known of the project.
struct SuiteRequest {
  /// The values of --gtest, --ctest, --test-command and --test-filter.
  std::string GoogleTest;
  bool CTest = false;
  std::vector<std::string> TestCommands;
  std::string Filter;

  /// Where the user's commands run.
  std::string Folder;
  std::string BuildFolder;
  /// The programs and shared libraries that the tool can link again.
  std::vector<std::string> Programs;
  /// A --build-command makes the programs, so Programs does not limit them.
  bool BuildsByCommand = false;
  /// Reads a variable of CMakeCache.txt; gives "" if there is none.
  std::function<std::string(llvm::StringRef Name)> CacheValue;

  /// The value of --meson.
  bool Meson = false;
  /// The folders of the sources and of the build.
  std::vector<std::string> Roots;
  /// How long the builds inside the commands take, which only the runner makes.
  uint32_t BuildMilliseconds = 0;
};

/// The framework that \p Request asks for. \p AsBuilt runs the project as the
/// user has built it, and is not used after this call.
llvm::Expected<std::unique_ptr<TestFramework>>
openTestFramework(const SuiteRequest &Request, WorkerPool &AsBuilt,
                  const Deadline &Limit);

/// What a test does in the project as the user has built it.
struct SurveyedTest {
  SuiteTest Test;
  /// The project's programs that its commands name.
  std::vector<std::string> Programs;
  /// NotRun if it names none, or takes long.
  TestVerdict Verdict = TestVerdict::NotRun;
  uint32_t Milliseconds = 0;
  bool IsDeferred = false;
};

llvm::Expected<std::vector<SurveyedTest>>
surveyTests(TestFramework &Framework, llvm::ArrayRef<std::string> Programs,
            WorkerPool &AsBuilt, const Deadline &Limit);

/// \p Runner without the deferred tests, which run only to confirm a patch.
std::unique_ptr<TestFramework> deferTests(std::unique_ptr<TestFramework> Runner,
                                          std::vector<SurveyedTest> Survey);

/// \p Runner with a test for each case of a GoogleTest, Catch2 or doctest
/// program.
std::unique_ptr<TestFramework>
splitIntoCases(std::unique_ptr<TestFramework> Runner);

/// Tests that the original skips are no states. \p Allowed gives their time.
/// \p Warn is told of tests that pass on the original for a doubtful reason.
/// The project's checks print \p FailureMessages only when they fail.
std::unique_ptr<Oracle>
makeSuiteOracle(std::unique_ptr<TestFramework> Framework, const Limits &Allowed,
                std::function<void(std::string)> Warn,
                std::vector<std::string> FailureMessages = {});

} // namespace relrepair

#endif
