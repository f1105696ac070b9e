// Claims must hold in the user's own build too.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

std::string warningsOf(const Result &Found) {
  std::string Text;
  for (const Finding &Warning : Found.Warnings)
    Text += std::to_string(Warning.Where.Line) + ": " + Warning.Message + "\n";
  return Text;
}

/// GCC evaluates these arguments from right to left, and Clang the other way.
Options orderDependent(const Project &Here, const std::string &Formula) {
  Options Given = Here.withTests(
      "a.c",
      "#include <stdio.h>\nint next(void) { int v; scanf(\"%d\", &v); return "
      "v; }\n"
      "int f(int a, int b) { return " +
          Formula +
          "; }\n"
          "int main(void) { printf(\"%d\", f(next(), next())); }\n",
      {{"10 3", "7"}, {"20 5", "15"}});
  Given.Edits = "-*,arithmetic-operator";
  Given.Compiler = "gcc";
  return Given;
}

TEST(UserCompiler, RefutesAPatchThatOnlyClangPasses) {
  Project Here;
  Options Given = orderDependent(Here, "a + b");
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Stalled);
  EXPECT_TRUE(contains(warningsOf(Found), "test 0 then fails with gcc"));
  EXPECT_TRUE(contains(warningsOf(Found), "4: the compilers may differ here"));
  Given.Compiler = "none";
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Repaired);
}

TEST(UserCompiler, DecidesWhetherAProgramIsCorrectAlready) {
  Project Here;
  Result Found = orDie(run(orderDependent(Here, "a - b")));
  EXPECT_EQ(Found.Is, Outcome::Stalled);
  EXPECT_TRUE(contains(Found.Failure.Message,
                       "with gcc only, expected \"7\", got \"-7\""));
  Found = orDie(run(orderDependent(Here, "b - a")));
  EXPECT_TRUE(contains(warningsOf(Found), "test 0 passes with gcc"));
}

TEST(UserCompiler, ShowsALossInAComparison) {
  Project Here;
  Options Given = orderDependent(Here, "a - b");
  Given.Compare = {Here.write("b.c", Here.read("a.c"))};
  orderDependent(Here, "b - a");
  EXPECT_EQ(orDie(run(Given)).Versions[1].Counts.Lost, 2U);
}

TEST(UserCompiler, ThatCannotBuildTheOriginalIsAnErrorOnlyIfNamed) {
  Project Here;
  Options Given = Here.withTests(
      "a.c", "#ifndef __clang__\n#error only Clang\n#endif\nint main() {}\n",
      {{"", ""}});
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::AlreadyCorrect);
  EXPECT_TRUE(Found.ConfirmedBy.empty());
  EXPECT_TRUE(contains(warningsOf(Found), "not confirmed with cc"));
  Given.Compiler = "gcc";
  EXPECT_TRUE(contains(errorOf(run(Given)), "'gcc' cannot build the program"));
}

TEST(UndefinedBehaviour, ThatTheOriginalSurvivesIsMendedBesideTheFault) {
  for (const auto &[Body, Mended] :
       Cases{{"int *p = malloc(4);\nfor (int i = 0; i < 4; i++)\n  p[i] = i;\n",
              "malloc(4 * sizeof(int))"},
             {"static int a[4], pad[9];\nfor (int i = 0; i <= 4; i++)\n  a[i] "
              "= 0;\n",
              "i < 4"}}) {
    Project Here;
    Result Found = orDie(run(Here.withSpec(
        "a.c",
        "#include <stdlib.h>\nint f(int x) {\n" + Body + "return x - 2;\n}\n",
        R"(int x = rr_int("x", 4, 7); RR_CHECK(f(x) == x / 2);)")));
    EXPECT_EQ(Found.Is, Outcome::Repaired);
    EXPECT_TRUE(contains(patchedText(Found), Mended));
    EXPECT_TRUE(Found.Tolerated.empty());
    EXPECT_TRUE(contains(warningsOf(Found), "5: undefined behaviour"));
  }
}

TEST(PartialPatch, ThatPrintsOneAnswerIsWithheld) {
  Project Here;
  Options Given = Here.withTests(
      "a.c",
      "#include <stdio.h>\nint main() { int a; scanf(\"%d\", &a);\n"
      "if (a > 9) puts(\"flat\"); else printf(\"%d\\n\", a); }\n",
      {{"1", "flat"}, {"2", "acute"}, {"3", "flat"}});
  Given.Edits = "-*,relational-operator";
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Stalled);
  EXPECT_EQ(Found.Withheld, "it prints the same answer for every test");
}

TEST(OutsidePatch, IsACandidateLikeAnyOther) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c", "int f(int x) { return x; }",
      R"(int x = rr_int("x", 0, 9); RR_CHECK(f(x) == x * x + 77);)");
  Given.Edits = "-*,shift-operator";
  Given.Patches = {{Change{"outside", {{0, {22, 23}, "x * x + 77"}}}}};
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(Found.changes()[0].Kind, "outside");
}

} // namespace
} // namespace relrepair::testing
