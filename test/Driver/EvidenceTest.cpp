// Choosing among patches that pass, as users of the command meet it.
#include "Support/Project.h"
#include "relrepair/Support/Files.h"

namespace relrepair::testing {
namespace {

std::string printing(const std::string &Value) {
  return "#include <stdio.h>\nint main(void) {\n  int a, b;\n"
         "  scanf(\"%d %d\", &a, &b);\n  printf(\"%d\\n\", " +
         Value + ");\n  return 0;\n}\n";
}

/// Both `a * 2` and `a + 2` pass the tests, and good.c has the first.
class WeakTests : public ::testing::Test, public Project {
protected:
  WeakTests() {
    withTests("a.c", printing("b ? a - 2 : 0"),
              {{"2 1\n", "4\n"}, {"9 0\n", "0\n"}});
    write("good.c", printing("b ? 2 * a : 0"));
  }
  Finished repairWith(Words More) const {
    llvm::append_range(More, Words{"a.c", "--tests=tests", "--json=report.json",
                                   "--edits=-*,arithmetic-operator"});
    return repair(More);
  }
};

TEST_F(WeakTests, GiveLowConfidenceARunnerUpAndAQuestion) {
  const Finished Done = repairWith({"--html=page.html", "--sarif=a.sarif"});
  EXPECT_EQ(Done.Status, 0);
  EXPECT_TRUE(contains(Done.Out, "a + 2"));
  EXPECT_TRUE(contains(Done.Err, "passes all 2 tests, but"));
  EXPECT_TRUE(contains(Done.Err, "to settle it, add a test with the input"));
  EXPECT_TRUE(hasFields(read("report.json"), R"({"confidence": "low",
      "runners_up": [{"edits": [{"after": "*"}]}], "questions": [{}]})"));
  EXPECT_TRUE(contains(read("page.html"), "passes all 2 tests, but"));
  EXPECT_TRUE(contains(read("a.sarif"), R"("confidence": "low")"));
}

TEST_F(WeakTests, LetTheUserPickARunnerUp) {
  EXPECT_TRUE(contains(repairWith({"--pick=2"}).Out, "a * 2"));
  const Finished TooFar = repairWith({"--pick=5"});
  EXPECT_EQ(TooFar.Status, 1);
  EXPECT_TRUE(contains(TooFar.Err, "only 2 of the patches"));
}

TEST_F(WeakTests, GiveNoPatchIfHighConfidenceIsRequired) {
  const std::string Before = read("a.c");
  const Finished Done = repairWith({"--min-confidence=high", "--fix"});
  EXPECT_EQ(std::tie(Done.Status, Done.Out), std::tuple(3, ""));
  EXPECT_TRUE(contains(Done.Err, "its confidence is low"));
  EXPECT_EQ(read("a.c"), Before);
}

TEST_F(WeakTests, AreSettledByAnAnswerAtTheTerminalWhichIsSaved) {
  const Finished Done =
      execute({"script", "-qec",
               RELREPAIR_TOOL " a.c --tests=tests --ask --save-tests=tests "
                              "--fix --edits=-*,arithmetic-operator",
               "/dev/null"},
              "2\n");
  EXPECT_TRUE(contains(Done.Out, "What is the right output"));
  EXPECT_TRUE(contains(read("a.c"), "a * 2"));
  EXPECT_EQ(namesIn(path("tests")).size(), 6U);
}

TEST_F(WeakTests, AreSettledByAReference) {
  std::remove(path("tests/0.out").c_str());
  EXPECT_TRUE(contains(repairWith({"--reference=good.c"}).Out, "a * 2"));
  EXPECT_TRUE(hasFields(read("report.json"), R"({"confidence": "high"})"));
}

TEST_F(WeakTests, PrevailOverAReferenceThatFailsOne) {
  write("good.c", printing("b ? 3 * a : 0"));
  const Finished Done = repairWith({"--reference=good.c"});
  EXPECT_EQ(Done.Status, 0);
  EXPECT_TRUE(contains(Done.Err, "the reference fails"));
}

TEST_F(WeakTests, AreJoinedByTheInputsOfAGenerator) {
  write("gen.sh", "echo $(($1 % 7)) 1\n");
  EXPECT_TRUE(
      contains(repairWith({"--generator=sh gen.sh", "--reference=good.c"}).Out,
               "a * 2"));
  const Finished Broken = repairWith({"--generator=false"});
  EXPECT_EQ(Broken.Status, 1);
  EXPECT_TRUE(contains(Broken.Err, "--generator"));
}

TEST_F(WeakTests, AreJoinedByAGeneratorAndAChecker) {
  write("gen.sh", "echo $(($1 % 7)) 1\n");
  write("check.sh", "read a b <\"$1\"; read c <\"$2\"\n"
                    "[ \"$c\" = $((b ? 2 * a : 0)) ]\n");
  EXPECT_TRUE(contains(
      repairWith({"--generator=sh gen.sh", "--checker=sh check.sh"}).Out,
      "a * 2"));
  const Finished Broken = repairWith({"--checker=no-such-checker"});
  EXPECT_EQ(Broken.Status, 1);
  EXPECT_TRUE(contains(Broken.Err, "--checker"));
}

TEST_F(WeakTests, AreSettledInABatchByTheProgramsThatPass) {
  write("fine.c", printing("b ? a + a : 0"));
  repairWith({"--each", "good.c", "fine.c", "--output-dir=out"});
  EXPECT_TRUE(contains(read("out/a.c.diff"), "a * 2"));
  EXPECT_TRUE(contains(read("out/summary.json"), R"("confidence": "high")"));
}

TEST_F(WeakTests, GiveAPoolThatTheTrainerReads) {
  write("held/1.in", "5 1\n");
  write("held/1.out", "10\n");
  write("fixes/1/before.c", read("a.c"));
  write("fixes/1/after.c", printing("b ? a * 2 : 0"));
  repairWith({"--held-out=held", "--pool=fixes/1/pool.json"});
  EXPECT_TRUE(hasFields(read("report.json"),
                        R"({"held_out": {"total": 1, "passed": 0}})"));
  const Finished Trained = execute({RELREPAIR_TRAINER, "fixes"});
  EXPECT_TRUE(contains(Trained.Out, "1 fixes and 1 pools"));
  // The fix has changed the precedence, which so becomes cheaper.
  const std::string Row = "WEIGHT(ChangesPrecedence, ";
  EXPECT_LT(std::stof(Trained.Out.substr(Trained.Out.find(Row) + Row.size())),
            estimateOf(Feature::ChangesPrecedence));
  EXPECT_EQ(execute({RELREPAIR_TRAINER, "fixes"}).Out, Trained.Out);
}

TEST(Reference, FindsAFaultThatNoTestShows) {
  Project Here;
  Here.withTests("a.c", printing("a > 5 ? a - b : b - 1"),
                 {{"9 2\n", "11\n"}, {"1 1\n", "0\n"}, {"3 1\n", "0\n"}});
  Here.write("good.c", printing("a > 5 ? a + b : b / 2"));
  Here.repair({"a.c", "--tests=tests", "--reference=good.c", "--fix",
               "--edits=*,-from-solution", "--save-tests=saved"});
  EXPECT_TRUE(contains(Here.read("a.c"), "a + b : b / 2"));
  EXPECT_EQ(Here.repair({"good.c", "--tests=saved"}).Status, 0);
}

TEST(WholeFaults, AreMendedInEveryLikePlace) {
  Project Here;
  const char *Source = R"(#include <stdio.h>
int main(void) {
  int a, b, c, grade = 0;
  scanf("%d %d %d", &a, &b, &c);
  if (a > 50) grade++;
  if (b > 50) grade++;
  if (c > 50) grade++;
  printf("%d\n", grade);
}
)";
  Options Given = Here.withTests("a.c", Source,
                                 {{"50 10 90", "2"},
                                  {"49 70 20", "1"},
                                  {"80 49 49", "1"},
                                  {"9 9 9", "0"}});
  EXPECT_EQ(llvm::StringRef(patchedText(orDie(run(Given)))).count(">= 50"), 3U);
  Given.MaxMultiplicity = 1;
  EXPECT_EQ(llvm::StringRef(patchedText(orDie(run(Given)))).count(">= 50"), 1U);
}

TEST(Style, NeverWritesOneTestsAnswerIntoASentence) {
  Project Here;
  Options Given =
      Here.withTests("a.c", "main() { printf(\"Your numbers? \"); }",
                     {{"", "Your numbers? 6 is the median"}});
  Given.Edits = "-*,string-literal";
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Stalled);
}

TEST(Style, MendsAWordAndCopiesNoPromptIntoTheAnswer) {
  for (auto [Printed, Wanted] : {std::pair{"Got a B grade", "Got an B grade"},
                                 {"Got a F grade", "Got no pass at all"}}) {
    Project Here;
    Options Given =
        Here.withTests("a.c",
                       std::string("main() { printf(\"Score> \"); printf(\"") +
                           Printed + "\"); }",
                       {{"", std::string("Your score >") + Wanted}});
    Given.Extract = "Got (.*)";
    Given.Edits = "-*,string-literal";
    EXPECT_TRUE(contains(patchedText(orDie(run(Given))),
                         std::string("printf(\"") + Wanted + "\")"));
  }
}

TEST(Style, WritesTruthValuesForABool) {
  Project Here;
  Options Given =
      Here.withTests("a.cpp", R"(extern "C" int getchar(), putchar(int);
int main() {
  bool Inside = false;
  for (int Letter; (Letter = getchar()) > 0;) {
    if (Letter == '(') {
      putchar('<');
    }
    if (Inside)
      putchar(Letter);
  }
}
)",
                     {{"a(b", "<(b"}, {"ab", ""}, {"(", "<("}});
  Given.Edits = "-*,insert-statement";
  EXPECT_TRUE(contains(patchedText(orDie(run(Given))), "Inside = true;"));
}

TEST(Style, FollowsTheClangFormatFileOnTheChangedLinesOnly) {
  Project Here;
  Options Given = Here.withTests("a.c",
                                 "int  f(int a) {\n  return a-2;\n}\n"
                                 "main( ) { printf(\"%d\", f(5)); }\n",
                                 {{"", "7"}});
  Given.Edits = "-*,arithmetic-operator";
  Here.write(".clang-format", "BasedOnStyle: LLVM\n");
  EXPECT_TRUE(contains(patchedText(orDie(run(Given))),
                       "int  f(int a) {\n  return a + 2;\n}\nmain( )"));
}

} // namespace
} // namespace relrepair::testing
