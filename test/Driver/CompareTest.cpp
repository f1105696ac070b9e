// Tests the comparison of versions, with each other and with a git revision.
#include "Support/Project.h"
#include "relrepair/Workspace/Git.h"

namespace relrepair::testing {
namespace {

void commit(const Project &Here) {
  for (const Words &Command : {Words{"git", "init"},
                               {"git", "add", "."},
                               {"git", "-c", "user.name=test", "-c",
                                "user.email=", "commit", "-m", "Start"}})
    ASSERT_EQ(Here.execute(Command).Status, 0);
}

TEST(Compare, PutsNineteenTimesAboveThirteenTimes) {
  Project Here;
  Here.copyInput("scale");
  Finished Done = Here.repair(
      {"13x.c", "--compare=19x.c", "--spec=spec.h", "--json=r.json"});
  EXPECT_EQ(std::tie(Done.Status, Done.Out), std::tuple(0, ""));
  EXPECT_TRUE(hasFields(Here.read("r.json"),
                        R"({"outcome": "compared", "base": {"competent": 4},
      "comparisons": [{"file": "19x.c", "verdict": "strictly-more-correct",
                       "n0": 4, "n1": 2, "n2": 4, "lost": 0}]})"));
  Done = Here.repair({"19x.c", "--compare=13x.c", "--spec=spec.h"});
  EXPECT_EQ(Done.Status, 4);
  EXPECT_TRUE(contains(Done.Err, "13x.c is less-correct than 19x.c"));
  EXPECT_TRUE(contains(Done.Err, "it loses x = 5"));
}

TEST(Compare, GivesThePapersLattice) {
  Project Here;
  Here.copyInput("lattice");
  Words Arguments{"p0.c", "--spec=spec.h", "--json=r.json"};
  for (int Index = 1; Index < 10; ++Index)
    Arguments.push_back("--compare=p" + std::to_string(Index) + ".c");
  Finished Done = Here.repair(Arguments);
  EXPECT_EQ(Done.Status, 0);
  EXPECT_TRUE(contains(
      Done.Err, "  p0.c (0)\n"
                "  p1.c (1) > p0.c (0)\n"
                "  p2.c (1) > p0.c (0)\n"
                "  p3.c (1) > p0.c (0)\n"
                "  p4.c (2) > p1.c (1); p2.c (1)\n"
                "  p5.c (2) > p2.c (1); p3.c (1)\n"
                "  p6.c (2) > p1.c (1); p3.c (1)\n"
                "  p7.c, p8.c, p9.c (3) > p4.c (2); p5.c (2); p6.c (2)\n"));
}

TEST(Compare, CountsSetsAndNotPasses) {
  Project Here;
  Here.withSpec("old.c", "int f(int x) { return x < 3; }",
                "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x));");
  Here.write("new.cpp", "bool f(int x) { return x != 1; }");
  Finished Done = Here.repair({"old.c", "--compare=new.cpp", "--spec=spec.h"});
  EXPECT_EQ(Done.Status, 4);
  EXPECT_TRUE(contains(Done.Err,
                       "new.cpp is incomparable with old.c: it gains 7 states "
                       "and loses 1 state (both pass 2, both fail 0)"));
  EXPECT_TRUE(contains(Done.Err, "it loses x = 1"));
}

TEST(Compare, IgnoresWhatTheSpecDoesNotMentionButNotUndefinedBehaviour) {
  Project Here;
  Here.withSpec("old.c", "int other; int f(int x) { other = 1; return x; }",
                "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x) == x);");
  Here.write(
      "same.c",
      "int other, puts(); int f(int x) { other = puts(\"noise\"); return x; }");
  Here.write("overflows.c",
             "int f(int x) { int big = 2147483640 + x; return x; }");
  Here.write(
      "overruns.c",
      "void *malloc(); int f(int x) { ((char *)malloc(3))[x] = 1; return x; }");
  Finished Done =
      Here.repair({"old.c", "--compare=same.c", "--compare=overflows.c",
                   "--compare=overruns.c", "--spec=spec.h"});
  EXPECT_TRUE(contains(Done.Err, "same.c is as-correct as old.c"));
  EXPECT_TRUE(contains(Done.Err, "overflows.c is less-correct than old.c: it "
                                 "gains none and loses 2 states"));
  EXPECT_TRUE(contains(Done.Err, "overruns.c is less-correct than old.c: it "
                                 "gains none and loses 7 states"));
}

TEST(Compare, ReportsUnstableStatesAndDoesNotCountThem) {
  Project Here;
  Here.withSpec("old.c", "int f(int x) { return 1; }",
                "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x));");
  Here.write(
      "new.c",
      "#include <sys/random.h>\n"
      "int f(int x) { char c; getrandom(&c, 1, 0); return x != 4 || c & 1; }");
  Finished Done = Here.repair({"old.c", "--compare=new.c", "--spec=spec.h"});
  EXPECT_EQ(Done.Status, 0);
  EXPECT_TRUE(contains(Done.Err,
                       "1 state is unstable (flaky), and not counted: x = 4"));
  EXPECT_TRUE(contains(
      Done.Err,
      "as-correct as old.c: it gains none and loses none (both pass 9,"));
}

TEST(Compare, GatesAProjectWhoseTestsAreNotAllGreen) {
  Project Here;
  Here.copyInput("ledger");
  commit(Here);
  ASSERT_EQ(Here.execute({"bear", "--", "make"}).Status, 0);
  const Words Gate{"balance.c",
                   "--compare-rev=HEAD",
                   "--build-command=make",
                   "--test-command=./check empty",
                   "--test-command=./check balance",
                   "--test-command=./check interest"};
  const std::string Old = Here.read("balance.c");
  Here.write("balance.c", replaceAll(Old, "i = 1", "i = 0"));
  Finished Done = Here.repair(Gate);
  EXPECT_EQ(Done.Status, 0);
  EXPECT_TRUE(contains(Done.Err,
                       "balance.c is strictly-more-correct than HEAD: it gains "
                       "1 test and loses none (both pass 1, both fail 1)"));
  Here.write("balance.c", replaceAll(Old, "sum = 0", "sum = entries[0]"));
  Done = Here.repair(Gate);
  EXPECT_EQ(Done.Status, 4);
  EXPECT_TRUE(contains(Done.Err, "it loses test ./check empty"));
}

TEST(Compare, FollowsRenamesAndNewFilesFromAHook) {
  Project Here;
  const std::string Program =
      "#include <stdio.h>\nint f(int);\nint main(void) {\n  int x;\n  "
      "scanf(\"%d\", &x);\n  printf(\"%d\", f(x));\n}\n";
  Here.withTests("src/old.c", Program + "int f(int x) { return x; }\n",
                 {{"1", "1"}, {"-2", "2"}});
  commit(Here);
  Here.execute({"git", "mv", "src/old.c", "src/main.c"});
  Here.write("src/main.c", Program);
  Here.write("src/f.c", "int f(int x) { return x < 0 ? -x : x; }\n");
  const Finished Done = Here.execute(
      {"env", "GIT_DIR=.git", "GIT_INDEX_FILE=.git/index", RELREPAIR_TOOL,
       "src/main.c", "src/f.c", "--tests=tests", "--compare-rev=HEAD"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(contains(Done.Err, "strictly-more-correct"));
}

TEST(RecentChanges, AreTheUncommittedLinesOrElseThoseOfTheLastCommit) {
  Project Here;
  auto ChangedIn = [&](const std::string &Text) {
    const Program Files{{Here.write("a.c", Text), Text}};
    std::string Changed;
    for (const Replacement &Lines : recentChangesIn(Files, Deadline()))
      Changed += Lines.Span.in(Text);
    return Changed;
  };
  EXPECT_EQ(ChangedIn("int a;\nint b;\nint c;\n"), "");
  commit(Here);
  EXPECT_EQ(ChangedIn("int a;\nlong b;\nint c;\n"), "long b;\n");
  commit(Here);
  EXPECT_EQ(ChangedIn("int a;\nlong b;\nint c;\n"), "long b;\n");
  EXPECT_EQ(ChangedIn("int a;\nlong b;\nchar c;\n"), "char c;\n");
}

TEST(Since, LimitsEditsToTheChangedLines) {
  Project Here;
  const std::string Old =
      "int f(int x) {\n  x = x - 1;\n  x = x + 3;\n  return x;\n}\n";
  Here.withSpec("a.c", Old,
                "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x) == x + 2);");
  commit(Here);
  EXPECT_TRUE(
      contains(Here.repair({"a.c", "--spec=spec.h", "--since=HEAD"}).Err,
               "have not changed since 'HEAD'"));
  EXPECT_TRUE(
      contains(Here.repair({"a.c", "--spec=spec.h", "--since=--nope"}).Err,
               "'--nope' is no git revision"));
  // Turning the older - into + would be the likelier repair.
  Here.write("a.c", replaceAll(Old, "+ 3", "+ 1"));
  Finished Done = Here.repair({"a.c", "--spec=spec.h", "--since=HEAD"});
  EXPECT_TRUE(
      contains(Done.Out, "   x = x - 1;\n-  x = x + 1;\n+  x = x + 3;\n"))
      << Done.Err;
}

} // namespace
} // namespace relrepair::testing
