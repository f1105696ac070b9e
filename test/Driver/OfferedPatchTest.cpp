// Patches from outside, judged hunk by hunk, and the gates on a change.
#include "Support/Project.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

namespace relrepair::testing {
namespace {

constexpr char Clamp[] = R"(int clamp(int x) {
  int low = 0;
  int high = 9;
  if (x < low)
    return high;
  if (x > high)
    return low;
  return x;
}
)";
constexpr char ClampSpec[] =
    "int x = rr_int(\"x\", -5, 15); RR_CHECK(clamp(x) == (x < 0 ? 0 : x > 9 ? "
    "9 : x));";

std::string hunkOf(unsigned Line, llvm::StringRef Old, llvm::StringRef New) {
  return "@@ -" + llvm::utostr(Line) + " +" + llvm::utostr(Line) + " @@\n-" +
         Old.str() + "\n+" + replaceAll(New, "\n", "\n+") + "\n";
}

std::string diffOf(llvm::StringRef File, const Words &Hunks) {
  return "--- a/" + File.str() + "\n+++ b/" + File.str() + "\n" +
         llvm::join(Hunks, "");
}

class OfferedPatch : public ::testing::Test {
protected:
  void SetUp() override { Here.withSpec("a.c", Clamp, ClampSpec); }

  Finished review(const Words &Hunks, Words More = {"--edits=-*"}) const {
    Here.write("p.diff", diffOf("a.c", Hunks));
    More.insert(More.end(),
                {"--patch=p.diff", "--spec=spec.h", "--json=r.json"});
    return Here.repair(More);
  }

  ::testing::AssertionResult hasVerdicts(const Words &Verdicts) const {
    Words Objects;
    for (const std::string &Verdict : Verdicts)
      Objects.push_back(R"({"verdict": ")" + Verdict + "\"}");
    return hasFields(Here.read("r.json"),
                     "{\"hunks\": [" + llvm::join(Objects, ",") + "]}");
  }

  Project Here;
  const std::string MendsLow = hunkOf(5, "    return high;", "    return low;");
  const std::string MendsHigh =
      hunkOf(7, "    return low;", "    return high;");
  const std::string Harms = hunkOf(8, "  return x;", "  return x | 1;");
};

TEST_F(OfferedPatch, KeepsOnlyTheHunksThatGain) {
  const Finished Done =
      review({hunkOf(2, "  int low = 0;", "  const int low = 0; // Inclusive."),
              MendsLow, MendsHigh, Harms},
             {"--edits=-*", "--html=r.html", "--sarif=r.sarif"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(hasVerdicts({"neutral", "gains", "gains", "loses"}));
  EXPECT_FALSE(contains(Done.Out, "+  const"));
  EXPECT_FALSE(contains(Done.Out, "| 1"));
  for (const std::string &Report :
       {Done.Err, Here.read("r.html"), Here.read("r.sarif")})
    EXPECT_TRUE(contains(Report, "it loses x = "));
}

TEST_F(OfferedPatch, KeepsHunksThatBuildOnlyTogether) {
  const Finished Done = review(
      {hunkOf(1, "int clamp(int x) {", "enum { Top = 9 };\nint clamp(int x) {"),
       hunkOf(4, "  if (x < low)", "  if (x < lowest)"),
       hunkOf(7, "    return low;", "    return Top;")});
  EXPECT_EQ(Done.Status, 2) << Done.Err;
  EXPECT_TRUE(hasVerdicts({"gains", "loses", "gains"}));
  EXPECT_TRUE(contains(Done.Err, "it does not build"));
}

TEST_F(OfferedPatch, KeepsHunksThatGainOnlyTogether) {
  const Finished Done =
      review({hunkOf(4, "  if (x < low)", "  if (x > high)"),
              hunkOf(6, "  if (x > high)", "  if (x < low)"), Harms});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(hasVerdicts({"gains", "gains", "loses"}));
}

TEST_F(OfferedPatch, MayCloseTheBlockThatItStartsIn) {
  Here.write("a.c", "int clamp(int x) {\n  if (x < 0) {\n    x = 0;\n  }\n"
                    "  return x;\n}\n");
  const Finished Done = review(
      {hunkOf(3, "    x = 0;", "    x = 0;\n  }\n  if (x > 9) {\n    x = 9;")});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(hasVerdicts({"gains"}));
}

TEST_F(OfferedPatch, IsCompletedByTheToolsEdits) {
  const Words Close{MendsLow,
                    hunkOf(7, "    return low;", "    return high + 1;")};
  EXPECT_EQ(review(Close).Status, 2);
  const Finished Done = review(Close, {"--edits=-*,term"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
}

TEST_F(OfferedPatch, CombinesTheSoundPartsOfRivals) {
  Here.write("q.diff", diffOf("a.c", {MendsHigh, Harms}));
  const Finished Done = review({MendsLow}, {"--edits=-*", "--patch=q.diff"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(
      hasFields(Here.read("r.json"),
                R"({"rivals": [{"patch": "p.diff"}, {"patch": "q.diff"}]})"));
}

TEST_F(OfferedPatch, CanBeProved) {
  EXPECT_EQ(review({MendsLow, MendsHigh}, {"--edits=-*", "--prove"}).Status, 0);
  EXPECT_TRUE(
      hasFields(Here.read("r.json"), R"({"proof": {"verdict": "proved"}})"));
}

TEST_F(OfferedPatch, CannotChangeTheOracle) {
  Here.withTests("b.c", "#include <stdio.h>\nint main() { puts(\"no\"); }\n",
                 {});
  Here.write("tests/t.in", "");
  Here.write("tests/t.out", "yes\n");
  const Finished Done = Here.execute(
      {"clang-relrepair", "b.c", "--tests=tests", "--edits=-*", "--patch=-"},
      diffOf("tests/t.out", {hunkOf(1, "yes", "no")}));
  EXPECT_EQ(Done.Status, 3);
  EXPECT_TRUE(contains(Done.Err, "it changes the tests"));
  EXPECT_EQ(Here.read("tests/t.out"), "yes\n");
}

TEST_F(OfferedPatch, IsRefusedWithTheCause) {
  EXPECT_TRUE(contains(review({MendsLow, hunkOf(7, "  gone;", "")}).Err,
                       "hunk 2 of 'b/a.c', at line 7, does not apply"));
  for (const auto &[Diff, Cause] :
       {std::pair(diffOf("../other.c", {MendsLow}), "is outside the project"),
        std::pair(std::string(5 << 20, '\n'), "larger than")}) {
    Here.write("q.diff", Diff);
    const Finished Done = Here.repair({"--patch=q.diff", "--spec=spec.h"});
    EXPECT_EQ(Done.Status, 1);
    EXPECT_TRUE(contains(Done.Err, Cause));
  }
}

TEST(OfferedPatchInAProject, IsJudgedByTheTestCommands) {
  Project Here;
  Here.copyInput("ledger");
  ASSERT_EQ(Here.execute({"bear", "--", "make"}).Status, 0);
  Here.write("new.c", replaceAll(Here.read("balance.c"), "i = 1", "i = 0"));
  Here.write("p.diff",
             replaceAll(Here.execute({"diff", "-u", "balance.c", "new.c"}).Out,
                        "new.c", "balance.c"));
  const Finished Done = Here.repair({"--patch=p.diff", "--build-command=make",
                                     "--test-command=./check empty",
                                     "--test-command=./check balance"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(contains(Done.Err, "it gains test ./check balance"));
}

class Gate : public OfferedPatch {
protected:
  const std::string Integrations = RELREPAIR_DOCS "/../tools/integrations";

  /// Runs \p Script with the tool in the PATH and with an author for commits.
  Finished shell(const std::string &Script) const {
    return Here.execute({"sh", "-ec", "PATH=$1:$PATH; " + Script, "sh",
                         llvm::sys::path::parent_path(RELREPAIR_TOOL).str(),
                         Integrations});
  }
  void SetUp() override {
    OfferedPatch::SetUp();
    Here.write(".clang-relrepair", "spec: spec.h\n");
    ASSERT_EQ(shell("git init -q; git config user.name test; "
                    "git config user.email test@example.invalid; "
                    "mkdir -p .git/hooks; cp \"$2/git/pre-commit\" .git/hooks; "
                    "git add .; git commit -qm first")
                  .Status,
              0);
  }
};

TEST_F(Gate, HookRefusesOnlyACommitThatLosesAState) {
  Here.write("a.c", replaceAll(Clamp, "return x", "return x | 1"));
  const Finished Refused = shell("git commit -qam worse");
  EXPECT_NE(Refused.Status, 0);
  EXPECT_TRUE(contains(Refused.Err, "it loses x = "));
  Here.write("a.c", replaceAll(Clamp, "return high", "return low"));
  EXPECT_EQ(shell("git commit -qam better").Status, 0);
  EXPECT_EQ(shell("echo notes >README; git add .; git commit -qm notes").Status,
            0);
}

TEST_F(Gate, WorkflowFetchesTheRevisionThatAShallowCloneLacks) {
  Here.write("a.c", replaceAll(Clamp, "return x", "return x | 1"));
  std::string Script = "git commit -nqam worse; BASE=$(git rev-parse HEAD~); "
                       "git clone -q --depth=1 \"file://$PWD\" copy; cd copy";
  const std::string Workflow =
      readFile(Integrations + "/github/relrepair-gate.yml");
  for (llvm::StringRef Line : llvm::split(Workflow, '\n'))
    if (Line.contains("run: ") && !Line.contains("cmake"))
      Script += "; " + Line.split("run: ").second.str();
  const Finished Done = shell(Script);
  EXPECT_EQ(Done.Status, 4) << Done.Err;
}

} // namespace
} // namespace relrepair::testing
