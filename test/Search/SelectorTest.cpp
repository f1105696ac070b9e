// The pool, and the selector that ranks it.
#include "relrepair/Search/Selector.h"
#include "Support/FakeEvaluator.h"
#include "gtest/gtest.h"

namespace relrepair::testing {
namespace {

Pool poolOf(FakeEvaluator &Fake, std::initializer_list<const char *> Programs) {
  Pool Reached(Fake.version(""), Fake.Options.MaxSteps);
  for (const char *Capitals : Programs)
    Reached.add(Fake.version(Capitals));
  return Reached;
}

TEST(Pool, HoldsEachTextOnceUnlessItPassesMore) {
  FakeEvaluator Fake(2, 3, passing({{"AB", "0"}}));
  Pool Reached = poolOf(Fake, {"AB"});
  Version Again = Fake.version("BA");
  EXPECT_EQ(Reached.add(Again), nullptr);
  Again.Competent.set(1);
  EXPECT_NE(Reached.add(Again), nullptr);
  EXPECT_EQ(Reached.mostCompetent(), 2U);
}

TEST(Pool, CountsRemovalsThatTouchAsOnePlace) {
  FakeEvaluator Fake(5, 2, passing({{"A", "0"}, {"B", "0"}, {"E", "1"}}));
  EXPECT_EQ(poolOf(Fake, {"A", "B", "E"}).faultDensity({}), 2U);
}

TEST(Selector, RanksByStatesPassedAndThenByCost) {
  FakeEvaluator Fake(
      4, 3, passing({{"A", "0"}, {"B", "01"}, {"C", "012"}, {"D", "012"}}));
  const Pool Reached = poolOf(Fake, {"D", "A", "C", "B"});
  Selector Ranking(Fake.Context, Reached);
  Ranking.update();
  std::string Order;
  for (const Choice *Entry : Ranking.ranked())
    Order += Fake.capitalsOf(Entry->Program->Changes);
  EXPECT_EQ(Order, "CDBA");
  const Choice &Best = *Ranking.bestCorrect();
  std::vector<Patch> Rivals = Ranking.runnersUp(Best, Best.Program->Changes);
  ASSERT_EQ(Rivals.size(), 1U);
  EXPECT_EQ(Fake.capitalsOf(Rivals[0]), "D");
  Ranking.ranked().front()->Rejected = true;
  EXPECT_EQ(Ranking.bestCorrect(), nullptr);
}

TEST(Selector, PrefersWhatTheHintsAgreeWithButNotForAnIdleEdit) {
  // State 1 is a hint. AB passes it only through B, which no state needs.
  FakeEvaluator Fake(4, 1, passing({{"A", "0"}, {"AB", "01"}, {"D", "01"}}));
  Fake.Space.Hints = {FakeEvaluator::states(2)[1]};
  const Pool Reached = poolOf(Fake, {"A", "AB", "D"});
  Selector Ranking(Fake.Context, Reached);
  Ranking.update();
  EXPECT_EQ(Fake.capitalsOf(Ranking.bestCorrect()->Program->Changes), "D");
}

/// Each letter is the answer to one test, and a capital is right.
std::string objectionTo(llvm::StringRef Before, llvm::StringRef After,
                        float Closeness = 0, bool Tolerated = false) {
  auto Observe = [](llvm::StringRef Answers, float Near, bool Undefined) {
    std::vector<Observation> Seen;
    for (char Answer : Answers)
      Seen.push_back(
          {.Outcome = std::isupper(Answer) ? Verdict::Pass : Verdict::Fail,
           .Closeness = Near,
           .OutputDigest = 2U * std::tolower(Answer),
           .Tolerated = Undefined});
    return Seen;
  };
  return whyUnbelievable(Observe(Before, 0, false),
                         Observe(After, Closeness, Tolerated), Policy());
}

TEST(Believability, AcceptsAStepThatLeavesOtherAnswersAloneOrImprovesThem) {
  EXPECT_EQ(objectionTo("Abcde", "AXcde"), "");
  EXPECT_EQ(objectionTo("Abcde", "AXYfg"), "");
  EXPECT_EQ(objectionTo("Abcde", "AXfgh", 0.5), "");
}

TEST(Believability, RefusesConstantAnswersAndLuck) {
  EXPECT_EQ(objectionTo("abc", "XXx"),
            "it prints the same answer for every test");
  EXPECT_NE(objectionTo("Abcd", "AXxx").find("one answer"), std::string::npos);
  EXPECT_NE(objectionTo("Abcde", "AXfgh").find("by luck"), std::string::npos);
  EXPECT_EQ(objectionTo("Abc", "AXc", 0, true),
            "all its gains rest on undefined behaviour");
}

} // namespace
} // namespace relrepair::testing
