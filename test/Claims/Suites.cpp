// Generates projects with their own tests. Each has numbered checks, and a
// program `check` that runs those that its arguments name. Brute force runs
// that program in place of CTest or GoogleTest.
#include "Claims/Generators.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace relrepair::testing::claims {
namespace {

/// Harness/unit.cc uses this many.
constexpr unsigned CheckCount = 6;

/// The argument `create` makes a fixture's file, and `open` needs it.
constexpr StringRef CheckMain = R"(#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int check(int number);
int main(int count, char **words) {
  for (int i = 1; i < count; i++) {
    int passed = !strcmp(words[i], "create") ? fopen("fixture", "w") != NULL
                 : !strcmp(words[i], "open") ? fopen("fixture", "r") != NULL
                                             : check(atoi(words[i]));
    $[assert(passed) | if (!passed) return 1];
  }
  $[puts("all passed") | (void)0];
  return 0;
}
)";

constexpr StringRef CMakePreamble = "cmake_minimum_required(VERSION 3.20)\n"
                                    "set(CMAKE_EXPORT_COMPILE_COMMANDS ON)\n";

/// Loops are left out, since each hanging candidate would cost a timeout.
void writeChecks(CaseBuilder &Builder) {
  if (Builder.Functions.size() == 0)
    Builder.addFunctions(
        {FunctionKind::Returns, FunctionKind::Returns, FunctionKind::Crashes});
  std::string Checks = Builder.Functions.correct("right_f");
  for (unsigned Index = 0; Index < Builder.Functions.size(); ++Index)
    Checks += "int f" + std::to_string(Index) + "(int x, int y);\n";
  Checks += "int check(int number) {\n";
  for (unsigned Number = 0; Number < CheckCount; ++Number) {
    std::string Call =
        "f" + std::to_string(Number % Builder.Functions.size()) +
        Builder.Choices.expand("($[0 | 1 | 2 | 3 | 6], $[0 | 1 | 2 | 4])");
    Checks += formatv("  if (number == {0})\n    return {1} == right_{1};\n",
                      Number, Call);
  }
  Case &Generated = Builder.Generated;
  Generated.Oracle = OracleKind::Suite;
  Generated.Folder.write("checks.c", Checks + "  return 0;\n}\n");
  Generated.Folder.write("main.c", Builder.Choices.expand(CheckMain));
}

void useCMake(CaseBuilder &Builder, const std::string &Project) {
  Builder.Generated.Folder.write("CMakeLists.txt",
                                 CMakePreamble.str() + Project);
  Builder.BuildCommands = {
      {"cmake", "-Bbuild", "-GNinja", "-DCMAKE_C_COMPILER=gcc"},
      {"ninja", "-Cbuild"}};
  Builder.Generated.Arguments.emplace_back("-p=build");
}

} // namespace

Error generateTestCommands(CaseBuilder &Builder) {
  writeChecks(Builder);
  Case &Generated = Builder.Generated;
  json::Array Database;
  for (const char *Source : {"prog.c", "checks.c", "main.c"})
    Database.push_back(json::Object{{"directory", Generated.Folder.path(".")},
                                    {"file", Source},
                                    {"arguments", {"gcc", "-c", Source}}});
  Generated.Folder.write(
      "compile_commands.json",
      formatv("{0}", json::Value(std::move(Database))).str());
  Generated.Folder.write(
      "Makefile",
      "check: prog.o checks.o main.o\n\tgcc -o $@ $^\n%.o: %.c\n\tgcc -c $<\n");
  Builder.BuildCommands = {{"make"}};
  Generated.Arguments.emplace_back("--build-command=make");
  for (unsigned Number = 0; Number < CheckCount; ++Number) {
    std::string Command = "./check " + std::to_string(Number);
    Generated.Tests.push_back({Command, {std::to_string(Number)}});
    Generated.Arguments.push_back("--test-command=" + Command);
  }
  return Error::success();
}

Error generateCTest(CaseBuilder &Builder) {
  writeChecks(Builder);
  std::vector<TestRun> &Tests = Builder.Generated.Tests;
  for (unsigned Number = 0; Number < CheckCount; ++Number)
    Tests.push_back({"t" + std::to_string(Number), {std::to_string(Number)}});
  std::string Properties = "set_tests_properties(off PROPERTIES DISABLED ON)\n";
  if (Builder.Choices.oneIn(2)) {
    Tests[0].Arguments.emplace_back("create");
    Tests[3].Arguments.emplace_back("open");
    Properties +=
        "set_tests_properties(t0 PROPERTIES FIXTURES_SETUP file)\n"
        "set_tests_properties(t3 PROPERTIES FIXTURES_REQUIRED file)\n";
  }
  std::string Project = "project(generated C)\n"
                        "add_executable(check prog.c checks.c main.c)\n"
                        "enable_testing()\n"
                        "add_test(NAME off COMMAND check 99)\n";
  // CTest must find the order from the properties.
  for (const TestRun &Test : reverse(Tests))
    Project += formatv("add_test(NAME {0} COMMAND check {1})\n", Test.Name,
                       join(Test.Arguments, " "));
  useCMake(Builder, Project + Properties);
  Builder.Generated.Arguments.emplace_back("--ctest");
  return Error::success();
}

Error generateGoogleTest(CaseBuilder &Builder) {
  writeChecks(Builder);
  Case &Generated = Builder.Generated;
  Generated.Tests = {
      {"Plain.First", {"0"}},           {"Plain.Second", {"1"}},
      {"Fixture.Only", {"0", "2"}},     {"Rest/Numbered.Holds/0", {"3"}},
      {"Rest/Numbered.Holds/1", {"4"}}, {"Rest/Numbered.Holds/2", {"5"}}};
  Generated.Folder.write("unit.o", readFile(Builder.Support.object("unit.cc")));
  useCMake(Builder, "project(generated C)\n"
                    "add_executable(unit prog.c checks.c unit.o)\n"
                    "target_link_libraries(unit gtest_main gtest stdc++ m)\n");
  Generated.Arguments.emplace_back("--gtest=build/unit");
  return Error::success();
}

Error generateEarlyExit(CaseBuilder &Builder) {
  Builder.Functions.add(FunctionKind::ExitsIfEdited, Builder.Choices);
  Builder.Functions.add(FunctionKind::Returns, Builder.Choices);
  constexpr Error (*Suites[])(CaseBuilder &) = {
      generateTestCommands, generateTestCommands, generateCTest,
      generateGoogleTest};
  return Suites[Builder.Choices.below(std::size(Suites))](Builder);
}

} // namespace relrepair::testing::claims
