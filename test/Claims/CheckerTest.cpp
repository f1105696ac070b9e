// The checker must accept a true report, and refute each falsified one.
#include "Claims/Checker.h"
#include "gtest/gtest.h"

namespace relrepair::testing::claims {
namespace {

/// The first draw has three values. The patch gets to the second draw on all of
/// them, where the original does only for x = 0. That makes 6 states.
constexpr const char *Spec = R"(#include <relrepair/spec.h>
RR_SPEC(only) {
  int x = rr_int("x", 0, 2);
  RR_CHECK(f(x) == 5 + x);
  int y = rr_int("y", 0, 1);
  RR_CHECK(g(y) == 0);
}
)";
constexpr const char *Original = "int f(int x) { return 5 - x; }\n"
                                 "int g(int y) { return y; }\n";
constexpr const char *Diff = R"(--- a/prog.c
+++ b/prog.c
@@ -1,2 +1,2 @@
-int f(int x) { return 5 - x; }
+int f(int x) { return 5 + x; }
 int g(int y) { return y; }
)";
constexpr const char *TrueReport = R"({
  "outcome": "improved", "states": {"total": 6, "exhaustive": true},
  "base": {"competent": 1}, "fault_depth_at_most": null,
  "steps": [{"n0": 1, "n1": 2, "n2": 3, "gained_state": "x = 1, y = 0",
             "edits": [{"line": 1, "column": 25, "kind": "arithmetic-operator",
                        "before": "-", "after": "+"}]}],
  "failing": {"state": "x = 0, y = 1"}, "runners_up": [], "comparisons": []})";

class ClaimChecker : public ::testing::Test {
protected:
  ClaimChecker() {
    Subject.Folder.write("spec.h", Spec);
    Subject.Folder.write(Subject.File, Original);
  }

  /// All that the checker finds wrong, with a line for each problem.
  std::string problems() {
    CheckResult Result = checkClaims(Subject, Tool, Report, Truth);
    std::string Lines;
    for (const auto &List : {Result.FalseClaims, Result.Disagreements})
      for (const std::string &Problem : List)
        Lines += Problem + "\n";
    return Lines;
  }

  Case Subject{.Original = Original,
               .MaxSteps = 1,
               .MaxMultiplicity = 1,
               .Families = {"arithmetic-operator"}};
  Finished Tool{2, Diff, ""};
  ClaimedReport Report = orDie(parseReport(TrueReport));
  Harness Support;
  BruteForce Truth{Subject, Support, BuildMode::Plain};
};

TEST_F(ClaimChecker, RefutesTheSpaceOfTheOriginalAlone) {
  EXPECT_EQ(problems(), "");
  Report.Total = 4;
  Report.Steps[0].Counts.BothFail = 1;
  EXPECT_EQ(problems(), "states.total is 4, but brute force gives 6\n"
                        "step 1: n2 is 1, but brute force gives 3\n");
}

TEST_F(ClaimChecker, RefutesAFalseRepair) {
  Tool.Status = 0;
  Report.Outcome = "repaired";
  Report.FaultDepth = 1;
  Report.Steps[0].Counts = {.BothPass = 1, .Gained = 5};
  EXPECT_TRUE(problems().starts_with("the final program is called correct, but "
                                     "fails 3, such as x = 0, y = 1\n"))
      << problems();
}

TEST_F(ClaimChecker, RefutesAPatchThatLosesAState) {
  Tool.Out = replaceAll(Diff, "5 + x", "5 * x");
  EXPECT_TRUE(problems().starts_with("the diff is not the edits of the steps\n"
                                     "the patch loses x = 0\n"))
      << problems();
}

TEST_F(ClaimChecker, RefutesWrongExamplesAndRunnersUp) {
  std::swap(Report.Steps[0].GainedState, Report.Failing->State);
  Report.RunnersUp.push_back({});
  EXPECT_EQ(problems(),
            "runner-up 1 is called correct, but fails 3, such as x = 0, y = 1\n"
            "step 1 does not gain x = 0, y = 1\n"
            "the final program does not fail x = 1, y = 0\n");
}

TEST(ClaimedSpaces, CountTheLongestSequencesThatAreNotRejected) {
  using enum RunVerdict;
  const Behavior Old{{"1,", {Failed}},
                     {"10,", {Failed}},
                     {"2,0,", {Passed}},
                     {"2,1,", {Failed}}};
  const Behavior New{{"1,0,", {Passed}},
                     {"1,1,", {Rejected}},
                     {"1,2,", {Failed}},
                     {"10,", {Failed}},
                     {"2,", {Failed}}};
  const StateSet Space = commonSpace({&Old, &New});
  EXPECT_EQ(Space, (StateSet{"1,0,", "1,2,", "10,", "2,0,", "2,1,"}));
  EXPECT_EQ(lostRuns(Old, New), StateSet{"2,"});
  const PairCounts Counts = countPair(Old, New, Space);
  EXPECT_EQ(Counts.BothFail, 3);
  EXPECT_EQ(Counts.verdict(), "incomparable");
}

} // namespace
} // namespace relrepair::testing::claims
