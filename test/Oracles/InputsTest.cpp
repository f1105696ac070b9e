// Inputs that are derived from the tests, and the form of their answers.
#include "relrepair/Oracles/Inputs.h"
#include "../../lib/Oracles/AnswerShape.h"
#include "gtest/gtest.h"
#include <set>
#include <sstream>

namespace relrepair::testing {
namespace {

std::vector<relrepair::Test>
testsOf(std::initializer_list<std::pair<const char *, const char *>> Examples) {
  std::vector<relrepair::Test> Tests;
  for (auto [Input, Output] : Examples)
    Tests.push_back({"", {}, Input, Output});
  return Tests;
}

/// The numbers of each input that is derived from \p Inputs.
std::vector<std::vector<int>>
derivedFrom(std::initializer_list<const char *> Inputs,
            const InputClues &Clues = {}) {
  std::vector<relrepair::Test> Tests;
  for (const char *Input : Inputs)
    Tests.push_back({"", {}, Input});
  std::vector<std::vector<int>> Derived;
  for (const relrepair::Test &New : deriveInputs(Tests, 60, 1, Clues)) {
    std::istringstream Text(New.Input);
    Derived.emplace_back(std::istream_iterator<int>(Text),
                         std::istream_iterator<int>());
  }
  EXPECT_GE(Derived.size(), 30U);
  return Derived;
}

TEST(DerivedInputs, KeepTheirCounts) {
  for (const std::vector<int> &Input : derivedFrom({"2\n5 9\n", "3\n7 2 1\n"}))
    EXPECT_EQ(Input[0] + 1, std::ssize(Input));
}

TEST(DerivedInputs, HaveOtherSizesThanTheTests) {
  std::set<int> Rows;
  for (const std::vector<int> &Input :
       derivedFrom({"2\n5 9\n8 8\n", "4\n7 2\n1 6\n30 4\n9 9\n"})) {
    EXPECT_EQ(2 * Input[0] + 1, std::ssize(Input));
    Rows.insert(Input[0]);
  }
  EXPECT_TRUE(Rows.contains(1) && Rows.contains(3));
}

TEST(DerivedInputs, KeepASortedListSortedAndPositiveNumbersPositive) {
  for (const std::vector<int> &Input :
       derivedFrom({"4\n1 5 9 20\n", "3\n2 2 70\n", "5\n3 4 8 8 11\n"})) {
    EXPECT_TRUE(std::is_sorted(Input.begin() + 1, Input.end()));
    EXPECT_GE(Input[1], 1);
  }
}

TEST(DerivedInputs, HaveTiesAndTheProgramsBoundaries) {
  const auto Derived = derivedFrom({"1 900\n", "700 30\n"}, {.Numbers = {417}});
  EXPECT_TRUE(llvm::any_of(Derived, [](auto &In) { return In[0] == In[1]; }));
  EXPECT_TRUE(llvm::any_of(
      Derived, [](auto &In) { return llvm::is_contained(In, 417); }));
}

TEST(DerivedInputs, StayInTheAlphabet) {
  const auto Derived =
      deriveInputs(testsOf({{"LRRL\n", ""}, {"RRLLRL\n", ""}}), 20, 1);
  EXPECT_FALSE(Derived.empty());
  for (const relrepair::Test &New : Derived)
    EXPECT_EQ(New.Input.find_first_not_of("LR\n"), std::string::npos);
}

TEST(DerivedInputs, AreReorderedOnlyIfTheTestsShowThatOrderIsIrrelevant) {
  EXPECT_TRUE(
      ignoresOrder(testsOf({{"1 2 3", "2"}, {"3 1 2", "2"}, {"2 3 1", "2"}})));
  EXPECT_FALSE(
      ignoresOrder(testsOf({{"1 2 3", "2"}, {"3 1 2", "2"}, {"2 3 1", "3"}})));
  EXPECT_FALSE(ignoresOrder(testsOf({{"1 2 3", "2"}, {"4 5 6", "5"}})));
  // Where most answers are equal, a few such pairs agree by chance.
  auto Many = testsOf({{"1 2 3", "0"}, {"3 1 2", "0"}, {"2 3 1", "0"}});
  for (int Other = 10; Other < 110; ++Other)
    Many.push_back({"", {}, "1 2 " + std::to_string(Other), "0"});
  EXPECT_FALSE(ignoresOrder(Many));
}

TEST(AnswerShape, RefusesNoAnswerTwoAnswersAndGarbage) {
  const AnswerShape Shape(testsOf({{"1", "2"}, {"2", "4"}, {"3", "6"}}));
  const relrepair::Test Asked{"", {}, "4"};
  EXPECT_TRUE(Shape.fits(Asked, "80"));
  for (const char *Odd : {"", "8 8", "-8", "1431655765"})
    EXPECT_FALSE(Shape.fits(Asked, Odd)) << Odd;
}

} // namespace
} // namespace relrepair::testing
