// Projects that are judged by their own test suites.
#include "Support/Project.h"
#include <filesystem>

namespace relrepair::testing {
namespace {

constexpr char Operators[] =
    "--edits=-*,arithmetic-operator,relational-operator";

/// Every file's name, time and contents.
std::map<std::string, std::string> snapshotOf(const Project &Here) {
  std::map<std::string, std::string> Files;
  for (const auto &Entry :
       std::filesystem::recursive_directory_iterator(Here.path("")))
    if (!Entry.path().filename().string().starts_with(".std"))
      Files[Entry.path()] =
          std::to_string(Entry.last_write_time().time_since_epoch().count()) +
          readFile(Entry.path().string());
  return Files;
}

void repairTickets(const Words &Configuration, const std::string &Oracle) {
  Project Here;
  Here.copyInput("tickets");
  Here.buildWithCMake(Configuration);
  auto Before = snapshotOf(Here);
  Finished Done = Here.repair(
      {"src/fare.cpp", "include/fare.h", "-p", "build", Oracle, Operators});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(
      contains(Done.Out, "+  int full = 200 + 50 * zonesCrossed(from, to);"));
  EXPECT_TRUE(contains(Done.Out,
                       "+inline bool isChild(int age) { return age <= 12; }"));
  EXPECT_TRUE(contains(Done.Err, "correct on all 7 tests, up from 4"));
  EXPECT_FALSE(contains(Done.Err, "AddressSanitizer"));
  EXPECT_TRUE(snapshotOf(Here) == Before);
}

TEST(Tickets, AreRepairedUnderNinjaWithASharedLibrary) {
  repairTickets({"-GNinja", "-DBUILD_SHARED_LIBS=ON"}, "--gtest=build/unit");
}

TEST(Tickets, AreRepairedUnderMakeWithAStaticLibrary) {
  repairTickets({"-GUnix Makefiles", "-DCMAKE_BUILD_TYPE=Release"},
                "--gtest=build/unit");
}

TEST(Ledger, IsRepairedByItsOwnCommands) {
  Project Here;
  Here.copyInput("ledger");
  ASSERT_EQ(Here.execute({"bear", "--", "make"}).Status, 0);
  auto Before = snapshotOf(Here);
  Finished Done =
      Here.repair({"balance.c", "interest.c", "--build-command=make",
                   "--test-command=./check empty",
                   "--test-command=./check balance >log && test -e log",
                   "--test-command=test ! -e log && ./check interest",
                   "--edits=-*,arithmetic-operator,constant"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(contains(Done.Out, "+  for (int i = 0; i < count; i++)"));
  EXPECT_TRUE(contains(Done.Out, "+  return amount + amount * percent / 100;"));
  EXPECT_FALSE(contains(Done.Err, "AddressSanitizer"));
  EXPECT_FALSE(contains(Done.Err, "whole build"));
  EXPECT_TRUE(snapshotOf(Here) == Before);

  EXPECT_TRUE(
      contains(Here.repair({"balance.c", "--test-command=./check empty"}).Err,
               "already correct"));
  EXPECT_TRUE(contains(Here.repair({"balance.c", "--test-command=true",
                                    "--build-command=make nope"})
                           .Err,
                       "No rule to make target"));
  EXPECT_TRUE(contains(
      Here.execute({"clang-relrepair", "balance.c", "--test-command=true",
                    "--build-command=sleep 500", "--time-limit=1"})
          .Err,
      "time limit"));
}

/// Only the sanitizer's layout of memory makes the old overrun fatal.
constexpr char OverrunningProgram[] = R"(#include <stdlib.h>
#ifndef __has_feature
#define __has_feature(name) 0
#endif
int twice(int x) { return x * 3; }
int main(int count, char **words) {
  if (count > 1)
    return twice(atoi(words[1])) != 2 * atoi(words[1]);
  volatile char *block = malloc(1);
  (void)block[2];
  if (__has_feature(address_sanitizer))
    abort();
  return 0;
}
)";

TEST(Commands, ThatFailOnlyUnderTheSanitizerWhateverThePatchDoNotBlockIt) {
  Project Here;
  Here.write("a.c", OverrunningProgram);
  Here.write("Makefile", "a: a.c\n\tcc a.c -o a\n");
  ASSERT_EQ(Here.execute({"make"}).Status, 0);
  Finished Done = Here.repair({"a.c", "--test-command=./a",
                               "--test-command=./a 0", "--test-command=./a 4",
                               "--edits=-*,constant", "--function=twice"});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  EXPECT_TRUE(contains(Done.Out, "x * 2"));
  EXPECT_TRUE(
      contains(Done.Err, "the original fails test ./a there, and only there"));
}

TEST(Commands, MayCompileOneSourceInTwoWaysAndLinkInOneStep) {
  Project Here;
  Here.write("Makefile",
             "all: one two\none: f.c main.c\n\tcc -DONE f.c main.c -o one\n"
             "two: f.c main.c\n\tcc f.c main.c -o two\n");
  Here.write("f.c", "int f(int x) {\n#ifdef ONE\n  return x - 1;\n#else\n  "
                    "return x * 2;\n#endif\n}\n");
  Here.write("main.c", "#include <stdio.h>\nint f(int);\nint main(void) { "
                       "printf(\"%d\", f(7)); }\n");
  ASSERT_EQ(Here.execute({"bear", "--", "make"}).Status, 0);
  Finished Done = Here.repair({"f.c", "--build-command=make",
                               "--test-command=test $(./one) = 8",
                               "--test-command=test $(./two) = 14", Operators});
  EXPECT_TRUE(contains(Done.Out, "+  return x + 1;")) << Done.Err;
  EXPECT_TRUE(contains(Done.Err, "all 2 tests, up from 1"));
}

constexpr char LibrarySource[] = R"(#include <stdexcept>
#include <thread>
int offset(int x) { return x - 10; }
int start = offset(5);
int checked(int x) {
  if (x <= 0) throw std::range_error("negative");
  return x;
}
int inThread(int x) {
  int result = 0;
  std::thread([&] { result = x / 3; }).join();
  return result;
}
)";

constexpr char GoogleTests[] = R"(#include <fstream>
#include <gtest/gtest.h>
#include <random>
extern int start;
int checked(int), inThread(int);
TEST(Static, Constructor) { EXPECT_EQ(start, 15); }
TEST(Errors, Throw) { EXPECT_THROW(checked(-1), std::range_error); }
TEST(Errors, Zero) { EXPECT_EQ(checked(0), 0); }
TEST(ErrorsDeathTest, Fast) { EXPECT_DEATH([]() noexcept { checked(-2); }(), "negative"); }
TEST(ErrorsDeathTest, Again) {
  GTEST_FLAG_SET(death_test_style, "threadsafe");
  EXPECT_EXIT(exit(inThread(4)), testing::ExitedWithCode(12), "");
}
struct Threads : testing::TestWithParam<int> {};
TEST_P(Threads, Triple) { EXPECT_EQ(inThread(GetParam()), 3 * GetParam()); }
INSTANTIATE_TEST_SUITE_P(Some, Threads, testing::Values(0, 7));
struct Files : testing::Test {
  void SetUp() override { std::ifstream("../data/number") >> Number; }
  int Number = 0;
};
TEST_F(Files, AreFreshEachTime) {
  EXPECT_EQ(checked(Number), 42);
  EXPECT_TRUE(std::ofstream("../data/number") << 7);
}
TEST(Odd, Skipped) { GTEST_SKIP(); }
TEST(Odd, DISABLED_Failing) { FAIL(); }
TEST(Odd, Flaky) { EXPECT_TRUE(std::random_device()() % 2); }
TEST(Odd, Leaves) { exit(0); }
)";

TEST(GoogleTest, BehavesAsItDoesForTheUser) {
  Project Here;
  Here.write("lib.cpp", LibrarySource);
  Here.write("unit.cpp", GoogleTests);
  Here.write("data/number", "42");
  Here.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.16)
    project(p CXX)
    find_package(GTest REQUIRED)
    enable_testing()
    add_executable(unit unit.cpp lib.cpp)
    target_link_libraries(unit GTest::gtest_main)
    add_test(unit unit))");
  Here.buildWithCMake({"-GNinja"});
  Finished Done = Here.repair(
      {"lib.cpp", "--gtest=build/unit", "--test-filter=-*.Leaves", Operators});
  EXPECT_EQ(Done.Status, 0) << Done.Err;
  for (const char *Line : {"return x + 10;", "if (x < 0)", "result = x * 3;"})
    EXPECT_TRUE(contains(Done.Out, Line));
  EXPECT_TRUE(contains(Done.Err, "correct on all 8 tests, up from 4"));
  EXPECT_TRUE(contains(
      Done.Err, "1 test is unstable (flaky), and not counted: test Odd.Flaky"));
  EXPECT_EQ(Here.read("data/number"), "42");

  Done = Here.repair(
      {"lib.cpp", "--gtest=build/unit", "--test-filter=*.Leaves", Operators});
  EXPECT_EQ(Done.Status, 3) << Done.Err;
  EXPECT_TRUE(contains(
      Here.repair({"lib.cpp", "--gtest=build/unit", "--test-filter=No*"}).Err,
      "no test matches 'No*'"));
  Here.write("unit.cpp", GoogleTests);
  Done = Here.repair({"lib.cpp", "--gtest=build/unit"});
  EXPECT_EQ(Done.Status, 1);
  EXPECT_TRUE(
      contains(Done.Err, "is stale: '" + Here.path("unit.cpp") + "' is newer"));
}

TEST(CTest, PropertiesAndScriptsHold) {
  Project Here;
  Here.write(
      "f.c",
      "int f(int x) { return x - 2; }\nint g(int x) { return x / 4; }\n");
  Here.write("main.c", R"(#include <stdio.h>
    #include <stdlib.h>
    int f(int), g(int);
    int main(int count, char **words) {
      if (count == 1) return atoi(getenv("STATUS"));
      printf("{%d}\n", (*words[1] == 'f' ? f : g)(atoi(words[2])));
    })");
  Here.write("CMakeLists.txt", R"cmake(cmake_minimum_required(VERSION 3.16)
    project(p C)
    enable_testing()
    add_library(f SHARED f.c)
    set_target_properties(f PROPERTIES VERSION 1.2 SOVERSION 1)
    add_executable(run main.c)
    target_link_libraries(run f)
    function(check name command)
      add_test(NAME ${name} COMMAND ${command})
      set_tests_properties(${name} PROPERTIES ${ARGN})
    endfunction()
    check(pattern "run;f;5" PASS_REGULAR_EXPRESSION "^{7}")
    check(antipattern "run;f;1" FAIL_REGULAR_EXPRESSION "-[0-9]")
    check(inverse run WILL_FAIL ON ENVIRONMENT STATUS=3)
    check(skipped run SKIP_RETURN_CODE 77 ENVIRONMENT STATUS=77)
    check(disabled false DISABLED ON)
    file(WRITE ${CMAKE_BINARY_DIR}/by-path.sh "${CMAKE_BINARY_DIR}/run g 5 >result")
    check(setup "sh;by-path.sh" FIXTURES_SETUP result)
    check(user "grep;-q;{20};${CMAKE_BINARY_DIR}/result" FIXTURES_REQUIRED result))cmake");
  Here.buildWithCMake({});
  auto Before = snapshotOf(Here);
  Finished Done = Here.repair({"f.c", "--ctest", Operators});
  EXPECT_TRUE(contains(Done.Out, "+int f(int x) { return x + 2; }"))
      << Done.Err;
  EXPECT_TRUE(contains(Done.Out, "+int g(int x) { return x * 4; }"));
  EXPECT_TRUE(contains(Done.Err, "correct on all 5 tests, up from 2"));
  EXPECT_TRUE(snapshotOf(Here) == Before);
}

/// f.c, judged by two CTest tests that want f(1) to be 3 and f(2) to be 6.
void writeTripler(const Project &Here, llvm::StringRef Source,
                  const std::string &Extra) {
  Here.write("f.c", Source);
  Here.write("main.c", "int f(int);\nint main(int n, char **w) { (void)w; "
                       "return f(n) != 3 * n; }\n");
  Here.write(
      "CMakeLists.txt",
      "cmake_minimum_required(VERSION 3.16)\nproject(p C)\nenable_testing()\n"
      "add_library(f f.c)\nadd_executable(run main.c)\n"
      "target_link_libraries(run f)\nadd_test(one run)\nadd_test(two run 2)\n" +
          Extra);
}

TEST(Projects, MayBeConfiguredForGccInEveryWay) {
  Project Here;
  Here.write("real/forced.h", "#define THREE 3\n");
  Here.write("ccache", "#!/bin/sh\nexec \"$@\"\n");
  std::filesystem::permissions(Here.path("ccache"),
                               std::filesystem::perms::owner_all);
  std::filesystem::create_directory_symlink("real", Here.path("a link"));
  writeTripler(Here, "int f(int x) { return x + THREE; }\n", R"(
    target_precompile_headers(f PRIVATE "a link/forced.h")
    target_compile_options(f PRIVATE -Wall -Werror -Wlogical-op -fconserve-stack -flto
      -fno-fat-lto-objects -fexec-charset=ISO-8859-1 -mtune=intel -Wp,-MD,own.d --coverage)
    target_link_options(run PRIVATE --coverage -flto -Wl,-Map=run.map)
    add_library(twin OBJECT f.c)
    target_compile_definitions(twin PRIVATE THREE=9))");
  Here.buildWithCMake({"-DCMAKE_C_COMPILER_LAUNCHER=" + Here.path("ccache"),
                       "-DCMAKE_C_USE_RESPONSE_FILE_FOR_INCLUDES=ON",
                       "-DCMAKE_C_USE_RESPONSE_FILE_FOR_OBJECTS=ON"});
  auto Before = snapshotOf(Here);
  Finished Done = Here.repair({"f.c", "--ctest", Operators});
  EXPECT_TRUE(contains(Done.Out, "x * THREE")) << Done.Err;
  EXPECT_FALSE(contains(Done.Err, "whole build"));
  EXPECT_TRUE(snapshotOf(Here) == Before);
  Here.write("other.c", "int other;\n");
  EXPECT_TRUE(contains(Here.repair({"other.c", "--ctest"}).Err,
                       "is no part of the tests"));
}

TEST(Projects, TellAHeavyTestFromManyThatHang) {
  Project Here;
  Here.write("f.c", "int f(int x) { return x + 3; }\n");
  Here.write("main.c", R"(#include <time.h>
    int f(int);
    int main(int count, char **words) {
      volatile int wrong = count == 1 && f(2) != 6;
      clock_t end = clock() + CLOCKS_PER_SEC * 0.7;
      while (wrong || (count > 1 && clock() < end))
        ;
    })");
  Here.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.16)
    project(p C)
    enable_testing()
    add_executable(run main.c f.c)
    foreach(number RANGE 1 26)
      add_test(Hangs.${number} run)
    endforeach()
    add_test(Heavy.1 run heavy))");
  Here.buildWithCMake({"-GNinja"});
  Finished Done = Here.repair({"f.c", "--ctest", Operators});
  EXPECT_TRUE(contains(Done.Out, "x * 3"));
  EXPECT_TRUE(contains(Done.Err, "correct on all 27 tests, up from 1"));
}

TEST(Projects, LeaveRoomForTheFramesOfASchema) {
  Project Here;
  // The recursion takes most of a plain stack of 8 MiB.
  writeTripler(Here, R"(struct pad { char bytes[500]; };
    struct pad make(int n) { struct pad p = {{n}}; return p; }
    int down(int n) {
      if (n == 0) return 0;
      return make(n - n + 0 * n).bytes[0] + down(n - 1);
    }
    int f(int x) { return down(9000) + x + 3; })",
               "");
  Here.buildWithCMake({"-GNinja"});
  Finished Done = Here.repair({"f.c", "--ctest", Operators});
  EXPECT_TRUE(contains(Done.Out, "x * 3")) << Done.Err;
}

TEST(Projects, RefuseAPatchThatTheirOwnCompilerRefuses) {
  Project Here;
  writeTripler(
      Here,
      "int f(int x) {\n  int extra = 1;\n  x += extra;\n  return 3 * x;\n}\n",
      "target_compile_options(f PRIVATE -Wall -Werror)");
  Here.buildWithCMake({"-GNinja"});
  // Deleting the third line passes the tests, but leaves a variable unused.
  EXPECT_EQ(
      Here.repair({"f.c", "--ctest", "--edits=-*,delete-statement"}).Status, 3);
}

TEST(Projects, AreNotCalledCorrectWhileTheirOwnBuildIsRed) {
  Project Here;
  writeTripler(Here,
               "int f(int x) {\n#ifndef __clang__\n  if (x == 2) return "
               "0;\n#endif\n  return 3 * x;\n}\n",
               "foreach(n RANGE 1 6)\nadd_test(twin${n} run 2)\nendforeach()");
  Here.buildWithCMake({"-GNinja", "-DCMAKE_C_COMPILER=gcc"});
  Finished Done = Here.repair({"f.c", "--ctest", Operators});
  EXPECT_EQ(Done.Status, 3);
  EXPECT_TRUE(
      contains(Done.Err, "test two fails in the project's build, but passes"));
  EXPECT_TRUE(contains(Done.Err, "nor can 2 more like it"));
}

} // namespace
} // namespace relrepair::testing
