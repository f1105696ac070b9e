#include "relrepair/Search/Scheduler.h"
#include "Support/FakeEvaluator.h"
#include "gtest/gtest.h"
#include <set>

namespace relrepair::testing {
namespace {

using Names = std::set<std::string>;

/// The programs in the pool once the scheduler has nothing left to try.
Names exhaust(FakeEvaluator &Fake, std::optional<float> Bound = std::nullopt) {
  Pool Reached(Fake.version(""), Fake.Options.MaxSteps);
  std::unique_ptr<Scheduler> Tasks = Scheduler::create(Fake.Context, Reached);
  while (Tasks->advance(Bound)) {
  }
  Names Found;
  for (const Version &Pooled : llvm::drop_begin(Reached.versions()))
    Found.insert(Fake.capitalsOf(Pooled.Changes));
  return Found;
}

TEST(Scheduler, PoolsOnlyWhatGainsAndLosesNothing) {
  // B passes more states than the original, but loses one.
  FakeEvaluator Fake(
      3, 5, passing({{"", "0"}, {"A", "0"}, {"B", "1234"}, {"C", "01"}}));
  EXPECT_EQ(exhaust(Fake), Names{"C"});
}

TEST(Scheduler, GoesOnFromEachGainWithinTheLimitOnSteps) {
  const Behaviour Chain = passing({{"C", "0"}, {"AC", "01"}, {"ABC", "012"}});
  FakeEvaluator Free(3, 3, Chain);
  EXPECT_EQ(exhaust(Free), (Names{"C", "AC", "ABC"}));
  FakeEvaluator Limited(3, 3, Chain);
  Limited.Options.MaxSteps = 2;
  Limited.Options.MaxMultiplicity = 1;
  EXPECT_EQ(exhaust(Limited), (Names{"C", "AC"}));
}

TEST(Scheduler, ReplacesAnAccidentalGainAndTheEditThatMakesUpForIt) {
  // A gains only after D, and B gains only without D.
  const Behaviour Detour = passing({{"", "0"},
                                    {"D", "01"},
                                    {"AD", "012"},
                                    {"ADE", "0123"},
                                    {"A", "0"},
                                    {"AB", "0123"}});
  for (bool Revises : {false, true}) {
    FakeEvaluator Fake(5, 4, Detour);
    Fake.Options.MaxMultiplicity = 1;
    Fake.Options.Tuning.MaxRevised = Revises ? 1 : 0;
    EXPECT_EQ(exhaust(Fake).contains("AB"), Revises);
  }
}

TEST(Scheduler, TriesCheapEditsFirst) {
  FakeEvaluator Fake(4, 1, passing({}));
  Fake.Options.Tuning.MaxSlice = 1;
  Fake.Options.MaxMultiplicity = 1;
  exhaust(Fake);
  EXPECT_EQ(Fake.Screened, (std::vector<std::string>{"", "A", "B", "C", "D"}));
  EXPECT_EQ(Fake.Tried.Programs.size(), 4U);
}

TEST(Scheduler, FindsAPairOfWhichNeitherGains) {
  FakeEvaluator Fake(4, 1, passing({{"BD", "0"}}));
  EXPECT_EQ(exhaust(Fake), Names{"BD"});
}

TEST(Scheduler, FollowsNearMissesToThreeEdits) {
  FakeEvaluator Fake(5, 1, [](llvm::StringRef Capitals, StateId) {
    bool OnTheWay = llvm::StringRef("ACE").starts_with(Capitals);
    return Observation{
        .Outcome = Capitals == "ACE" ? Verdict::Pass : Verdict::Fail,
        .Closeness = OnTheWay ? static_cast<float>(Capitals.size()) / 3 : 0};
  });
  EXPECT_EQ(exhaust(Fake), Names{"ACE"});
}

TEST(Scheduler, RetriesASlowCandidateWithMoreSteps) {
  FakeEvaluator Fake(2, 1, [](llvm::StringRef Capitals, StateId) {
    return Capitals == "B"
               ? Observation{.Outcome = Verdict::Pass, .Steps = 500 * MinBudget}
               : Observation{Verdict::Fail};
  });
  EXPECT_EQ(exhaust(Fake), Names{"B"});
}

TEST(Scheduler, PostponesWhatCostsMoreThanTheBoundUntilResumed) {
  FakeEvaluator Fake(4, 2, passing({{"A", "0"}, {"D", "1"}}));
  Pool Reached(Fake.version(""), Fake.Options.MaxSteps);
  std::unique_ptr<Scheduler> Tasks = Scheduler::create(Fake.Context, Reached);
  while (Tasks->advance(2)) {
  }
  EXPECT_FALSE(llvm::is_contained(Fake.Screened, "D"));
  ASSERT_TRUE(Tasks->hasPostponed());
  Tasks->resume();
  while (Tasks->advance(std::nullopt)) {
  }
  EXPECT_EQ(Reached.versions().size(), 3U);
}

TEST(Scheduler, KeepsThePenaltyForLuckInLaterSteps) {
  FakeEvaluator Fake(2, 2, [](llvm::StringRef Capitals, StateId Id) {
    Observation Seen = passing({{"A", "0"}, {"AB", "01"}})(Capitals, Id);
    Seen.Tolerated = Id == 0;
    return Seen;
  });
  Fake.Options.MaxMultiplicity = 1;
  Pool Reached(Fake.version(""), Fake.Options.MaxSteps);
  for (auto Tasks = Scheduler::create(Fake.Context, Reached);
       Tasks->advance(std::nullopt);) {
  }
  EXPECT_FLOAT_EQ(Reached.versions().back().Cost,
                  3 + weightOf(Feature::GainsDespiteUndefinedBehaviour));
}

TEST(Scheduler, ExploresEveryMoreCorrectProgramOnce) {
  FakeEvaluator Fake(2, 2, passing({{"A", "0"}, {"B", "1"}, {"AB", "01"}}));
  Fake.Options.MaxMultiplicity = 1;
  Pool Reached(Fake.version(""), Fake.Options.MaxSteps);
  bool TimedOut = false;
  std::vector<ExploredProgram> Programs =
      exploreAll(Fake.Context, Reached, TimedOut);
  ASSERT_EQ(Programs.size(), 4U);
  EXPECT_EQ(Programs[0].MoreCorrect, (std::vector<unsigned>{1, 2}));
  EXPECT_EQ(Programs[1].MoreCorrect, Programs[2].MoreCorrect);
}

} // namespace
} // namespace relrepair::testing
