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

/// The one state is passed by each program in \p Answers, whose text has a
/// letter for each open hint. An X is a crash, and a ? an output of odd form.
void answerHints(FakeEvaluator &Fake,
                 const std::map<std::string, std::string> &Answers) {
  Fake.Space.Hints = FakeEvaluator::states(Answers.at("").size() + 1);
  Fake.Space.Hints.erase(Fake.Space.Hints.begin());
  for (State &Hint : Fake.Space.Hints)
    Hint.IsOpen = true;
  Fake.Options.Tuning.CostMargin = 4;
  Fake.InSearch = [=](llvm::StringRef Capitals, StateId Id) -> Observation {
    auto Entry = Answers.find(Capitals.str());
    if (Entry == Answers.end() || (Id == 0 && Capitals.empty()))
      return {Verdict::Fail};
    const uint64_t Answer =
        static_cast<unsigned char>(Id == 0 ? 'a' : Entry->second[Id - 1]);
    return {.Outcome = std::islower(static_cast<int>(Answer)) ? Verdict::Pass
                                                              : Verdict::Fail,
            .OutputDigest = Answer == 'X' ? 0 : 2 * Answer + 1};
  };
}

TEST(Evidence, IsClearWhenAllPatchesAnswerAlike) {
  FakeEvaluator Fake(2, 1, {});
  answerHints(Fake, {{"", "abc"}, {"A", "abd"}, {"B", "abd"}});
  const SearchResult Found = Fake.search();
  EXPECT_EQ(Fake.pathOf(Found), "A");
  EXPECT_TRUE(Found.Doubts.empty());
  EXPECT_TRUE(Found.RunnersUp.empty());
}

TEST(Evidence, AsksForTheInputThatTellsCloseRivalsApart) {
  FakeEvaluator Fake(2, 1, {});
  answerHints(Fake, {{"", "abc"}, {"A", "abd"}, {"B", "aec"}});
  Fake.Options.Tuning.BitsPerCost = 0.1F;
  const SearchResult Found = Fake.search();
  ASSERT_EQ(Found.RunnersUp.size(), 1U);
  EXPECT_EQ(Fake.capitalsOf(Found.RunnersUp[0]), "B");
  EXPECT_EQ(Found.Doubts.size(), 1U);
  ASSERT_FALSE(Found.Questions.empty());
  EXPECT_NE(Found.Questions[0].Name, "1");
  Fake.Options.Pick = 1;
  EXPECT_EQ(Fake.pathOf(Fake.search()), "B");
}

TEST(Evidence, DropsARivalThatFailsItsConfirmation) {
  FakeEvaluator Fake(2, 1, {});
  answerHints(Fake, {{"", "abc"}, {"A", "abd"}, {"B", "aec"}});
  Fake.InChecks[Rigor::Native] = passing({{"A", "0"}});
  const SearchResult Found = Fake.search();
  EXPECT_TRUE(Found.RunnersUp.empty());
  EXPECT_TRUE(Found.Doubts.empty());
}

TEST(Signals, PutAPatchThatCrashesOrPrintsOddlyBehindADearerOne) {
  for (const char *Cheaper : {"XXXXXXXXXXXXXXXb", "???????????????b"}) {
    FakeEvaluator Fake(2, 1, {});
    answerHints(
        Fake,
        {{"", "aaaaaaaaaaaaaaab"}, {"A", Cheaper}, {"B", "aaaaaaaaaaaaaaab"}});
    EXPECT_EQ(Fake.pathOf(Fake.search()), "B") << Cheaper;
  }
}

TEST(CounterExamples, SendTheSearchOnAndEarnAStep) {
  FakeEvaluator Fake(3, 1, passing({{"A", "0"}, {"AC", "01"}}));
  Fake.Space.Hints = {FakeEvaluator::states(2)[1]};
  const SearchResult Found = Fake.search();
  EXPECT_EQ(Fake.pathOf(Found), "A C");
  EXPECT_EQ(Found.CounterExamples, 1U);
}

TEST(CounterExamples, NeverCostAGivenTest) {
  FakeEvaluator Fake(3, 1, passing({{"A", "0"}, {"C", "1"}}));
  Fake.Space.Hints = {FakeEvaluator::states(2)[1]};
  const SearchResult Found = Fake.search();
  EXPECT_EQ(Fake.pathOf(Found), "A");
  EXPECT_EQ(Found.States.size(), 1U);
  EXPECT_EQ(Found.Doubts.size(), 1U);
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

TEST(Believability, RefusesManyDearEditsForOneTest) {
  FakeEvaluator Fake(4, 3, passing({{"A", "0"}, {"CD", "0"}}));
  const Pool Reached = poolOf(Fake, {"A", "CD"});
  Fake.Options.Tuning.MaxCostPerGain = Reached.versions()[2].Cost / 2;
  Selector Ranking(Fake.Context, Reached);
  EXPECT_EQ(Ranking.objectionTo(Reached.versions()[1]), "");
  EXPECT_EQ(Ranking.objectionTo(Reached.versions()[2]),
            "it takes several unusual edits to gain so few tests");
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
