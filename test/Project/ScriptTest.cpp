// Tests that are scripts, whose runs of the project's program are replayed.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

/// It is wrong only for an age of 12. With an argument, it writes to that file.
constexpr char FareProgram[] = R"(#include <stdio.h>
int main(int count, char **words) {
  FILE *out = count > 1 ? fopen(words[1], "w") : stdout;
  for (int age; scanf("%d", &age) == 1; fflush(out))
    fprintf(out, "the fare at the age of %d is %d\n", age, age < 12 ? 3 : 7);
  return 0;
}
)";

void writeProject(const Project &Here, llvm::StringRef Source,
                  const std::string &Script) {
  Here.write("tool.c", Source);
  Here.write("CMakeLists.txt", "cmake_minimum_required(VERSION 3.16)\n"
                               "project(p C)\nadd_executable(tool tool.c)\n");
  Here.write("check.sh", Script);
  Here.buildWithCMake({"-GNinja"});
}

/// \p Run sets `got` to the program's line for `age`.
Finished repairWithScript(const Project &Here, const std::string &Run,
                          const std::string &Complaint) {
  writeProject(Here, FareProgram,
               R"(sleep 0.03
    status=0
    for age in 1 5 11 12 13 40; do
      if [ $age -le 12 ]; then fare=3; else fare=7; fi
      want="the fare at the age of $age is $fare"
      )" + Run + R"(
      [ "$got" = "$want" ] || { echo ")" +
                   Complaint + R"("; status=1; }
    done
    exit $status)");
  const Finished Done = Here.repair(
      {"--test-command=sh check.sh", "-vv", "--edits=-*,relational-operator"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(contains(Done.Out, "age <= 12"));
  return Done;
}

constexpr char ThroughPipes[] = "got=$(echo $age | build/tool)";
constexpr char BothOutputs[] = "expected $want, got $got";

TEST(Script, IsReplayedAndPointsAtTheRunThatItQuotes) {
  EXPECT_TRUE(contains(repairWithScript({}, ThroughPipes, BothOutputs).Err,
                       "is replayed: 1 suspect and 5 other runs"));
}

TEST(Script, IsReplayedWithAFileAsInput) {
  const std::string Run =
      "echo $age >$TMPDIR/in; got=$(build/tool <$TMPDIR/in)";
  EXPECT_TRUE(contains(repairWithScript({}, Run, BothOutputs).Err,
                       "is replayed: 1 suspect and 5 other runs"));
}

TEST(Script, OfOneExampleIsReplayedWhateverItReports) {
  Project Here;
  writeProject(Here, FareProgram,
               "sleep 0.03; echo 12 | build/tool | grep -q 'is 3'");
  const Finished Done = Here.repair(
      {"--test-command=sh check.sh", "-vv", "--edits=-*,relational-operator"});
  EXPECT_TRUE(contains(Done.Err, "is replayed: 1 suspect and 0 other runs"));
  EXPECT_TRUE(contains(Done.Out, "age <= 12"));
}

TEST(Script, GetsARepairWhoseOutputItHasNotShown) {
  EXPECT_TRUE(contains(repairWithScript({}, ThroughPipes, "wrong: $got").Err,
                       "is replayed"));
}

TEST(Script, IsRunWholeInTheEndIfItHasPointedAtTheWrongRun) {
  const Finished Done = repairWithScript(
      {}, ThroughPipes, "unlike this: the fare at the age of 40 is 7");
  EXPECT_TRUE(contains(Done.Err, "is replayed: 1 suspect"));
}

TEST(Script, IsNotJudgedByOneRunIfItStopsAtItsFirstFailure) {
  Project Here;
  writeProject(Here, R"(#include <stdio.h>
    int main(void) {
      int n = 0;
      scanf("%d", &n);
      printf("the double of %d is %d\n", n, n ? n / n : 0);
    })",
               R"sh(sleep 0.03
    for n in 0 0 2 5; do
      got=$(echo $n | build/tool)
      [ "$got" = "the double of $n is $((2 * n))" ] || { echo "$got"; exit 1; }
    done)sh");
  // Both n * n and n + n mend the run for 2.
  const Finished Done = Here.repair(
      {"--test-command=sh check.sh", "-vv", "--edits=-*,arithmetic-operator"});
  EXPECT_TRUE(contains(Done.Err, "is replayed: 1 suspect and 2 other runs"));
  EXPECT_EQ(llvm::StringRef(Done.Err).count("the original is built"), 1U);
  EXPECT_TRUE(contains(Done.Out, "n + n"));
}

TEST(Script, IsRunWholeIfItNamesNoRun) {
  EXPECT_TRUE(contains(repairWithScript({}, ThroughPipes, "no good").Err,
                       "it does not say which of its runs are wrong"));
}

TEST(Script, IsRunWholeIfTheProgramWritesAFile) {
  const std::string Run = "echo $age | build/tool out; got=$(cat out)";
  EXPECT_TRUE(contains(repairWithScript({}, Run, BothOutputs).Err,
                       "is not replayed, as its runs write files"));
}

TEST(Script, IsRunWholeIfItWaitsForAnAnswerBeforeItEndsTheInput) {
  const std::string Run = R"(rm -f $TMPDIR/back; mkfifo $TMPDIR/back
      got=$({ { echo $age; head -n 1 $TMPDIR/back >&3; true; } |
              build/tool >$TMPDIR/back; } 3>&1))";
  EXPECT_TRUE(contains(repairWithScript({}, Run, BothOutputs).Err,
                       "is not replayed, as its runs cannot be logged"));
}

} // namespace
} // namespace relrepair::testing
