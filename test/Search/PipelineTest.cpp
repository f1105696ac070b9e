// The stages together, on a fake evaluator.
#include "Support/FakeEvaluator.h"
#include "gtest/gtest.h"

namespace relrepair::testing {
namespace {

TEST(Pipeline, GoesOnWhenTheBestPatchIsRefuted) {
  FakeEvaluator Fake(4, 1, passing({{"A", "0"}, {"D", "0"}}));
  Fake.InChecks[Rigor::Native] = passing({{"D", "0"}});
  SearchResult Found = Fake.search();
  EXPECT_EQ(Fake.pathOf(Found), "D");
  EXPECT_EQ(Found.Withheld, "");
  EXPECT_TRUE(Found.RunnersUp.empty());
}

TEST(Pipeline, WithholdsAnUnbelievablePartialPatch) {
  FakeEvaluator Fake(1, 3, [](llvm::StringRef Capitals, StateId Id) {
    return Observation{.Outcome = Capitals == "A" && Id == 0 ? Verdict::Pass
                                                             : Verdict::Fail,
                       .OutputDigest = Capitals == "A" ? 100 : 2 * Id + 2};
  });
  SearchResult Found = Fake.search();
  EXPECT_TRUE(Found.Steps.empty());
  EXPECT_EQ(Found.FaultDensity, 0U);
  EXPECT_EQ(Found.Withheld, "it prints the same answer for every test");
}

TEST(Pipeline, SearchesAgainOnTheStatesThatAPatchDraws) {
  FakeEvaluator Fake(2, 1, passing({{"A", "01"}, {"AB", "012"}}));
  Fake.DrawnStates = [](llvm::StringRef Capitals) {
    return Capitals.empty() ? 1 : 3;
  };
  SearchResult Found = Fake.search();
  EXPECT_EQ(Fake.pathOf(Found), "A B");
  EXPECT_EQ(Found.States.size(), 3U);
}

TEST(Pipeline, NeverReportsAProvisionalPass) {
  FakeEvaluator Fake(1, 1, [](llvm::StringRef Capitals, StateId) {
    return Observation{.Outcome =
                           Capitals.empty() ? Verdict::Fail : Verdict::Pass,
                       .Provisional = !Capitals.empty()};
  });
  EXPECT_TRUE(Fake.search().Steps.empty());
}

TEST(Pipeline, KeepsOnlyTheSoundPartsOfAPatchFromOutside) {
  // A gains, B loses, and C does nothing.
  FakeEvaluator Fake(
      3, 2,
      passing(
          {{"", "0"}, {"C", "0"}, {"A", "01"}, {"AC", "01"}, {"ABC", "1"}}));
  Fake.Options.Sources = {patchSource({Fake.version("ABC").Changes})};
  EXPECT_EQ(Fake.pathOf(Fake.search()), "A");
}

} // namespace
} // namespace relrepair::testing
