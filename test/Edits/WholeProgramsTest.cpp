// The expected outputs come from the right side of each case.
#include "Edits/ProgramCases.h"
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

class FaultyPrograms : public ::testing::TestWithParam<ProgramCase> {};

TEST_P(FaultyPrograms, GetTheMarkedEdit) {
  Project Here;
  Options Given = againstReference(Here, GetParam());
  Given.Edits = std::string("-*,") + GetParam().Family;
  const Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(patchedText(Found), programOf(GetParam(), true));
  EXPECT_EQ(Found.IllFormedEdits, 0U);
}

INSTANTIATE_TEST_SUITE_P(, FaultyPrograms, ::testing::ValuesIn(programCases()),
                         [](const auto &Info) {
                           std::string Name = Info.param.Family;
                           std::ranges::replace(Name, '-', '_');
                           return Name + "_" + std::to_string(Info.index);
                         });

TEST(Solution, IsWrittenWithTheVariablesThatHoldTheSameValues) {
  Project Here;
  Options Given = againstReference(
      Here, {"", "a.c", "",
             "{{int cube = n * n * n, square = n * n;\n  printf(\"%d\", cube)@"
             "int a = n * n, b = a * n;\n  printf(\"%d\", b % 7 - a / 3)}};"});
  Given.Edits = "-*,from-solution";
  EXPECT_TRUE(
      contains(patchedText(orDie(run(Given))), "cube % 7 - square / 3"));
}

TEST(MissingMessage, NeverPrintsAnAnswerThatIsComputed) {
  Project Here;
  Options Given = Here.withTests(
      "a.c",
      "#include <stdio.h>\nint main(void) {\n  char word[9];\n  int length;\n  "
      "scanf(\"%s%n\", word, &length);\n  printf(\"%s\", word);\n}\n",
      {{"pop", "pop"}, {"star", "rats"}});
  Given.Edits = "-*,missing-message";
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Stalled);
}

TEST(ProgressInsideATest, LeadsThroughFaultsThatEachFailEveryTest) {
  Project Here;
  Options Given = againstReference(
      Here,
      {"", "a.c", "",
       "int sum = {{1@0}}, odd = 0, twice = n {{+@*}} 2;\n  for (int i = "
       "0; i < n; i++) sum += i;\n  odd = n % 2 {{==@!=}} 0;\n  "
       "printf(\"sum %d {{od@odd}} %d twice %d\", sum, odd, twice + 1);"});
  Given.Edits = "-from-solution";
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Repaired);
}

TEST(Warnings, AreShownWhenThereIsNoRepair) {
  Project Here;
  Options Given = Here.withTests(
      "a.c", "int main(void) {\n  int n = 1;\n  n == 2;\n}\n", {{"", "text"}});
  Given.Edits = "-*,constant";
  const Result Found = orDie(run(Given));
  ASSERT_EQ(Found.Warnings.size(), 1U);
  EXPECT_EQ(Found.Warnings[0].Where.Line, 3U);
  EXPECT_TRUE(contains(Found.Warnings[0].Message, "[-Wunused-comparison]"));
}

TEST(Lines, ThatCannotBeEditedAreNamed) {
  Project Here;
  Options Given = Here.withTests("a.c",
                                 "#include <stdio.h>\ntypedef int whole;\nint "
                                 "main(void) { return puts(\"a\"); }\n",
                                 {{"", "b"}});
  Given.Lines = {{2, 2}, {3, 3}};
  const Result Found = orDie(run(Given));
  ASSERT_EQ(Found.Warnings.size(), 1U);
  EXPECT_EQ(Found.Warnings[0].Where.Line, 2U);
  EXPECT_TRUE(
      contains(Found.Warnings[0].Message, "nothing can be edited here"));
}

} // namespace
} // namespace relrepair::testing
