#include "relrepair/Search/Confirmer.h"
#include "Support/FakeEvaluator.h"
#include "gtest/gtest.h"

namespace relrepair::testing {
namespace {

Confirmer confirmerOf(FakeEvaluator &Fake) {
  Baseline Original =
      measureOriginal(Fake, Fake.Space.States, Fake.Options.Tuning).value();
  Original.Program.Catalog = Fake.version("").Catalog;
  return {Fake.Context, Fake.Space.States, Original};
}

/// The confirmed steps to that program, or "refuted".
std::string confirm(FakeEvaluator &Fake, llvm::StringRef Capitals) {
  std::optional<Confirmation> Found =
      confirmerOf(Fake).confirm(Fake.version(Capitals), {});
  return Found ? Fake.pathOf(*Found) : "refuted";
}

TEST(Confirmer, DropsIdleEditsAndCutsTheSmallestSteps) {
  FakeEvaluator Fake(4, 2,
                     passing({{"D", "0"}, {"ABD", "01"}, {"ABCD", "01"}}));
  EXPECT_EQ(confirm(Fake, "ABCD"), "D AB");
  Fake.Options.MaxMultiplicity = 1;
  EXPECT_EQ(confirm(Fake, "ABCD"), "refuted");
}

TEST(Confirmer, RefutesAStepWithAPartThatGainsOtherStates) {
  FakeEvaluator Fake(2, 3, passing({{"A", "2"}, {"AB", "01"}}));
  EXPECT_EQ(confirm(Fake, "AB"), "refuted");
  EXPECT_EQ(confirm(Fake, "A"), "A");
}

TEST(Confirmer, RefutesAPatchThatAnyBuildFails) {
  for (Rigor Level : {Rigor::Rebuilt, Rigor::Sanitized, Rigor::Native}) {
    FakeEvaluator Fake(1, 2, passing({{"", "0"}, {"A", "01"}}));
    EXPECT_EQ(confirm(Fake, "A"), "A");
    Fake.InChecks[Level] = passing({{"", "0"}, {"A", "1"}});
    EXPECT_EQ(confirm(Fake, "A"), "refuted");
  }
}

TEST(Confirmer, RefutesALossThatOnlyTheUsersCompilerShows) {
  FakeEvaluator Fake(1, 2, passing({{"A", "0"}}));
  Fake.InChecks[Rigor::Native] = passing({{"", "1"}, {"A", "0"}});
  EXPECT_EQ(confirm(Fake, "A"), "refuted");
}

TEST(Confirmer, LetsTheProjectsRunnerWin) {
  FakeEvaluator Fake(1, 1, passing({{"A", "0"}}));
  Fake.OtherTests = {{"", {{"other", true}}}, {"A", {{"other", false}}}};
  EXPECT_EQ(confirm(Fake, "A"), "refuted");
  // The test vanishes, or a failure appears that the original did not have.
  Fake.OtherTests = {{"", {{"other", true}}}};
  EXPECT_EQ(confirm(Fake, "A"), "refuted");
  Fake.OtherTests = {{"A", {{"other", false}}}};
  EXPECT_EQ(confirm(Fake, "A"), "refuted");
  Fake.OtherTests = {{"", {{"other", false}}}, {"A", {{"other", false}}}};
  EXPECT_EQ(confirmerOf(Fake).confirm(Fake.version("A"), {})->FailingTest,
            "other");
}

/// The original hangs on all but two of 200 states, and passes state 101
/// slowly.
Observation slowAmongHangs(llvm::StringRef Capitals, StateId Id) {
  if (!Capitals.empty())
    return {Id == 0 || (Id == 101 && Capitals == "B") ? Verdict::Pass
                                                      : Verdict::Fail};
  if (Id == 0)
    return {Verdict::Fail};
  return {.Outcome = Verdict::Pass, .Steps = Id == 101 ? 1000000 : UINT64_MAX};
}

TEST(Confirmer, FindsALostStateThatTheScoutsMissed) {
  FakeEvaluator Fake(2, 200, slowAmongHangs);
  ASSERT_TRUE(
      measureOriginal(Fake, Fake.Space.States, {})->Program.Competent.none());
  Confirmer Checks = confirmerOf(Fake);
  EXPECT_FALSE(Checks.confirm(Fake.version("A"), {}));
  std::optional<Confirmation> Found = Checks.confirm(Fake.version("B"), {});
  ASSERT_TRUE(Found);
  EXPECT_EQ(Found->Base.count(), 1U);
  EXPECT_EQ(Found->GivenUp, 198U);
}

TEST(Confirmer, FindsALostStateThatWasOnlyGuessedToHang) {
  FakeEvaluator Fake(1, 2, [](llvm::StringRef Capitals, StateId Id) {
    return Observation{.Outcome = Capitals == "A" && Id == 0 ? Verdict::Pass
                                                             : Verdict::Fail,
                       .RanAway = Capitals.empty() && Id == 1};
  });
  Fake.InChecks[Rigor::Rebuilt] = passing({{"", "1"}, {"A", "0"}});
  EXPECT_EQ(confirm(Fake, "A"), "refuted");
}

TEST(Confirmer, ChecksAProgramThatSeemsCorrectAlready) {
  for (Rigor Level : {Rigor::Sanitized, Rigor::Native}) {
    FakeEvaluator Fake(1, 2, passing({{"", "01"}}));
    EXPECT_TRUE(confirmerOf(Fake).confirmOriginal({})->Base.all());
    Fake.InChecks[Level] = passing({{"", "1"}});
    EXPECT_EQ(confirmerOf(Fake).confirmOriginal({})->Base.count(), 1U);
  }
}

TEST(Confirmer, MendsToleratedUndefinedBehaviourOrNamesIt) {
  FakeEvaluator Fake(3, 2, [](llvm::StringRef Capitals, StateId Id) {
    return Observation{.Outcome = Id == 0 || Capitals.contains('A')
                                      ? Verdict::Pass
                                      : Verdict::Fail,
                       .Tolerated = !Capitals.contains('C')};
  });
  Confirmation Found = confirmerOf(Fake).confirm(Fake.version("A"), {}).value();
  EXPECT_EQ(Fake.pathOf(Found), "C A");
  EXPECT_EQ(Found.Base.count(), 0U);
  EXPECT_EQ(std::pair(Found.Mended.size(), Found.Tolerated.size()),
            std::pair(1UL, 0UL));
  Fake.Options.MaxSteps = 1;
  Found = confirmerOf(Fake).confirm(Fake.version("A"), {}).value();
  EXPECT_EQ(Fake.pathOf(Found), "A");
  EXPECT_EQ(Found.Base.count(), 1U);
  EXPECT_EQ(std::pair(Found.Mended.size(), Found.Tolerated.size()),
            std::pair(0UL, 1UL));
}

} // namespace
} // namespace relrepair::testing
