#include "relrepair/Oracles/CheckReports.h"
#include "gtest/gtest.h"

namespace relrepair::testing {
namespace {

unsigned failuresIn(llvm::StringRef Output,
                    CheckReport::Certainty Needed = CheckReport::Mark) {
  return countFailures(failedChecksIn(Output), Needed);
}

TEST(CheckReports, AreFoundInEachFrameworksOutput) {
  for (const char *Line :
       {"not ok 3 - sums", "a.c:12:test_sum:FAIL: Expected 1 Was 2",
        "a.cpp:4: Failure", "a.cpp:4: FAILED:", "[fail] sum [1][2]",
        "3 - adds two numbers: FAILED", "FAIL test_fail_over"})
    EXPECT_EQ(failuresIn(Line), 1U) << Line;
  for (const char *Line : {"a.cpp:4: ERROR: CHECK( a == b ) is NOT correct!",
                           "run: a.c:7: main: Assertion `a == b' failed."}) {
    EXPECT_EQ(failuresIn(Line, CheckReport::Diagnostic), 1U) << Line;
    EXPECT_EQ(failuresIn(Line), 0U) << Line;
  }
}

TEST(CheckReports, GiveTheCountOfASummary) {
  for (const char *Line : {"Tests failed: 3", "46 tests, 43 passed, 3 failed",
                           "Pass 40, Fail 3", "3 tests failed", "failures=3"})
    EXPECT_EQ(failuresIn(Line, CheckReport::Statement), 3U) << Line;
}

TEST(CheckReports, AreNotFoundInThePassingOnes) {
  for (const char *Line :
       {"ok 1 - fails cleanly", "not ok 2 - later # TODO", "Tests failed: 0",
        "46 tests, 46 passed, 0 failed", "a.c:3:test_FAIL_over:PASS",
        "[pass] the load should fail", "connection failed, retrying",
        "FAILOVER is on", "line a.c:3 failed to parse, as it should"})
    EXPECT_EQ(failuresIn(Line), 0U) << Line;
}

TEST(CheckReports, StopARunOnlyAtASureFailure) {
  EXPECT_EQ(stopTextIn("[pass] a\n[fail] b\n[fail] c\nFail 2\n"), "[fail] b\n");
  EXPECT_EQ(stopTextIn("FAIL is expected\n[fail] c\nFail 1\n"), "");
  EXPECT_EQ(stopTextIn("the load has failed\n"), "");
}

TEST(CheckMacros, GiveWhatTheyPrintOnlyOnAFailure) {
  using Messages = std::vector<std::string>;
  EXPECT_EQ(
      failureMessagesIn("#define CHECK(c) do { if (c) puts(\"fine\"); \\\n"
                        "  else printf(\"%d is wrong\\n\", __LINE__); } "
                        "while (0)\n"),
      Messages{" is wrong"});
  constexpr char Function[] =
      "void want(int holds) { if (!holds) puts(\"mismatch\"); }";
  EXPECT_EQ(failureMessagesIn(Function), Messages());
  EXPECT_EQ(failureMessagesIn(Function, "want"), Messages{"mismatch"});
  EXPECT_EQ(failureMessagesIn(Function, "ant"), std::nullopt);
}

} // namespace
} // namespace relrepair::testing
