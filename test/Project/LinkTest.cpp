// Specs and test folders for code that needs the rest of its project.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

TEST(LinkSteps, AreReadFromShellCommands) {
  std::vector<LinkStep> Steps = parseLinkSteps(
      ": && cmake -E rm -f libf.a && /usr/bin/gcc-ar-12 qc libf.a a.o && ar q "
      "libf.a b.o && :\n"
      "cd sub && ccache c++ -shared -Wl,-soname,libg.so.1,-Map=g.map -o "
      "libg.so.1 \"g 1.o\" ../libf.a -lm\n"
      "cc -c a.c -o a.o\n",
      "/no/such");
  ASSERT_EQ(Steps.size(), 2U);
  EXPECT_EQ(std::tuple(Steps[0].Makes, Steps[0].Output, Steps[0].Words.size()),
            std::tuple(LinkStep::Archive, "/no/such/libf.a", 2U));
  EXPECT_EQ(std::tuple(Steps[1].Makes, Steps[1].Output, Steps[1].Tool),
            std::tuple(LinkStep::Shared, "/no/such/sub/libg.so.1", "c++"));
  Cases Parsed;
  for (const LinkStep::Word &Word : Steps[1].Words)
    Parsed.emplace_back(Word.Text, Word.File);
  EXPECT_EQ(Parsed, (Cases{{"-shared", ""},
                           {"-Wl,-soname", ""},
                           {"-Wl,libg.so.1", ""},
                           {"g 1.o", "/no/such/sub/g 1.o"},
                           {"../libf.a", "/no/such/libf.a"},
                           {"-lm", ""}}));
}

TEST(LinkSteps, FindLibrariesAsTheLinkerDoes) {
  Project Here;
  const std::string Static = Here.write("lib/libf.a", "");
  const std::string Shared = Here.write("lib/libf.so", "");
  for (const auto &[Flags, File] :
       Cases{{"-Llib -lf", Shared},
             {"-L lib -l f", Shared},
             {"-Llib -l:libf.a", Static},
             {"-Wl,-L,lib,--library=f", Shared},
             {"-Llib -Wl,-Bstatic -lf -Wl,-Bdynamic", Static},
             {"-Llib -lf -static", Static},
             {"-Xlinker -Map -Xlinker x.o -Wl,--exclude-libs,libg.a lib/libf.a",
              Static}}) {
    std::vector<LinkStep> Steps =
        parseLinkSteps("cc -o tool " + Flags, Here.path(""));
    ASSERT_EQ(Steps.size(), 1U) << Flags;
    Words Files;
    for (const LinkStep::Word &Word : Steps[0].Words)
      if (!Word.File.empty())
        Files.push_back(Word.File);
    EXPECT_EQ(Files, Words{File}) << Flags;
  }
}

/// Writes a project with faults in f.cpp and in a header that another unit
/// compiles. A constructor elsewhere calls the faulty code, and each run
/// changes a global there.
void writeParts(const Project &Here) {
  Here.write("inc/h.h",
             "inline int h(int x) { return x - STEP; }\nint f(int), g(int);\n");
  Here.write(
      "f.cpp",
      "#include \"h.h\"\nint f(int x) { return x < 0 ? g(x) : x / 3; }\n");
  Here.write("g.cpp", "#include \"h.h\"\nint once();\nint g(int x) { return "
                      "h(x) + once(); }\n");
  Here.write(
      "once.cpp",
      "static int *calls = new int(0);\nint once() { return (*calls)++; }\n");
  Here.write("main.cpp", "#include <stdio.h>\nint f(int);\nint early = f(1);\n"
                         "int main() { int x; scanf(\"%d\", &x); printf(\"%d "
                         "%d\", early, f(x)); }\n");
  Here.write("spec.h", "#include <relrepair/spec.h>\nRR_SPEC(s) { int x = "
                       "rr_int(\"x\", -5, 5);\n"
                       "RR_CHECK(f(x) == (x < 0 ? x + 2 : 3 * x)); }\n");
  Here.write("tests/a.in", "4");
  Here.write("tests/a.out", "3 12");
  Here.write("tests/b.in", "-7");
  Here.write("tests/b.out", "3 -5");
}

void expectBothRepaired(const Project &Here, const std::string &Build) {
  for (const char *Oracle : {"--spec=spec.h", "--tests=tests"}) {
    Finished Done = Here.repair({"f.cpp", "inc/h.h", "-p", Build, Oracle,
                                 "--edits=-*,arithmetic-operator"});
    EXPECT_EQ(Done.Status, 0) << Oracle << Done.Err;
    EXPECT_TRUE(contains(Done.Out, "x * 3"));
    EXPECT_TRUE(contains(Done.Out, "x + STEP"));
    EXPECT_FALSE(contains(Done.Err, "AddressSanitizer"));
  }
}

TEST(ProjectLink, FlattensLibrariesUnderCMake) {
  Project Here;
  writeParts(Here);
  Here.write("CMakeLists.txt", R"(cmake_minimum_required(VERSION 3.16)
    project(p CXX)
    include_directories(inc)
    add_compile_definitions(STEP=2)
    add_library(once SHARED once.cpp)
    add_library(parts STATIC f.cpp g.cpp)
    target_link_libraries(parts once)
    add_executable(tool main.cpp)
    target_link_libraries(tool parts))");
  Here.buildWithCMake({"-GNinja"});
  expectBothRepaired(Here, "build");

  Here.write(
      "h-spec.h",
      "#include <relrepair/spec.h>\nRR_SPEC(s) { RR_CHECK(h(5) == 7); }\n");
  EXPECT_TRUE(
      contains(Here.repair({"inc/h.h", "-p", "build", "--spec=h-spec.h"}).Out,
               "x + STEP"));
}

TEST(ProjectLink, NeedsOnlyTheDatabaseUnderMake) {
  Project Here;
  writeParts(Here);
  ASSERT_EQ(Here.execute({"bear", "--", "g++", "-Iinc", "-DSTEP=2", "f.cpp",
                          "g.cpp", "once.cpp", "main.cpp", "-o", "tool"})
                .Status,
            0);
  expectBothRepaired(Here, ".");
}

constexpr char Preamble[] =
    "cmake_minimum_required(VERSION 3.16)\nproject(p C)\n";

/// Builds a project whose fare.c is right but for `age < 12`, provided that its
/// link turns rate() into something that returns 10. Then runs the tool on it.
Finished repairFare(const Project &Here, const std::string &CMakeText) {
  Here.write("fare.c", R"(#include <stdio.h>
    int rate(void);
    int main(void) {
      int age;
      scanf("%d", &age);
      printf("%d", age < 12 ? 5 : rate());
    })");
  Here.write("rate.c", "int rate(void) { return 99; }\n");
  Here.write("other.c", "int __wrap_rate(void) { return 10; }\n");
  Here.withTests("unused.c", "", {{"5", "5"}, {"12", "5"}, {"13", "10"}});
  Here.write("CMakeLists.txt", Preamble + CMakeText);
  Here.buildWithCMake({"-GNinja"});
  return Here.repair({"fare.c", "-p", "build", "--tests=tests",
                      "--edits=-*,relational-operator"});
}

TEST(ProjectLink, KeepsTheFlagsThatChangeBehaviour) {
  for (const char *Flags :
       {"-Wl,--wrap,rate,--gc-sections,--as-needed,-z,noseparate-code",
        "-Xlinker -wrap=rate -fsanitize=address,undefined -flto",
        "-Wl,--start-group,--end-group ../rate.ld"}) {
    Project Here;
    Here.write("rate.ld", "rate = __wrap_rate;\n");
    Finished Done =
        repairFare(Here, std::string("set(CMAKE_C_FLAGS \"") + Flags +
                             "\")\nadd_executable(tool fare.c rate.c other.c)");
    EXPECT_EQ(Done.Status, 0) << Flags << Done.Err;
    EXPECT_TRUE(contains(Done.Out, "age <= 12 ? 5 : rate()")) << Flags;
  }
}

TEST(ProjectLink, WorksInAUnityBuild) {
  Project Here;
  Here.write("ten.c", "int rate(void) { return 10; }\n");
  Finished Done = repairFare(
      Here, "set(CMAKE_UNITY_BUILD ON)\nadd_executable(tool fare.c ten.c)");
  EXPECT_TRUE(contains(Done.Out, "age <= 12")) << Done.Err;
}

TEST(ProjectLink, IsUsedEvenIfTheFilesLinkAlone) {
  Project Here;
  Here.withSpec("roll.c",
                "#include <stdlib.h>\nint __wrap_rand(void) { return 4; }\n"
                "int roll(void) { return rand() - 1; }\nint main(void) {}\n",
                "RR_CHECK(roll() == 5);");
  Here.write("CMakeLists.txt", Preamble + std::string(R"(
    add_executable(tool roll.c)
    target_link_options(tool PRIVATE LINKER:--wrap,rand,--gc-sections))"));
  Here.buildWithCMake({"-GNinja"});
  Finished Done = Here.repair({"roll.c", "-p", "build", "--spec=spec.h",
                               "--edits=-*,arithmetic-operator"});
  EXPECT_TRUE(contains(Done.Out, "rand() + 1")) << Done.Err;
}

TEST(ProjectLink, NamesAFlagThatItCannotKeep) {
  Project Here;
  Finished Done = repairFare(Here, R"(
    add_library(fare SHARED fare.c rate.c)
    add_executable(tool other.c)
    target_link_libraries(tool fare -Wl,--wrap=rate))");
  EXPECT_EQ(Done.Status, 1);
  EXPECT_TRUE(contains(Done.Err, "--wrap=rate does not hold for the calls in"));
}

TEST(LinkFlags, MayBeUnknownToGold) {
  Project Here;
  Options Given = Here.withSpec("a.c", "int f(int x) { return x - 2; }\n",
                                "RR_CHECK(f(5) == 7);");
  Given.Edits = "-*,arithmetic-operator";
  Given.LinkFlags = {"-Wl,-z,separate-code"};
  EXPECT_TRUE(contains(patchedText(orDie(run(Given))), "x + 2"));
}

TEST(LinkFlags, AddLibraries) {
  Project Here;
  Here.write("two.c", "int two(void) { return 2; }\n");
  ASSERT_EQ(Here.execute({"cc", "-shared", "two.c", "-o", "lib two.so"}).Status,
            0);
  Options Given = Here.withSpec(
      "a.c", "int two(void);\nint f(int x) { return x - two(); }\n",
      "RR_CHECK(f(5) == 7);");
  Given.LinkFlags = {"'" + Here.path("lib two.so") + "'"};
  EXPECT_TRUE(contains(patchedText(orDie(run(Given))), "x + two()"));
}

} // namespace
} // namespace relrepair::testing
