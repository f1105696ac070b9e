// The suites' own runners, and how the tool's verdicts compare with theirs.
#include "Support/Project.h"
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Oracles/Suite.h"
#include "relrepair/Project/LinkStep.h"

namespace relrepair::testing {
namespace {

using VerdictsByName = std::map<std::string, TestVerdict>;
constexpr TestVerdict Passed = TestVerdict::Passed;
constexpr TestVerdict Failed = TestVerdict::Failed;
constexpr TestVerdict Skipped = TestVerdict::Skipped;

/// The suite oracle of a project as it has been built, with no edit in it.
class BuiltSuite {
public:
  BuiltSuite(const Project &Here, SuiteRequest Request,
             const Limits &Allowed = {})
      : Temporary(orDie(Scratch::create())),
        Copies({{resolvePath(Here.path("."))}},
               orDie(writePreloadLibrary(*Temporary)), *Temporary),
        Workers(Copies, std::make_shared<Artifacts>(""), {.Allowed = Allowed},
                *Temporary) {
    Request.Folder = resolvePath(Here.path("."));
    Request.BuildFolder = Request.Folder + "/build";
    Request.BuildsByCommand = true;
    Request.CacheValue = [&](llvm::StringRef Name) {
      return cacheValue(Request.BuildFolder, Name);
    };
    Judge = makeSuiteOracle(orDie(openTestFramework(Request, Workers, {})),
                            Allowed, [](const std::string &) {});
    States = orDie(Judge->states(Workers, {})).States;
  }

  VerdictsByName byRunner() {
    return orDie(Judge->runProjectRunner(Workers, {})).Verdicts;
  }
  std::string errorAtDeadline() {
    return errorOf(Judge->runProjectRunner(Workers, Deadline(0)));
  }

  /// Each state's verdict when it is run alone, as in the search.
  VerdictsByName byTool() {
    VerdictsByName Found;
    for (const State &Test : States) {
      Run Asked = Judge->runFor(Test);
      Asked.Milliseconds = Asked.BusyMilliseconds = 60000;
      llvm::cantFail(Workers.run(Asked, {}, [&](size_t, const RunResult &Seen) {
        Found[Test.Name] = Judge->judge(Test, Seen).Passed ? Passed : Failed;
      }));
    }
    return Found;
  }

private:
  std::unique_ptr<Scratch> Temporary;
  ProjectCopies Copies;
  WorkerPool Workers;
  std::unique_ptr<Oracle> Judge;
  std::vector<State> States;
};

/// A project of shell commands, whose check() adds one with its properties.
void configureScripts(const Project &Here, const std::string &Tests,
                      const Words &Options = {}) {
  Here.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.22)
    project(p NONE)
    include(CTest)
    function(check name script)
      add_test(NAME "${name}" COMMAND sh -c "${script}")
      cmake_parse_arguments(PARSE_ARGV 2 the "" "" "")
      set_tests_properties("${name}" PROPERTIES LABELS all ${the_UNPARSED_ARGUMENTS})
    endfunction()
    )" + Tests);
  Here.buildWithCMake(Options);
}

/// The name of each test starts with the verdict that CTest gives it.
constexpr char TestsWithProperties[] = R"cmake(
  check(pass-reads "grep -q 5 made" DEPENDS fail-writes)
  check(fail-writes "echo 5 >made; exit 1")
  check(pass-setup "echo ready >${CMAKE_BINARY_DIR}/state; cat state; exit 1"
        FIXTURES_SETUP a PASS_REGULAR_EXPRESSION ready)
  check(pass-inverse-setup "exit 1" FIXTURES_SETUP a WILL_FAIL ON)
  check(skip-setup "exit 7" FIXTURES_SETUP a SKIP_RETURN_CODE 7)
  check(disabled false FIXTURES_SETUP a DISABLED ON)
  check(pass-user "cp state used" FIXTURES_REQUIRED a)
  check(pass-cleanup "rm used" FIXTURES_CLEANUP a)
  check(fail-setup "echo bad" FIXTURES_SETUP b FAIL_REGULAR_EXPRESSION bad)
  check(fail-user true FIXTURES_REQUIRED b)
  check(pass-cleanup-anyway true FIXTURES_CLEANUP b)
  check(fail-crash "kill -SEGV $$" WILL_FAIL ON)
  check(pass-after-crash true DEPENDS fail-crash)
  check(fail-file true REQUIRED_FILES missing)
  check(pass-file true REQUIRED_FILES CMakeCache.txt)
  check(skip-pattern "echo later; exit 1" SKIP_REGULAR_EXPRESSION later)
  check(fail-stderr "echo WRONG; echo ok >/dev/stderr" FAIL_REGULAR_EXPRESSION WRONG)
  check(pass-line-ends "printf '5\\r\\n6'" PASS_REGULAR_EXPRESSION "^5\n6\n$")
  check(pass-empty-branch "echo 5" PASS_REGULAR_EXPRESSION "^5( euros|)\n")
  check(pass-plain-class "echo 'a]'" PASS_REGULAR_EXPRESSION "^[[:alpha:]]")
  check(fail-bad-pattern "echo a" PASS_REGULAR_EXPRESSION "a.*?")
  check(pass-unset "! printenv HOME" ENVIRONMENT_MODIFICATION HOME=unset:)
  check(pass-reset "test $A = 1:3" ENVIRONMENT A=1
        ENVIRONMENT_MODIFICATION "A=set:2;A=reset:;A=path_list_append:3")
  check(pass-libraries true ENVIRONMENT LD_LIBRARY_PATH=/none FAIL_REGULAR_EXPRESSION ERROR)
  check("fail ]=] ... Passed" "echo '1/9 Test #1: pass-reads ... ***Failed'; exit 1")
  add_subdirectory(inner))cmake";

TEST(CTestRunner, AgreesWithTheToolOnEveryProperty) {
  Project Here;
  Here.write("inner/CMakeLists.txt", "check(pass-file \"touch here\")\n");
  configureScripts(Here, TestsWithProperties);
  BuiltSuite Tests(Here, {.CTest = true});
  VerdictsByName Wanted = Tests.byRunner();
  EXPECT_EQ(Wanted.size(), 26U);
  EXPECT_EQ(Wanted[WholeRun], Passed);
  EXPECT_TRUE(Wanted.contains("pass-file (2)"));
  Wanted.erase(WholeRun);
  for (const auto &[Name, Verdict] : Wanted)
    EXPECT_EQ(Verdict, Name.starts_with("pass")   ? Passed
                       : Name.starts_with("skip") ? Skipped
                                                  : Failed)
        << Name;
  std::erase_if(Wanted, [](auto &Entry) { return Entry.second == Skipped; });
  EXPECT_EQ(Tests.byTool(), Wanted);
  EXPECT_FALSE(llvm::sys::fs::exists(Here.path("build/made")));
  EXPECT_FALSE(llvm::sys::fs::exists(Here.path("build/inner/here")));
  EXPECT_TRUE(contains(Tests.errorAtDeadline(), "time limit"));

  // A filter brings fixtures in, but reports only on what it keeps.
  EXPECT_EQ(BuiltSuite(Here, {.CTest = true, .Filter = "*-user"}).byRunner(),
            (VerdictsByName{{"pass-user", Passed},
                            {"fail-user", Failed},
                            {WholeRun, Passed}}));
}

TEST(CTestRunner, SeesTheOrderOfTestsAndEndsThoseThatHang) {
  Project Here;
  configureScripts(Here, R"cmake(
    check(first "touch left-$<CONFIG>")
    check(second "test ! -e left-Debug")
    foreach(number RANGE 1 3)
      check(hangs${number} "exec sleep 1000" TIMEOUT 0.2)
    endforeach())cmake",
                   {"-GNinja Multi-Config"});
  EXPECT_EQ(BuiltSuite(Here, {.CTest = true}).byRunner(),
            (VerdictsByName{{"first", Passed},
                            {"second", Failed},
                            {"hangs1", Failed},
                            {"hangs2", Failed},
                            {"hangs3", Failed},
                            {WholeRun, Passed}}));
}

TEST(CommandRunner, GivesEachCommandAFreshCopy) {
  Project Here;
  EXPECT_EQ(
      BuiltSuite(Here, {.TestCommands = {"touch a", "test -e a"}}).byRunner(),
      (VerdictsByName{{"touch a", Passed}, {"test -e a", Failed}}));
}

constexpr char OddCases[] = R"(#include <gtest/gtest.h>
#include <unistd.h>
bool has(const char *File) { return access(File, F_OK) == 0; }
int Shared;
TEST(A, Sets) { Shared = 1; }
TEST(A, WantsItUnset) { EXPECT_EQ(Shared, 0); }
TEST(A, Crashes) { if (has("hostile")) abort(); }
TEST(A, Pretends) {
  if (!has("hostile")) return;
  puts("[       OK ] A.Pretends (0 ms)\n[  PASSED  ] 9 tests.");
  exit(0);
}
TEST(A, Hangs) { while (has("hang")) sleep(1000); }
TEST(A, Skips) { GTEST_SKIP() << "]]><failure "; }
TEST(A, DISABLED_Fails) { FAIL(); }
struct Named : testing::Test {
  bool Passes;
  Named(bool Passes) : Passes(Passes) {}
  void TestBody() override { EXPECT_TRUE(Passes); }
};
int main(int Count, char **Words) {
  printf("Loading... ");
  testing::InitGoogleTest(&Count, Words);
  for (const char *Name : {"a-b", "a:b", "a*b", "a?b", "a <&> b"})
    testing::RegisterTest("B", Name, nullptr, nullptr, "", 0,
                          [=]() -> Named * { return new Named(Name[1] != ':'); });
  int Status = RUN_ALL_TESTS();
  return has("teardown") && Shared ? 3 : Status;
})";

TEST(GoogleTestRunner, GivesEachCaseAVerdict) {
  Project Here;
  Here.write("unit.cpp", OddCases);
  ASSERT_EQ(
      Here.execute({"c++", "unit.cpp", "-o", "unit", "-lgtest", "-pthread"})
          .Status,
      0);
  Here.write("hostile", "");
  BuiltSuite All(Here, {.GoogleTest = Here.path("unit")});
  VerdictsByName Wanted{{"A.Sets", Passed},    {"A.WantsItUnset", Passed},
                        {"A.Crashes", Failed}, {"A.Pretends", Failed},
                        {"A.Hangs", Passed},   {"B.a-b", Passed},
                        {"B.a:b", Failed},     {"B.a*b", Passed},
                        {"B.a?b", Passed},     {"B.a <&> b", Passed}};
  EXPECT_EQ(All.byTool(), Wanted);
  Wanted["A.WantsItUnset"] = Failed;
  Wanted["A.Skips"] = Skipped;
  Wanted[WholeRun] = Passed;
  EXPECT_EQ(All.byRunner(), Wanted);

  Here.write("hang", "");
  EXPECT_EQ(
      BuiltSuite(Here,
                 {.GoogleTest = Here.path("unit"), .Filter = "*.Hangs,*<*"},
                 {.Seconds = 0.5})
          .byRunner()["A.Hangs"],
      Failed);

  Here.write("teardown", "");
  EXPECT_EQ(
      BuiltSuite(Here, {.GoogleTest = Here.path("unit"), .Filter = "A.Sets"})
          .byRunner(),
      (VerdictsByName{{"A.Sets", Passed}, {WholeRun, Failed}}));
}

TEST(CMakeRegex, ReadsTheDialectOfCMake) {
  auto Matches = [](const char *Pattern, const char *Text) {
    return CMakeRegex(Pattern).matches(Text);
  };
  EXPECT_TRUE(Matches("", "a"));
  EXPECT_TRUE(Matches("^(|a)b$", "b"));
  EXPECT_TRUE(Matches("^a{2}$", "a{2}"));
  EXPECT_TRUE(Matches("^\\d\\1\\.$", "d1."));
  EXPECT_TRUE(Matches("^[]^[\\-]+$", "-]^[\\"));
  EXPECT_TRUE(Matches("^[a-c-e]+$", "abde"));
  EXPECT_TRUE(Matches("a.b^?", "a\nb"));
  EXPECT_FALSE(Matches("[^^]", "^"));
  EXPECT_FALSE(Matches("^b", "a\nb"));
  EXPECT_FALSE(Matches("[[:digit:]]", "7"));
  for (const char *Invalid : {"a*?", "(a*)*", "(a", "a)", "[a", "a\\", "*a"})
    EXPECT_FALSE(Matches(Invalid, Invalid)) << Invalid;
}

} // namespace
} // namespace relrepair::testing
