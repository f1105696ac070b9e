#include "Support/Project.h"
#include "relrepair/Oracles/TestOracle.h"

namespace relrepair::testing {
namespace {

bool matches(MatchMode Mode, llvm::StringRef Actual, llvm::StringRef Expected,
             llvm::StringRef Extract = "",
             std::optional<double> Tolerance = {}) {
  OutputMatcher Matcher =
      orDie(OutputMatcher::create(Mode, Extract, Tolerance));
  return Matcher.judge(Matcher.compared(Actual), Matcher.compared(Expected))
      .Passed;
}

TEST(Matching, HasThreeDegrees) {
  EXPECT_FALSE(matches(MatchMode::Exact, "a\n", "a"));
  EXPECT_TRUE(matches(MatchMode::Lines, "a \r\n\r\n b\t\n\n", "a\n\n b"));
  EXPECT_FALSE(matches(MatchMode::Lines, "a  b", "a b"));
  EXPECT_FALSE(matches(MatchMode::Lines, "\na", "a"));
  EXPECT_TRUE(matches(MatchMode::Tokens, " a\n\nb ", "a b"));
  EXPECT_FALSE(matches(MatchMode::Tokens, "ab", "a b"));
}

TEST(Matching, ComparesOnlyWhatIsCaptured) {
  const char *Pattern = R"((?i)(?:sum|total) is (-?\d+))";
  EXPECT_TRUE(
      matches(MatchMode::Lines, "n? Total is -4!", "sum is -4", Pattern));
  EXPECT_FALSE(
      matches(MatchMode::Lines, "sum is 4 sum is 4", "sum is 4", Pattern));
  EXPECT_TRUE(
      matches(MatchMode::Lines, "> 1\nx 2\n3", "1\n2\n", R"([\d\-]\n)"));
  EXPECT_TRUE(contains(
      errorOf(OutputMatcher::create(MatchMode::Lines, "(a", {})), "--extract"));
}

TEST(Matching, ToleratesAbsoluteAndRelativeError) {
  EXPECT_TRUE(
      matches(MatchMode::Lines, "r 0.1004 1000.5", "r 0.1 1e3", "", 0.001));
  EXPECT_FALSE(matches(MatchMode::Lines, "0.102", "0.1", "", 0.001));
  EXPECT_FALSE(matches(MatchMode::Lines, "nan", "0.1", "", 0.001));
  EXPECT_FALSE(matches(MatchMode::Lines, "0.1 0.1", "0.1", "", 0.001));
}

TEST(TestFolders, ComeInTheUsualLayouts) {
  for (const auto &[Input, Output] :
       Cases{{"1.in", "1.out"},
             {"1.in", "1.ans"},
             {"1.IN", "1.Expected"},
             {"input1", "output1"},
             {"input-1.txt", "output-1.txt"},
             {"in.1.txt", "out.1.txt"},
             {"1", "1.a"},
             {"input/1.txt", "output/1.txt"},
             {"input/input1.txt", "output/output1.txt"}}) {
    Project Here;
    Here.write("t/" + Input, "\xEF\xBB\xBFquestion");
    Here.write("t/" + Output, "answer");
    Here.write("t/.DS_Store", "");
    Here.write("t/README.md", "");
    std::vector<relrepair::Test> Tests = orDie(readTests(Here.path("t")));
    ASSERT_EQ(Tests.size(), 1U) << Input;
    EXPECT_EQ(std::tie(Tests[0].Name, Tests[0].Input, Tests[0].Expected),
              std::tuple("1", "question", "answer"))
        << Input;
  }
}

Words testNamesIn(const std::string &Folder) {
  Words Names;
  for (const relrepair::Test &Read : orDie(readTests(Folder)))
    Names.push_back(Read.Name);
  return Names;
}

TEST(TestFolders, MayHoldOnlyGroupsOfTests) {
  Project Here;
  for (const char *File :
       {"sample/1.in", "sample/1.ans", "secret/1.in", "secret/1.ans",
        "secret/big/01", "secret/big/01.a", "secret/big/02", "a.out",
        "__MACOSX/sample/1.in", "lib/7.a", "lib/8"})
    Here.write(std::string("t/") + File, "1");
  ASSERT_EQ(Here.execute({"ln", "-s", "..", "t/secret/loop"}).Status, 0);
  EXPECT_EQ(testNamesIn(Here.path("t")),
            (Words{"sample/1", "secret/1", "secret/big/01", "secret/big/02"}));
  EXPECT_EQ(testNamesIn(Here.path("t/secret")), Words{"1"});
  EXPECT_TRUE(
      contains(Here.repair({"a.c", "--tests=t", "--held-out=t/secret"}).Err,
               "--tests includes the held-out test"));
}

TEST(TestFolders, NameWhatIsMissing) {
  Project Here;
  Options Given = Here.withTests("a.c", "int main() {}", {{"", ""}});
  Here.write("tests/lonely.in", "");
  EXPECT_TRUE(contains(errorOf(run(Given)), "'lonely' has no expected output"));
  Here.write("tests/orphan.out", "");
  EXPECT_TRUE(contains(errorOf(run(Given)), "orphan.out' has no input"));
}

TEST(Tests, PassArgumentsAndIgnoreTheExitStatus) {
  Project Here;
  Options Given = Here.withTests("a.c",
                                 "main(int n, char **v) { printf(\"%d %s\", n, "
                                 "v[n - 1]); if (n == 2) abort(); return 7; }",
                                 {{"", "3 b c"}, {"", "2 a"}});
  Here.write("tests/0.args", "a 'b c'\n");
  Here.write("tests/1.args", "a");
  EXPECT_EQ(baseDomain(Given).find_last(), 0);
}

} // namespace
} // namespace relrepair::testing
