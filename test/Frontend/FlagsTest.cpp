#include "Support/Project.h"

namespace relrepair::testing {
namespace {

void writeDatabase(const Project &Folder, llvm::StringRef Subfolder,
                   llvm::StringRef Command) {
  Folder.write((Subfolder + "/compile_commands.json").str(),
               (R"([{"directory": ")" + Folder.path("") +
                R"(", "file": "src/a.c", "command": ")" + Command + "\"}]")
                   .str());
}

TEST(Flags, KeepOnlyWhatBearsOnMeaning) {
  Project Folder;
  Folder.write("flags.rsp", "-DFROM_FILE");
  writeDatabase(Folder, "build",
                "ccache gcc -Iinc -O2 -g -Werror -fconserve-stack --coverage "
                "-MD -MF a.d @flags.rsp -std=c99 -o a.o -c src/a.c");
  BuildRecipe Recipe = orDie(findRecipe(
      Folder.write("src/a.c", ""), Folder.path("build"), Words{"-DX", "-lm"}));
  EXPECT_EQ(Recipe.Units[0].Flags,
            (Words{"-I", "inc", "-D", "FROM_FILE", "-std=c99", "-D", "X"}));
  EXPECT_EQ(Recipe.LinkFlags, Words{"-lm"});
}

TEST(Flags, ReachTheUsersCompilerAsTheyWereSpelled) {
  EXPECT_EQ(nativeFlagsIn(splitWords(
                "gcc -Iinc -D X -O2 -Werror -fconserve-stack --param a=1 "
                "--coverage -MD -MF a.d -Wp,-MD,a.d -Xclang -include-pch "
                "-Xclang a.pch -x c -o a.o -c a.c -lm -ansi")),
            splitWords("-Iinc -D X -O2 -Werror -fconserve-stack --param a=1 "
                       "-ansi"));
}

TEST(Flags, AreNeverGuessedFromAnotherFile) {
  Project Folder;
  writeDatabase(Folder, ".", "gcc -DONLY_A -c src/a.c");
  EXPECT_EQ(
      orDie(findRecipe(Folder.write("src/b.c", ""), "", {})).Units[0].Flags,
      Words());
  EXPECT_TRUE(contains(
      errorOf(findRecipe(Folder.path("src/b.c"), Folder.path("src"), {})),
      "no compile_commands.json"));
}

TEST(Flags, ComeFromAParentFolder) {
  Project Folder;
  writeDatabase(Folder, ".", "gcc -Iinc -c src/a.c");
  Folder.write("inc/step.h", "#define STEP 2\n");
  Result Found = orDie(run(Folder.withSpec(
      "src/a.c", "#include <step.h>\nint f(int x) { return x - STEP; }\n",
      "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x) == x + 2);")));
  EXPECT_TRUE(contains(patchedText(Found), "x + STEP"));
}

TEST(Flags, OldCAndNewCxxBothWork) {
  const char *Spec = "int x = rr_int(\"x\", 1, 9); RR_CHECK(f(x) == x * 3);";
  for (auto [Name, Source, Flag] :
       {std::tuple{"a.c", "f(x) int x; { /* old */ return abs(x) + 3; }",
                   "-std=c89"},
        {"a.c", "_Static_assert(1, \"\"); int f(int x) { return x + 3; }",
         "-std=c17"},
        {"a.cpp", "int f(int x) { return x + 3; }", "-std=c++98"},
        {"a.cpp",
         "template <class T> concept Any = true; int f(Any auto x) { return x "
         "+ 3; }",
         "-DNO_STANDARD"}}) {
    Project Folder;
    Options Given = Folder.withSpec(Name, Source, Spec);
    Given.CompilerFlags = {Flag};
    EXPECT_TRUE(contains(patchedText(orDie(run(Given))), " * 3"));
  }
}

TEST(Flags, OneRepairMaySpanASourceAndAHeader) {
  Project Folder;
  Options Given =
      Folder.withSpec("a.c",
                      "#include \"h.h\"\nint g(int);\nint f(int x) { "
                      "return x < 0 ? g(x) : h(x); }\n",
                      "int x = rr_int(\"x\", -9, 9); RR_CHECK(f(x) "
                      "== (x < 0 ? x * 7 : x + 5));");
  Given.Files.push_back(
      Folder.write("b.c", "int g(int x) { return x / 7; }\n"));
  Given.Files.push_back(
      Folder.write("h.h", "static inline int h(int x) { return x - 5; }\n"));
  Result Found = orDie(run(Given));
  EXPECT_TRUE(contains(patchedText(Found, 1), "x * 7"));
  EXPECT_TRUE(contains(patchedText(Found, 2), "x + 5"));
}

} // namespace
} // namespace relrepair::testing
