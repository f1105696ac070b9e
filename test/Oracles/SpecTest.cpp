#include "Support/Project.h"

namespace relrepair::testing {
namespace {

Result checked(llvm::StringRef Body, llvm::StringRef Name = "a.c") {
  Project Here;
  return orDie(run(Here.withSpec(Name,
                                 Name == "a.c"
                                     ? "int main() { return 1; }"
                                     : "#include <string>\n#include <vector>\n",
                                 Body)));
}

TEST(Spec, EnumeratesDependentDraws) {
  Result Found = checked(
      R"(int n = rr_int("n", 1, 4); int k = rr_int("k", 1, n); rr_bool("b"); RR_ASSUME(k != 2);)");
  EXPECT_EQ(Found.States, 14U);
  EXPECT_TRUE(Found.Exhaustive);
}

TEST(Spec, SamplesFromJustAboveTenThousandStates) {
  EXPECT_EQ(checked(R"(rr_int("a", 1, 100); rr_int("b", 1, 100);)").States,
            10000U);
  Result Found = checked(R"(rr_int("a", 0, 10000);)");
  EXPECT_FALSE(Found.Exhaustive);
  EXPECT_GT(Found.FreshStates, 0U);
}

TEST(Spec, SamplesTheBoundaries) {
  for (const char *Value :
       {"-9223372036854775807LL - 1", "9223372036854775807LL", "0", "-1"})
    EXPECT_EQ(
        checked(
            std::string(
                R"(RR_CHECK(rr_int("a", -9223372036854775807LL - 1, 9223372036854775807LL) != )") +
            Value + ");")
            .Is,
        Outcome::Stalled)
        << Value;
}

TEST(Spec, ShowsASmallestFailingStateByName) {
  Result Found =
      checked(R"(int v[3]; char s[3]; double r = rr_real("r", 0.5, 0.5);
size_t n = rr_ints("v", v, 0, 3, -2, 2); size_t m = rr_string("s", s, 0, 2, "\"b");
RR_CHECK(n < 2 || m < 1);)");
  EXPECT_EQ(Found.FailingState, R"(r = 0.5, v = {0, 0}, s = "\"")");
  EXPECT_EQ(Found.Failure.Where.Line, 5U);
}

TEST(Spec, DrawsVectorsAndStrings) {
  Result Found = checked(
      R"(std::vector<long> v; std::string s; rr_ints("v", v, 1, 2, 7, 8); rr_string("s", s, 0, 2, "xy");
RR_CHECK(v != std::vector<long>{8, 7} || s != "yx");)",
      "a.cpp");
  EXPECT_EQ(Found.States, 6U * 7);
  EXPECT_EQ(Found.FailingState, R"(v = {8, 7}, s = "yx")");
}

TEST(Spec, CannotBeEscapedThroughAnAssumption) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c", "int f(int x) { return x + 20; }",
      R"(int y = f(rr_int("x", 1, 9)); RR_ASSUME(y > 0); RR_CHECK(y == 1000);)");
  Given.Edits = "-*,arithmetic-operator";
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Stalled);
}

TEST(Spec, FindsTheDrawsThatTheBaseNeverReached) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c", "int f(int x) { return x - 2; }",
      R"(RR_CHECK(f(2) == 4); int x = rr_int("x", 2, 6); RR_CHECK(f(x) == x + 2);)");
  Result Found = orDie(run(Given));
  EXPECT_TRUE(contains(patchedText(Found), "x + 2"));
  EXPECT_GE(Found.States + Found.FreshStates, 5U);
}

TEST(Spec, RefutesAPatchThatFitsOnlyTheSample) {
  // The one sampled state is x = 2, where x * 2 and x + 2 agree.
  Project Here;
  Options Given = Here.withSpec(
      "a.c", "int f(int x) { return x - 2; }",
      R"(int x = rr_int("x", 2, 99999); RR_CHECK(f(x) == x * 2);)");
  Given.Samples = 1;
  Given.Edits = "-*,arithmetic-operator";
  Result Found = orDie(run(Given));
  EXPECT_TRUE(contains(patchedText(Found), "x * 2"));
  EXPECT_EQ(Found.States, 2U);
}

} // namespace
} // namespace relrepair::testing
