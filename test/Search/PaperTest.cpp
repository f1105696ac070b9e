// The experiments of Diallo, Ghardallou and Mili.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

Options fermat() {
  Options Given = inputOptions("fermat/fermat.cpp");
  Given.Edits = "-*,arithmetic-operator";
  Given.MaxMultiplicity = 1;
  return Given;
}

TEST(Fermat, IsRepairedInThreeSteps) {
  for (const Options &Given : {fermat(), inputOptions("fermat/fermat.cpp")}) {
    Result Found = orDie(run(Given));
    EXPECT_EQ(Found.Is, Outcome::Repaired);
    EXPECT_EQ(pathOf(Found), (std::vector<unsigned>{10, 34, 75}));
    EXPECT_TRUE(Found.Exhaustive);
  }
}

TEST(Fermat, ExploresToThePublishedTable) {
  Options Given = fermat();
  Given.Explore = true;
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Programs.size(), 31U);
  EXPECT_EQ(Found.FaultDensity, 3U);
  std::map<std::string, std::pair<unsigned, size_t>> Table;
  for (const ExploredProgram &Explored : Found.Programs) {
    EXPECT_EQ(Explored.Mutants, 48U);
    Table[Explored.Id] = {Explored.Competent, Explored.MoreCorrect.size()};
  }
  for (const auto &[Id, Row] : decltype(Table){{"p", {0, 8}},
                                               {"m44", {3, 0}},
                                               {"m12", {10, 11}},
                                               {"m12.19", {19, 0}},
                                               {"m12.20", {19, 1}},
                                               {"m12.28", {34, 1}},
                                               {"m12.28.44", {75, 0}}})
    EXPECT_EQ(Table[Id], Row) << Id;
}

TEST(Fermat, IsBeyondOneShotRepair) {
  Options Given = fermat();
  Given.MaxSteps = 1;
  Given.MaxMultiplicity.reset();
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Improved);
  EXPECT_EQ(Found.Steps.size(), 1U);
}

TEST(Fermat, HasAFourthFaultWhenYIsDrawn) {
  Result Found = orDie(run(inputOptions("fermat/fermat.cpp", "any-y.h")));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(Found.Steps.size(), 4U);
}

TEST(ArraySum, IsRepairedByItsOneEditFault) {
  Result Found = orDie(run(inputOptions("array-sum/sum.c")));
  EXPECT_EQ(Found.Steps.size(), 1U);
  EXPECT_TRUE(contains(patchedText(Found), "a[i + 1]"));
}

TEST(ArraySum, IsRepairedByItsTwoEditFaultWhenTheOtherIsOutOfReach) {
  Options Given = inputOptions("array-sum/sum.c");
  Given.Lines = {{7, 8}};
  Result Found = orDie(run(Given));
  ASSERT_EQ(Found.Steps.size(), 1U);
  EXPECT_EQ(Found.Steps[0].Changes.size(), 2U);
  EXPECT_TRUE(contains(patchedText(Found), "int i = 1;\n  while (i <= N)"));
}

} // namespace
} // namespace relrepair::testing
