#include "Support/Project.h"
#include <random>

namespace relrepair::testing {
namespace {

class Inputs : public ::testing::TestWithParam<
                   std::pair<const char *, std::vector<const char *>>> {};

TEST_P(Inputs, AreRepairedAsAPersonWould) {
  Result Found = orDie(run(inputOptions(GetParam().first)));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(Found.changes().size(), GetParam().second.size());
  for (const char *Mended : GetParam().second)
    EXPECT_TRUE(contains(patchedText(Found), Mended));
}

const Inputs::ParamType Repairs[] = {
    {"leap-year/calendar.c", {"year % 400 == 0", "month == 11 || month == 9)"}},
    {"binary-search/search.c", {"low <= high", "return -1"}},
    {"word-count/words.c", {"int words = 0", "' ' || *text"}},
    {"run-length/encode.cpp", {"run = 1", "run >= 2"}},
    {"statistics/statistics.cpp", {"high - low", "sum += value", "value > 0"}}};

INSTANTIATE_TEST_SUITE_P(, Inputs, ::testing::ValuesIn(Repairs));

TEST(Search, GivesTheSamePatchForAnyNumberOfWorkers) {
  Options Given = inputOptions("binary-search/search.c");
  Given.Seed = 42;
  Result One = orDie(run(Given));
  Given.Jobs = 2;
  Result Two = orDie(run(Given));
  EXPECT_EQ(patchedText(One), patchedText(Two));
  EXPECT_EQ(pathOf(One), pathOf(Two));
  EXPECT_EQ(One.Candidates, Two.Candidates);
}

TEST(Search, WaitsForACorrectVersionThatRunsFarLonger) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c",
      "long f(long n) {\n  long count = 0;\n  for (long i = 0; i < n + 1000; "
      "i++)\n    count++;\n  return count;\n}\n",
      R"(long n = rr_int("n", 3000, 3003); RR_CHECK(f(n) == n * 1000);)");
  Given.Edits = "-*,arithmetic-operator";
  EXPECT_TRUE(contains(patchedText(orDie(run(Given))), "n * 1000"));
}

TEST(Search, MendsOneSlipInSeveralPlacesAsOneStep) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c",
      "int f(int a, int b, int c, int d) { return a < 1 && b < 1 && c < 1 && d "
      "< 1; }",
      R"(int x = rr_int("x", 0, 2); RR_CHECK(f(x, x, x, x) == (x < 2));)");
  Given.Edits = "-*,relational-operator";
  Result Found = orDie(run(Given));
  ASSERT_EQ(Found.Steps.size(), 1U);
  EXPECT_EQ(Found.Steps[0].Changes.size(), 4U);
  Given.MaxMultiplicity = 3;
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Stalled);
}

TEST(Search, FollowsTheOutputThroughThreeEditsThatGainNothingAlone) {
  Project Here;
  Options Given =
      Here.withTests("a.c",
                     "main() { int a; scanf(\"%d\", &a);\nprintf(\"%d \", a - "
                     "3);\nprintf(\"%d \", a / 5);\nprintf(\"%d\", a + 7); }",
                     {{"10", "13 50 3"}, {"21", "24 105 0"}});
  Given.Edits = "-*,arithmetic-operator";
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(Found.changes().size(), 3U);
}

TEST(Search, EditsOnlyTheNamedFunction) {
  Project Here;
  Options Given = Here.withSpec(
      "a.cpp",
      "struct A { int f(int x) { return x - 1; } };\nint g(int x) { return x - "
      "2; }\n",
      R"(int x = rr_int("x", 0, 9); RR_CHECK(x < 4 ? A().f(x) == x + 1 : g(x) == x + 2);)");
  Given.Edits = "-*,arithmetic-operator";
  Given.Functions = {"A::f"};
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Improved);
  EXPECT_TRUE(contains(patchedText(Found), "x - 2"));
  EXPECT_EQ(Found.FailingState, "x = 4");
}

/// Every step is measured again on a program built from its text alone.
TEST(Search, NeverReportsAStepThatLosesAState) {
  std::mt19937 Random(11);
  auto Formula = [&] {
    auto Operator = [&] { return std::string(1, "+-*/%"[Random() % 5]); };
    std::string Text = "(a < b ? a ";
    for (const char *Rest : {" 2 : b ", " a) ", " 3"})
      Text += Operator() + Rest;
    return Text;
  };
  unsigned Steps = 0;
  for (int Round = 0; Round < 8; ++Round) {
    Project Here;
    std::string Source = "int f(int a, int b) { return " + Formula() + "; }";
    Options Given = Here.withSpec(
        "a.c", Source,
        R"(int a = rr_int("a", 1, 7), b = rr_int("b", 1, 7); RR_CHECK(f(a, b) == )" +
            Formula() + ");");
    Given.Edits = "-*,arithmetic-operator";
    Result Found = orDie(run(Given));
    Domain Before = baseDomain(Given);
    Patch Done;
    for (const ReportedStep &Step : Found.Steps) {
      llvm::append_range(Done, Step.Changes);
      Here.write("a.c", applyPatch(Found.Original, Done)[0].Text);
      Domain After = baseDomain(Given);
      EXPECT_TRUE(isStrictlyMoreCorrect(After, Before)) << Source;
      EXPECT_EQ(compare(Before, After).N1, Step.Counts.N1) << Source;
      Before = After;
      ++Steps;
    }
    EXPECT_EQ(Before.all(), Found.isCorrect());
  }
  EXPECT_GE(Steps, 8U);
}

} // namespace
} // namespace relrepair::testing
