// A spec's states are those that programs get to, not only the original's.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

constexpr char TwoFaults[] =
    "int width(int kind) { return kind - 3; }\n"
    "int last(int n, int i) { return i == 57 ? n + i : n - i; }\n";

Options drawAfterCheck(const Project &Here, const std::string &Rest) {
  Options Given =
      Here.withSpec("a.c", TwoFaults,
                    R"(int kind = rr_int("kind", 4, 6), n = width(kind);
RR_CHECK(n == kind + 3);)" +
                        Rest);
  Given.Edits = "-*,arithmetic-operator";
  return Given;
}

constexpr char SecondDraw[] =
    R"(int i = rr_int("i", 0, 200); RR_CHECK(last(n, i) == n - i);)";

TEST(DrawnStates, GrowWithTheRepair) {
  Project Here;
  Result Found = orDie(run(drawAfterCheck(Here, SecondDraw)));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(pathOf(Found), (std::vector<unsigned>{600, 603}));
  EXPECT_TRUE(Found.Exhaustive);
}

TEST(DrawnStates, OfAPartialPatchAreThoseThatItDraws) {
  Project Here;
  Options Given = drawAfterCheck(Here, SecondDraw);
  Given.Functions = {"width"};
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Improved);
  EXPECT_EQ(std::pair(Found.competent(), Found.States), std::pair(600U, 603U));
  EXPECT_EQ(Found.FailingState, "kind = 4, i = 57");
}

TEST(DrawnStates, LeaveOutWhatALaterAssumptionRejects) {
  Project Here;
  Result Found = orDie(run(drawAfterCheck(
      Here,
      R"(RR_ASSUME(kind != 5); int i = rr_int("i", 0, 9); RR_ASSUME(i > 0);)")));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(Found.States, 18U);
}

TEST(DrawnStates, KeepARepairFromCrashingWhereTheOriginalIsRejected) {
  Project Here;
  // With `x == 2` it passes every state, but crashes before the assumption.
  Options Given = Here.withSpec(
      "a.c", "int f(int x) { if (x > 2) __builtin_trap(); return x; }",
      R"(int x = rr_int("x", 0, 5); RR_ASSUME(f(x) != 2);)");
  Given.Edits = "-*,relational-operator";
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Stalled);
  Given.Edits += ",delete-statement";
  Result Found = orDie(run(Given));
  EXPECT_EQ(std::pair(Found.Is, Found.States),
            std::pair(Outcome::Repaired, 5U));
  EXPECT_FALSE(contains(patchedText(Found), "x == 2"));
}

TEST(DrawnStates, AreASampleOnceTheyAreTooMany) {
  Project Here;
  Options Given = drawAfterCheck(Here, R"(rr_int("i", 0, 99999);)");
  Given.Samples = 50;
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_FALSE(Found.Exhaustive);
  EXPECT_EQ(std::pair(Found.States, Found.FreshStates), std::pair(50U, 50U));
}

TEST(DrawnStates, IncludeThoseAfterASlowCall) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c", "int slow(void) { int n = 0; while (n < 200000) n++; return n; }",
      R"(slow(); RR_CHECK(rr_int("i", 0, 9) != 7);)");
  Given.Edits = "-*,shift-operator";
  Result Found = orDie(run(Given));
  EXPECT_EQ(std::pair(Found.BaseCompetent, Found.States), std::pair(9U, 10U));
}

TEST(DrawnStates, AreSharedByComparedVersions) {
  Project Here;
  Options Given = drawAfterCheck(Here, SecondDraw);
  Given.Compare = {
      Here.write("b.c", "int width(int kind) { return kind + 3; }\n"
                        "int last(int n, int i) { return i ? n - i : 0; }\n")};
  Result Found = orDie(run(Given));
  EXPECT_EQ(std::pair(Found.Versions[1].Counts.N1, Found.States),
            std::pair(600U, 603U));
}

} // namespace
} // namespace relrepair::testing
