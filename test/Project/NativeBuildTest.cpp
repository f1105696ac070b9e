// No test may run, or read, what was built from the original sources.
#include "Support/Project.h"
#include "llvm/ADT/StringExtras.h"
#include <filesystem>

namespace relrepair::testing {
namespace {

/// Writes and builds a project in which `check AGE FARE` tests fare.c, which is
/// right. `check AGE` prints the fare. bad.c gets the age of 12 wrong.
void buildFares(const Project &Here, const std::string &CMakeText,
                const Words &Configuration = {"-GNinja"}) {
  Here.write("fare.c", "int fare(int age) { return age <= 12 ? 5 : 10; }\n");
  Here.write("bad.c", "int fare(int age) { return age < 12 ? 5 : 10; }\n");
  Here.write("check.c", R"(#include <stdio.h>
    #include <stdlib.h>
    int fare(int);
    int main(int count, char **words) {
      if (count == 2) return printf("%d\n", fare(atoi(words[1]))) < 0;
      return fare(atoi(words[1])) != atoi(words[2]);
    })");
  Here.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.16)
    project(p C)
    enable_testing()
    set(B ${CMAKE_BINARY_DIR})
    add_library(fare fare.c)
    add_executable(check check.c)
    target_link_libraries(check fare)
    add_test(young check 5 5)
    )" + CMakeText);
  Here.buildWithCMake(Configuration);
}

std::map<std::string, std::filesystem::file_time_type>
timesOf(const Project &Here) {
  std::map<std::string, std::filesystem::file_time_type> Times;
  for (const auto &Entry :
       std::filesystem::recursive_directory_iterator(Here.path("")))
    if (!Entry.path().filename().string().starts_with(".std"))
      Times[Entry.path()] = Entry.last_write_time();
  return Times;
}

/// The tests that pass in a native build with bad.c in place of fare.c. They
/// are run by the real CTest, with no help from the oracle.
Words passingWithBadFare(const Project &Here, Options Given = {}) {
  Given.Files = {Here.path("fare.c")};
  Given.BuildFolder = Here.path("build");
  Given.CTest = true;
  auto Before = timesOf(Here);
  auto Open = orDie(Session::open(Given, Deadline()));
  EXPECT_EQ(Open->Builder->warning(), "");
  WorkerPool Workers(
      *Open->Project,
      orDie(Open->Builder->build({{Given.Files[0], Here.read("bad.c")}},
                                 BuildKind::Native, 0, Deadline())),
      {1, false, false, Given.Allowed}, *Open->Temporary);
  const Launch CTest{{"ctest"}, Given.BuildFolder};
  const Run Request{.Start = protocol::Entry::Command,
                    .Budget = UINT32_MAX,
                    .Command = &CTest,
                    .Milliseconds = 400000};
  Words Passing;
  EXPECT_FALSE(llvm::errorToBool(
      Workers.run(Request, Deadline(), [&](size_t, const RunResult &Result) {
        for (llvm::StringRef Line : llvm::split(Result.Output, '\n'))
          if (Line.contains(" Passed "))
            Passing.push_back(Line.split(": ").second.split(' ').first.str());
      })));
  for (const auto &[Path, Time] : timesOf(Here))
    EXPECT_TRUE(std::exchange(Before[Path], {}) == Time) << Path;
  return Passing;
}

/// Every way to get at the fare for the age of 12, and each time for 13 too.
constexpr char DerivedFiles[] = R"cmake(
  function(check name program)
    add_test(${name}-12 ${program} 12 5)
    add_test(${name}-13 ${program} 13 10)
  endfunction()
  add_custom_command(TARGET check POST_BUILD
    COMMAND strip -o ${B}/stripped $<TARGET_FILE:check>
    COMMAND ln -sf $<TARGET_FILE:check> ${B}/linked)
  check(stripped ${B}/stripped)
  check(linked ${B}/linked)

  install(TARGETS check)
  add_custom_target(stage ALL DEPENDS check
    COMMAND ${CMAKE_COMMAND} --install . --prefix ${B}/staged)
  check(installed ${B}/staged/bin/check)

  add_custom_command(OUTPUT fare12.h DEPENDS check COMMAND check 12 > fare12.h)
  add_executable(table check.c table.c ${B}/fare12.h)
  target_include_directories(table PRIVATE ${B})
  check(generated ${B}/table)
)cmake";

void expectDerivedFilesRenewed(const Words &Configuration) {
  Project Here;
  Here.write("table.c", "int fare(int age) {\n  return age > 12 ? 10 :\n"
                        "#include \"fare12.h\"\n  ;\n}\n");
  buildFares(Here, DerivedFiles, Configuration);
  EXPECT_EQ(passingWithBadFare(Here),
            (Words{"young", "stripped-13", "linked-13", "installed-13",
                   "generated-13"}));
}

TEST(NativeBuilds, RunCustomCommandsUnderNinja) {
  expectDerivedFilesRenewed({"-GNinja"});
}

TEST(NativeBuilds, RunCustomCommandsUnderMake) {
  expectDerivedFilesRenewed({"-GUnix Makefiles"});
}

TEST(NativeBuilds, HoldTheSourcesArchivesAndInstalledCopies) {
  Project Here;
  buildFares(Here, R"(
    target_link_options(check PRIVATE -static-pie)
    install(TARGETS check)
    add_test(NAME static COMMAND check 12 5)
    add_test(installed ${B}/staged/bin/check 12 5)
    add_test(source grep -q "age < 12" ${CMAKE_SOURCE_DIR}/fare.c)
    add_test(archive sh -c "cc ../check.c ${B}/libfare.a -o user && ./user 12 10")
    add_test(reference ${B}/reference 12 5))");
  ASSERT_EQ(Here.execute({"cmake", "--install", "build", "--prefix",
                          Here.path("build/staged")})
                .Status,
            0);
  // No command of the build has made this copy, so it stays as it is.
  std::filesystem::copy(Here.path("build/check"), Here.path("build/reference"));
  EXPECT_EQ(passingWithBadFare(Here),
            (Words{"young", "source", "archive", "reference"}));
}

TEST(NativeBuilds, MayBeMadeByABuildCommandWithAbsolutePaths) {
  Project Here;
  buildFares(Here, "add_test(NAME twelve COMMAND check 12 5)");
  EXPECT_EQ(passingWithBadFare(Here, {.BuildCommand = "cmake --build build"}),
            Words{"young"});
}

TEST(Copies, GuideTheSearchEvenIfTheirCommandCannotRun) {
  Project Here;
  Project Elsewhere;
  const std::string Copy = Elsewhere.path("check");
  buildFares(Here,
             "add_custom_command(TARGET check POST_BUILD COMMAND cp check " +
                 Copy + ")\nadd_test(twelve " + Copy + " 12 10)");
  const std::string Original = readFile(Copy);
  Finished Done =
      Here.repair({"fare.c", "--ctest", "--edits=-*,relational-operator"});
  EXPECT_TRUE(contains(Done.Out, "age < 12")) << Done.Err;
  EXPECT_TRUE(contains(Done.Err, "custom build commands cannot be run"));
  EXPECT_TRUE(readFile(Copy) == Original);
}

} // namespace
} // namespace relrepair::testing
