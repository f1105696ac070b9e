// Whatever a program does is a verdict on one state, and on that state only.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

/// Runs \p Deed on the middle one of three states, and tells how that ended.
std::string failureOf(llvm::StringRef Name, llvm::StringRef Deed,
                      EngineKind Kind) {
  Project Here;
  Options Given = Here.withSpec(
      Name,
      ("#include <stdlib.h>\n#include <unistd.h>\nint deep(int n) { volatile "
       "char pad[9999]; return deep(n) + pad[0]; }\n"
       "int f(int x) { if (x == 1) { " +
       Deed + " } return x; }\n")
          .str(),
      "int x = rr_int(\"x\", 0, 2); RR_CHECK(f(x) == x);");
  Given.Engine = Kind;
  Given.Edits = "-*,shift-operator";
  Given.Lines = {{1, 1}};
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.BaseCompetent, 2U) << Deed.str();
  EXPECT_EQ(Found.FailingState, "x = 1") << Deed.str();
  return Found.Failure.Message;
}

class Verdicts : public ::testing::TestWithParam<EngineKind> {};

TEST_P(Verdicts, NameEachWayToFail) {
  for (const auto &[Deed, Words] :
       Cases{{"*(volatile int *)8 = 1;", "Segmentation fault"},
             {"abort();", "Aborted"},
             {"exit(0);", "exits before"},
             {"_exit(0);", "exits before"},
             {"deep(1);", "crashes"},
             {"for (;;) {}", "does not end within"},
             {"return x + 2147483647;", "signed overflow"},
             {"return 1 / (x - 1);", "division by zero"},
             {"return 1 << (x + 40);", "shift"},
             {"int a[2] = {0}; return a[x + 1] - 5;", "out of bounds"},
             {"int u; return u;", "uninitialised"},
             {"char u; return u;", "uninitialised"},
             {"return *(int *)malloc(8);", "uninitialised"},
             {"return 2;", "RR_CHECK(f(x) == x) fails"}})
    EXPECT_TRUE(contains(failureOf("a.c", Deed, GetParam()), Words));
  EXPECT_TRUE(
      contains(failureOf("a.cpp", "throw 1;", GetParam()), "exception"));
}

TEST_P(Verdicts, StartFromFreshGlobals) {
  Project Here;
  Options Given = Here.withSpec("a.cpp", R"(#include <cstdlib>
#include <vector>
std::vector<int> made{1, 2};
int big[4000000];
thread_local int local = 5;
int f(int x) {
  static int calls = 0;
  made.push_back(x);
  int *fresh = (int *)calloc(4, 4);
  int sum = ++calls + made.size() + big[3000000]++ + local++ + fresh[1]++;
  return rand() == 1804289383 ? sum : -1;
})",
                                "RR_CHECK(f(rr_int(\"x\", 0, 49)) == 9);");
  Given.Engine = GetParam();
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::AlreadyCorrect);
}

TEST_P(Verdicts, HoldForStdioAndIostreamsAlike) {
  for (const auto &[Name, Source] :
       Cases{{"a.c",
              "#include <stdio.h>\nint main() { int n; while (scanf(\"%d\", "
              "&n) == 1) printf(\"%d \", n - 1); return 3; }"},
             {"a.cpp", "#include <iostream>\nint main() { "
                       "std::ios::sync_with_stdio(false); for (int n; std::cin "
                       ">> n;) std::cout << n - 1 << ' '; }"}}) {
    Project Here;
    Options Given =
        Here.withTests(Name, Source, {{"1 2", "2 3"}, {"", ""}, {"9", "10"}});
    Given.Engine = GetParam();
    Given.Edits = "-*,arithmetic-operator";
    EXPECT_TRUE(contains(patchedText(orDie(run(Given))), "n + 1"));
  }
}

TEST_P(Verdicts, SeeOutputInTheOrderOfAPlainRun) {
  const std::string Long(9000, 'x');
  for (const auto &[Body, Printed] :
       Cases{{R"(printf("b"); write(1, "a", 1);)", "ab"},
             {R"(printf("a"); fflush(stdout); write(1, "b", 1); putchar('c');)",
              "abc"},
             {R"(wprintf(L"%ls", L"wide");)", "wide"},
             {R"(std::wcout << L"wide";)", "wide"},
             {R"(std::cout << "a" << std::endl; puts("b"); std::cout << "c";)",
              "a\nb\nc"},
             {R"(setbuf(stdout, 0); printf("a"); write(1, "b", 1);)", "ab"},
             {R"(printf("a"); stdout = stderr; printf("b");)", "a"},
             {R"(printf("a"); fclose(stdout);)", "a"},
             {R"(printf("lost"); _exit(0);)", ""},
             {R"(for (int i = 0; i < 9000; i++) putchar('x');)", Long}}) {
    Project Here;
    bool IsCxx = Body.find("std::") != std::string::npos;
    Options Given = Here.withTests(
        IsCxx ? "a.cpp" : "a.c",
        std::string(IsCxx ? "#include <iostream>\n" : "") +
            "#include <stdio.h>\n#include <unistd.h>\n#include <wchar.h>\n"
            "int main() { " +
            Body + " }\n",
        {{"1", Printed}, {"2", Printed}, {"3", Printed}});
    Given.Engine = GetParam();
    EXPECT_TRUE(baseDomain(Given).all()) << Body;
  }
}

TEST_P(Verdicts, StartFromFreshLibraries) {
  Project Here;
  // Each run changes data of libc and libm that the next would see.
  Options Given = Here.withSpec("a.c", R"(#include <math.h>
#include <stdlib.h>
#include <unistd.h>
int f(void) {
  int fresh = optind == 1 && signgam == 0 && lrand48() == 0;
  srand48(5);
  optind = 7;
  volatile double x = -0.5;
  return lgamma(x) > 0 && fresh;
})",
                                "rr_int(\"x\", 0, 9); RR_CHECK(f());");
  Given.Engine = GetParam();
  EXPECT_TRUE(baseDomain(Given).all());
}

INSTANTIATE_TEST_SUITE_P(, Verdicts,
                         ::testing::Values(EngineKind::Schema,
                                           EngineKind::Rebuild),
                         [](const auto &Info) {
                           return Info.param == EngineKind::Schema ? "Schema"
                                                                   : "Rebuild";
                         });

TEST(Workers, ForkForThreadsAndFiles) {
  Project Here;
  Options Given =
      Here.withSpec("a.cpp", R"(#include <cstdio>
#include <thread>
int f(int x) {
  if (fopen("left-behind", "r")) return -1;
  fclose(fopen("left-behind", "w"));
  std::thread([&] { x = x - 3; }).join();
  return x;
})",
                    "int x = rr_int(\"x\", 0, 5); RR_CHECK(f(x) == x + 3);");
  Given.Edits = "-*,arithmetic-operator";
  EXPECT_TRUE(contains(patchedText(orDie(run(Given))), "x + 3"));
}

TEST(Workers, LinkWithALibraryThatNamesAnother) {
  Project Here;
  Here.write("own/four.c", "int four(void) { return 4; }\n");
  Here.write("own/libscript.so", "INPUT(-lfour)\n");
  ASSERT_EQ(
      Here.execute({"sh", "-c", "cd own; cc -c four.c; ar rc libfour.a four.o"})
          .Status,
      0);
  Options Given =
      Here.withSpec("a.c", "int four(void);\n", "RR_CHECK(four() == 4);");
  Given.CompilerFlags = {"-L" + Here.path("own"), "-lscript"};
  EXPECT_TRUE(baseDomain(Given).all());
}

TEST(Workers, AllowNamesThatTheCLibraryUses) {
  Project Here;
  Options Given =
      Here.withTests("a.c",
                     "int read, write = 4; int fork() { return write; "
                     "}\nmain() { printf(\"%d\", fork() + read); }",
                     {{"", "4"}});
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::AlreadyCorrect);
}

TEST(UndefinedBehaviour, IsToleratedOnlyWhereTheOriginalPassesInSpiteOfIt) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c",
      "int f(int x) {\n  int hash = x * 2147483647;\n  return x - 2;\n}\n",
      "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x) == (x == 4 ? 2 : x / 2));");
  Given.Edits = "-*,arithmetic-operator";
  Result Found = orDie(run(Given));
  EXPECT_TRUE(contains(patchedText(Found), "x / 2"));
  ASSERT_EQ(Found.Tolerated.size(), 1U);
  EXPECT_EQ(Found.Tolerated[0].Where.Line, 2U);
  EXPECT_EQ(Found.Tolerated[0].Message, "signed overflow");
}

TEST(UndefinedBehaviour, IsNotToleratedWhenTheLayoutOfMemoryDecides) {
  Project Here;
  Options Given =
      Here.withSpec("a.c",
                    "int table[2] = {1, 1};\nint next = 1;\nint f(int x) {\n  "
                    "table[2] = 0;\n  return x * next;\n}\n",
                    "int x = rr_int(\"x\", 0, 3); RR_CHECK(f(x) == x);");
  Given.Edits = "-*,array-size";
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(Found.BaseCompetent, 0U);
  EXPECT_TRUE(Found.Tolerated.empty());
}

TEST(UndefinedBehaviour, OnTheHeapNeverEarnsAState) {
  // With + for -, the read past the block sees zero and would pass.
  Project Here;
  Options Given =
      Here.withSpec("a.c",
                    "#include <stdlib.h>\nint f(int x) {\n  int *p = calloc(3, "
                    "4);\n  p[0] = p[1] = p[2] = 1;\n  return p[x - 1];\n}\n",
                    "RR_CHECK(f(rr_int(\"x\", 2, 2)) == 0);");
  Given.Edits = "-*,arithmetic-operator";
  EXPECT_EQ(orDie(run(Given)).Is, Outcome::Stalled);
}

} // namespace
} // namespace relrepair::testing
