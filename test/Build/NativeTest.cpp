// Builds by the user's compiler, and the runs of their workers.
#include "Support/Project.h"
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Runner/WorkerPool.h"
#include <csignal>

namespace relrepair::testing {
namespace {

using protocol::Entry;
using protocol::Status;

struct NativeOutcome {
  protocol::Reply Reply{};
  std::string Output;
};

/// The input of a run of main().
std::string mainInput(llvm::StringRef Stdin, const Words &Arguments = {}) {
  auto Count = static_cast<uint32_t>(Arguments.size());
  std::string Input(reinterpret_cast<const char *>(&Count), sizeof Count);
  for (const std::string &Argument : Arguments)
    Input += Argument + '\0';
  return Input + Stdin.str();
}

/// The input that replays one draw of the first RR_SPEC.
std::string specInput(int64_t Draw) {
  const int64_t Draws[] = {0, Draw};
  return {reinterpret_cast<const char *>(Draws), sizeof Draws};
}

class NativeBuild : public ::testing::Test {
protected:
  void add(llvm::StringRef Name, const std::string &Text) {
    Files.push_back({Folder.write(Name, Text), Text});
  }

  void setSpec(const std::string &Body, const std::string &Before = "") {
    Spec.Text = "#include <relrepair/spec.h>\n" + Before + "RR_SPEC(only) {\n" +
                Body + "\n}\n";
    Spec.Path = Folder.write("specs/spec.h", Spec.Text);
  }

  /// Makes the toolchain, and gives the error of choosing \p Compiler.
  std::string choose(llvm::StringRef Compiler, const Words &Flags = {}) {
    Words Paths;
    for (const SourceFile &File : Files)
      Paths.push_back(File.Path);
    Tools = std::make_unique<Toolchain>(orDie(findRecipe(Paths, "", Flags)),
                                        Files, Spec, *Temporary);
    orDie(Tools->parseOriginal());
    return llvm::toString(Tools->setUserCompiler(Compiler, Flags));
  }

  /// Builds the files as they are in memory.
  void build() {
    Workers = std::make_unique<WorkerPool>(
        orDie(Tools->build(Files, BuildKind::Native)),
        WorkerPool::Setup{1, false, false, Allowed}, *Temporary);
  }

  NativeOutcome run(const std::string &Input, uint32_t Milliseconds = 60000,
                    uint8_t Options = 0) {
    relrepair::Run Request{Input,
                           Spec.Path.empty() ? Entry::Main : Entry::Replay};
    Request.Milliseconds = Milliseconds;
    Request.Options = Options;
    NativeOutcome Seen;
    llvm::cantFail(
        Workers->run(Request, Deadline(), [&](size_t, const RunResult &Result) {
          Seen = {Result.Answer, Result.Output.str()};
        }));
    return Seen;
  }

  std::string outputOfBuild(llvm::StringRef Stdin = "") {
    build();
    return run(mainInput(Stdin)).Output;
  }

  std::string buildError() {
    llvm::Expected<std::string> Path = Tools->build(Files, BuildKind::Native);
    EXPECT_TRUE(Path.errorIsA<CompileError>());
    return errorOf(std::move(Path));
  }

  /// Writes an executable shell script, and gives its path.
  std::string script(llvm::StringRef Name, const std::string &Body) {
    std::string Path = Folder.write(Name, "#!/bin/sh\n" + Body + "\n");
    EXPECT_FALSE(llvm::sys::fs::setPermissions(Path, llvm::sys::fs::owner_all));
    return Path;
  }

  Project Folder;
  std::unique_ptr<Scratch> Temporary = orDie(Scratch::create());
  Program Files;
  SourceFile Spec;
  Limits Allowed;
  std::unique_ptr<Toolchain> Tools;
  std::unique_ptr<WorkerPool> Workers;
};

constexpr char PrintsValue[] =
    "#include <stdio.h>\nint main(void) { printf(\"%d\", VALUE); return 0; }\n";

TEST_F(NativeBuild, BehavesAsThePlainProgramDoes) {
  add("a.c", R"(#include <stdio.h>
    static int next(void) { int v; scanf("%d", &v); return v; }
    static int minus(int a, int b) { return a - b; }
    int main(void) { printf("%d", minus(next(), next())); return 0; })");
  for (auto [Compiler, Wanted] :
       {std::pair{"gcc", "-5"}, {clangDriverPath(), "5"}}) {
    ASSERT_EQ(choose(Compiler), "");
    EXPECT_EQ(Tools->userCompiler(), Compiler);
#ifndef __x86_64__
    // The order in which GCC evaluates arguments depends on the processor.
    if (Tools->userCompiler() == "gcc")
      continue;
#endif
    EXPECT_EQ(outputOfBuild("7 2"), Wanted);
  }
}

TEST_F(NativeBuild, ReportsEachEndOfARun) {
  add("a.c", R"(#include <math.h>
    #include <stdio.h>
    #include <stdlib.h>
    #include <string.h>
    #include <unistd.h>
    int runs;
    int main(int count, char **words) {
      int mode = getchar();
      if (mode == 'a') printf("%d %s %g", ++runs, words[1], sqrt(count + 7));
      if (mode == 'e') { printf("left"); exit(3); }
      if (mode == 'c') *(volatile int *)0 = 1;
      if (mode == 'h') { char *p = malloc(8); free(p); free(p); }
      if (mode == 't') printf("%d", tmpfile() != 0);
      if (mode == 'm') { memset(malloc(1 << 27), count, 1 << 27); pause(); }
      while (mode == 'l') {}
      while (mode == 'o') puts("more");
      return 0;
    })");
  Allowed.MemoryBytes = 32 << 20;
  ASSERT_EQ(choose("", {"-w", "-fno-builtin"}), "");
  EXPECT_EQ(Tools->userCompiler(), "cc");
  build();
  for (int Repeat = 0; Repeat < 2; ++Repeat)
    EXPECT_EQ(run(mainInput("a", {"two words"})).Output, "1 two words 3");
  NativeOutcome Left = run(mainInput("e"));
  EXPECT_EQ(Left.Reply.End, Status::Finished);
  EXPECT_EQ(Left.Output, "left");
  EXPECT_EQ(Left.Reply.Steps, 0U);
  for (auto [Mode, Signal] : {std::pair{"c", SIGSEGV}, {"h", SIGABRT}}) {
    NativeOutcome Crash = run(mainInput(Mode));
    EXPECT_EQ(Crash.Reply.End, Status::Crashed);
    EXPECT_EQ(Crash.Reply.Detail, static_cast<uint32_t>(Signal));
  }
  EXPECT_EQ(run(mainInput("t")).Output, "1");
  EXPECT_EQ(run(mainInput("m")).Reply.End, Status::OutOfMemory);
  EXPECT_EQ(run(mainInput("l"), 100).Reply.End, Status::OutOfTime);
  EXPECT_EQ(run(mainInput("o")).Reply.End, Status::OutOfOutput);
}

TEST_F(NativeBuild, SeesEditedSourcesAndHeadersAtTheirOwnPaths) {
  add("my src/a.c", R"(#include <stdio.h>
#include "../inc/outer.h"
int other(void);
int main(void) { printf("%s %d %d %d", __FILE__, __LINE__, VALUE, other()); })");
  add("b.c", "#include <value.h>\nint other(void) { return VALUE + 1; }\n");
  add("inc/value.h", "#define VALUE 1\n");
  Folder.write("inc/outer.h", "#include \"value.h\"\n");
  const Program OnDisk = Files;
  for (const char *Compiler : {"cc", clangDriverPath()}) {
    Files = OnDisk;
    ASSERT_EQ(choose(Compiler, {"-I", Folder.path("inc")}), "");
    Files[1].Text = replaceAll(Files[1].Text, "+ 1", "+ 100");
    Files[2].Text = "#define VALUE 20\n";
    EXPECT_EQ(outputOfBuild(), Files[0].Path + " 4 20 120");
  }
  EXPECT_EQ(Folder.read("inc/value.h"), "#define VALUE 1\n");
}

TEST_F(NativeBuild, GetsTheUsersFlagsAndNoneOfTheTools) {
  add("a.c", std::string("#if defined __OPTIMIZE__ && !defined __RR_TRUTH && "
                         "!defined _GLIBCXX_ASSERTIONS\n"
                         "#define VALUE (FIRST + SECOND)\n"
                         "#else\n#define VALUE 0\n#endif\n") +
                 PrintsValue);
  ASSERT_EQ(
      choose("env cc -DFIRST=1", {"-O1", "-D", "SECOND=2", "-MD", "-MF",
                                  Folder.path("a.d"), "-Wall", "-Werror"}),
      "");
  EXPECT_EQ(outputOfBuild(), "3");
  EXPECT_FALSE(llvm::sys::fs::exists(Folder.path("a.d")));
  Files[0].Text += "static int unused;\n";
  EXPECT_TRUE(contains(buildError(), "a.c:8:12: error: "));
}

TEST_F(NativeBuild, FollowsTheSettledStandardAndLinksCxxWithACDriver) {
  add("a.cpp", R"(extern "C" int printf(const char *, ...);
    template <class T> concept Any = true;
    template <Any T> T twice(T x) { return 2 * x; }
    int main() { try { throw twice(4); } catch (int x) { printf("%d", x); } })");
  ASSERT_EQ(choose(""), "");
  EXPECT_EQ(Tools->userCompiler(), "c++");
  ASSERT_EQ(choose("cc"), "");
  EXPECT_EQ(outputOfBuild(), "8");
}

TEST_F(NativeBuild, TakesCompilerAndFlagsFromTheDatabase) {
  add("a.c", PrintsValue);
  script("project-cc", R"(exec cc "$@" -UFROM_SCRIPT -DFROM_SCRIPT=4)");
  Folder.write("compile_commands.json",
               R"([{"directory": ")" + Folder.path("") + R"(", "file": "a.c",
      "command": "./project-cc -DFROM_SCRIPT=0 -DVALUE=FROM_SCRIPT -o a.o -c a.c"}])");
  ASSERT_EQ(choose(""), "");
  EXPECT_EQ(Tools->userCompiler(), "project-cc");
  EXPECT_EQ(outputOfBuild(), "4");
  EXPECT_FALSE(llvm::sys::fs::exists(Folder.path("a.o")));
}

TEST_F(NativeBuild, ReplacesAProjectsObjectAndKeepsItsCompiler) {
  add("value.c", "int value(void) { return 1; }\n");
  Folder.write("main.c", std::string("int value(void);\n") + PrintsValue);
  ASSERT_EQ(
      Folder.execute({"gcc", "-c", "-DVALUE=value()", "main.c", "value.c"})
          .Status,
      0);
  BuildRecipe Recipe = orDie(findRecipe(Files[0].Path, "", {}));
  Recipe.Units[0].Words = {"gcc", "-DVALUE=7", "-c", "value.c"};
  Recipe.Units[0].Object = Folder.path("value.o");
  Recipe.LinkFlags = {Folder.path("main.o"), Folder.path("value.o")};
  Recipe.UsesProjectObjects = true;
  Tools = std::make_unique<Toolchain>(Recipe, Files, Spec, *Temporary);
  ASSERT_EQ(llvm::toString(Tools->setUserCompiler("no-such-cc", {})), "");
  EXPECT_EQ(Tools->userCompiler(), "gcc");
  Files[0].Text = "int value(void) { return VALUE; }\n";
  EXPECT_EQ(outputOfBuild(), "7");
}

TEST_F(NativeBuild, FailsWithTheCompilersMessages) {
  add("a.c", "int main(void) { return 0; }\n");
  ASSERT_EQ(choose(""), "");
  Files[0].Text = "int main(void) { return missing; }\n";
  std::string Messages = buildError();
  EXPECT_TRUE(contains(Messages, Files[0].Path + ":1:25: error: "));
  EXPECT_FALSE(contains(Messages, "return 0"));
  Files[0].Text = "int gone(void); int main(void) { return gone(); }\n";
  EXPECT_TRUE(contains(buildError(), "undefined reference to `gone'"));
}

TEST_F(NativeBuild, NeverBuildsTheTextOnDiskInstead) {
  add("a.c", "int main(void) { return 0; }\n");
  ASSERT_EQ(choose(script("my cc", "unset LD_PRELOAD; exec cc \"$@\"")), "");
  EXPECT_TRUE(contains(buildError(), "cannot be handed edited text"));
}

TEST_F(NativeBuild, NeedsACompilerThatExists) {
  add("a.c", "int main(void) { return 0; }\n");
  EXPECT_TRUE(contains(choose("no-such-cc -O2"), "no program 'no-such-cc'"));
  EXPECT_TRUE(contains(choose(Folder.path("a.c")), "no program"));
  EXPECT_TRUE(contains(choose(" "), "no program"));
  ASSERT_EQ(choose("none"), "");
  EXPECT_EQ(Tools->userCompiler(), "");
  EXPECT_NE(errorOf(Tools->build(Files, BuildKind::Native)), "");

  Options Given = Folder.withTests("a.c", Files[0].Text, {{"", ""}});
  Given.Compiler = "no-such-cc";
  EXPECT_TRUE(contains(errorOf(relrepair::run(Given)), "--compiler: "));
}

TEST_F(NativeBuild, InTheBackgroundIsDoneOnceAndLeavesNoFiles) {
  add("a.c", PrintsValue);
  ASSERT_EQ(choose(script("logging-cc", "echo >>\"$0.log\"; exec cc \"$@\""),
                   {"-DVALUE=6"}),
            "");
  Tools->setJobs(2);
  Tools->buildInBackground(Files, BuildKind::Native);
  EXPECT_EQ(outputOfBuild(), "6");
  EXPECT_EQ(Folder.read("logging-cc.log"), "\n\n");
  Workers.reset();
  const size_t FileCount = namesIn(Temporary->folder().str()).size();
  build();
  Workers.reset();
  EXPECT_EQ(namesIn(Temporary->folder().str()).size(), FileCount);
}

TEST_F(NativeBuild, RunsASpecBesideAMainAndTheLibrarysNames) {
  add("a.c", R"(void exit(int);
    int poll, fork = 5;
    int dup2(int x);
    static int calls;
    __attribute__((constructor)) static void start(void) { calls += 10; }
    static int f(int x) {
      if (x == 2) exit(0);
      if (x == 3) return *(volatile int *)0;
      while (x == 4) {}
      return dup2(x) + poll + ++calls;
    }
    int main(void) { return f(0); })");
  add("b.c", "extern int fork; int dup2(int x) { return x + fork; }\n");
  Folder.write("specs/wanted.h", "#define WANTED 16\n");
  setSpec(R"(int unused; long long x = rr_int("x", 0, 9);
             RR_ASSUME(x != 5); RR_CHECK(f(x) == WANTED);)",
          "#include \"wanted.h\"\n");
  ASSERT_EQ(choose("", {"-fno-builtin", "-Werror=unused-variable"}), "");
  build();
  for (auto [Draw, End] : {std::pair{0, Status::Finished},
                           {0, Status::Finished},
                           {1, Status::CheckFailed},
                           {2, Status::Exited},
                           {3, Status::Crashed},
                           {5, Status::Rejected}})
    EXPECT_EQ(run(specInput(Draw)).Reply.End, End) << Draw;
  EXPECT_EQ(run(specInput(4), 100).Reply.End, Status::OutOfTime);
  EXPECT_TRUE(contains(run(specInput(1), 60000, protocol::Describe).Output,
                       Spec.Path + ":5: RR_CHECK(f(x) == WANTED)"));
}

TEST_F(NativeBuild, RunsACxxSpecOfAHeader) {
  add("a.hpp", R"(#pragma once
    struct Counter { int value; Counter() : value(3) {} };
    static Counter counter;
    inline int f(int x) { if (x == 1) throw x; return counter.value++; })");
  setSpec(R"(RR_CHECK(f(rr_int("x", 0, 9)) == 3);)");
  ASSERT_EQ(choose("", {"-Wall", "-Wextra", "-Werror"}), "");
  build();
  EXPECT_EQ(run(specInput(0)).Reply.End, Status::Finished);
  EXPECT_EQ(run(specInput(1)).Reply.End, Status::Threw);
  EXPECT_EQ(run(specInput(2)).Reply.ChecksPassed, 1U);
}

} // namespace
} // namespace relrepair::testing
