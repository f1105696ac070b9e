// Which of the patches that pass a project's suite is offered, if any.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

/// \p Checks are the cases of a switch in main, one for each test.
Finished repairLibrary(const std::string &Library, const std::string &Header,
                       const std::vector<std::string> &Checks,
                       const std::string &Edits) {
  Project Here;
  Here.write("lib.c", Library);
  std::string Main = Header + "\nint main(int count, char **words) {\n" +
                     "  switch (words[1][0] - '0') {\n";
  std::string Tests;
  for (auto [Index, Check] : llvm::enumerate(Checks)) {
    const std::string Number = std::to_string(Index);
    Main += ("  case " + llvm::Twine(Number) + ": " + Check + "\n").str();
    Tests +=
        ("add_test(t" + llvm::Twine(Number) + " check " + Number + ")\n").str();
  }
  Here.write("test/check.c", Main + "  }\n}\n");
  Here.write("CMakeLists.txt",
             "cmake_minimum_required(VERSION 3.16)\nproject(p C)\n"
             "enable_testing()\nadd_executable(check test/check.c lib.c)\n" +
                 Tests);
  Here.buildWithCMake({"-GNinja"});
  return Here.repair({"--edits=-*," + Edits});
}

Finished repairCalculator(const std::string &Cube) {
  return repairLibrary(
      "int twice(int x) { return x + x; }\n"
      "int square(int x) { return x * x; }\n"
      "int negative(int x, int y) { return y - x; }\n"
      "int cube(int x) { return " +
          Cube +
          "; }\n"
          "int expect(int got, int want) {\n  if (got != want)\n    return 1;\n"
          "  return 0;\n}\n",
      "int twice(int), square(int), negative(int, int), cube(int), "
      "expect(int, int);",
      {"return expect(twice(5), 10);", "return expect(square(5), 25);",
       "return expect(negative(5, 0), -5);", "return expect(cube(3), 27);"},
      "constant,arithmetic-operator");
}

TEST(SuitePatch, IsWithheldIfItKeepsTheTestsFromFailing) {
  const Finished Done = repairCalculator("x");
  EXPECT_EQ(Done.Status, 3) << Done.Out;
  EXPECT_TRUE(
      contains(Done.Err, "it keeps the tests from noticing other faults too"));
}

TEST(SuitePatch, IsWithheldIfItDisablesOnlySomeChecks) {
  std::string Library;
  std::string Header = "int expect(int, int, int), wrong(void);";
  std::vector<std::string> Checks{"return expect(wrong(), 99, 0);"};
  for (int Index = 0; Index < 7; ++Index) {
    const std::string Name = "f" + std::to_string(Index);
    Library += "int " + Name + "(int x) { return x + x; }\n";
    Header += "int " + Name + "(int);";
    Checks.push_back("return expect(" + Name + "(5), 10, " +
                     (Index < 3 ? "0" : "1") + ");");
  }
  // With a product for the sum, only the checks of a severity of 0 are off.
  const Finished Done = repairLibrary(
      Library +
          "int wrong(void) { return 0; }\n"
          "int expect(int got, int want, int severity) {\n"
          "  if (got != want)\n    return severity + 1;\n  return 0;\n}\n",
      Header, Checks, "arithmetic-operator");
  EXPECT_EQ(Done.Status, 3) << Done.Out;
  EXPECT_TRUE(
      contains(Done.Err, "it keeps the tests from noticing other faults too"));
}

TEST(SuitePatch, IsWithheldIfItCutsAPassingTestShort) {
  auto RepairWithWorkOf = [](int Statements) {
    std::string Work;
    for (int Count = 0; Count < Statements; ++Count)
      Work += "  work();\n";
    return repairLibrary(
        "int work(void), stopped;\nint play(int script) {\n  if (stopped)\n"
        "    return 0;\n" +
            Work + "  return script;\n}\n",
        "int play(int); int work(void) { return 0; }",
        {"return play(0);", "return play(1);"}, "negation");
  };
  const Finished Long = RepairWithWorkOf(150);
  EXPECT_EQ(Long.Status, 3) << Long.Out;
  EXPECT_TRUE(contains(Long.Err, "skip much of its work"));
  EXPECT_EQ(RepairWithWorkOf(10).Status, 0);
}

TEST(SuitePatch, MendsTheFaultAndNotTheCheck) {
  const Finished Done = repairCalculator("x * x + x");
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(contains(Done.Out, "x * x * x"));
}

TEST(SuitePatch, DoesNotMakeAClauseConstantWhereAStatementIsMissing) {
  const Finished Done = repairLibrary(
      R"(int held, refused;
void take(void) { ++held; }
void release(void) { --held; }
void refuse_at_once(void) {
  release();
  refused = refused + 1;
}
void store(int size, int room) {
  take();
  if (room == 0 || size != room) {
    refused = refused + 1;
    return;
  }
  release();
}
)",
      "extern int held; void store(int, int);",
      {"store(4, 4); return held;", "store(5, 4); return held;"},
      "relational-operator,condition,sibling-code");
  EXPECT_TRUE(contains(Done.Out, "+    release();"));
}

TEST(SuitePatch, ToAPointersFirstValueMakesNoCodeDead) {
  const Finished Done = repairLibrary(
      R"(int cells[2] = {4, 9};
int pick(int first, int second) {
  int *chosen = cells + first;
  if (second > 1)
    return -1;
  return *chosen;
}
)",
      "int pick(int, int);",
      {"return pick(0, 2) != -1;", "return pick(1, 1) != 9;",
       "return pick(0, 1) != 9 || pick(1, 0) != 4;"},
      "variable");
  EXPECT_TRUE(contains(Done.Out, "cells + second"));
  EXPECT_FALSE(contains(Done.Err, "no longer reached"));
}

TEST(SuitePatch, FollowsACaseFromOneFailedCheckToTheNext) {
  const Finished Done = repairLibrary(
      "int f(int x) { return x - 2; }\nint g(int x) { return x / 4; }\n"
      "int h(int x) { return x % 3; }\n",
      "#include <stdio.h>\nint f(int), g(int), h(int);\n"
      "#define WANT(c) if (!(c)) return printf(\"t.c:%d:case:FAIL\\n1 Tests 1 "
      "Failures\\n\", __LINE__);",
      {"\nWANT(f(5) == 7)\nWANT(g(5) == 20)\nWANT(h(5) == 15)\nreturn 0;"},
      "arithmetic-operator");
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(contains(Done.Out, "x + 2"));
  EXPECT_TRUE(contains(Done.Out, "x * 4"));
  EXPECT_TRUE(contains(Done.Out, "x * 3"));
}

} // namespace
} // namespace relrepair::testing
