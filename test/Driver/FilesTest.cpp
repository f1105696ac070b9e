// Tests files in the encodings that people save, and files beyond the limits.
#include "Support/Project.h"
#include <csignal>
#include <filesystem>
#include <sys/resource.h>

namespace relrepair::testing {
namespace {

std::string utf16(llvm::StringRef Ascii) {
  std::string Wide = "\xFF\xFE";
  for (char Letter : Ascii)
    Wide += {Letter, '\0'};
  return Wide;
}

TEST(Sources, KeepEveryByteOutsideTheEdits) {
  const std::string Name = "caf\xC3\xA9 two/a b.c";
  const std::string Source =
      "\xEF\xBB\xBF#include <string.h>\r\n/* Latin-1: \xE9\xFF */\r\n"
      "int f(int x) {\r\n\treturn x - strlen(\"\xE9\xE8\"); }";
  const std::string Repaired = replaceAll(Source, "x -", "x +");
  Project Here;
  Here.withSpec(Name, Source,
                "int x = rr_int(\"x\", 5, 9); RR_CHECK(f(x) == x + 2);");
  Finished Done = Here.repair(
      {Name, "--spec=spec.h", "--fix", "--export-fixes=fixes.yaml"});
  EXPECT_EQ(Here.read(Name), Repaired) << Done.Err;
  Here.write("patch.diff", Done.Out);
  for (const Words &Reader : {Words{"git", "apply", "patch.diff"},
                              {"patch", "--binary", "-p1", "-i", "patch.diff"},
                              {"clang-apply-replacements-19", "."}}) {
    Here.write(Name, Source);
    EXPECT_EQ(Here.execute(Reader).Status, 0) << Reader[0];
    EXPECT_EQ(Here.read(Name), Repaired) << Reader[0];
  }
}

TEST(Sources, MayBeOldC) {
  Project Here;
  Result Found = orDie(run(Here.withTests("a.c", R"(
    count; static twice(n) { return n / 2; }
    void ignore() { return 0; }
    int none() { return; }
    void main() {
      char line[20]; int *p = line; long address = p; void (*call)(int) = twice;
      gets(line);
      count = atoi(line);
      printf("%d\n", twice(count) + (int)sqrt(0) + toupper(0));
      done:
    })",
                                          {{"3", "6"}, {"5", "10"}})));
  EXPECT_TRUE(contains(patchedText(Found), "n * 2"));
}

TEST(Tests, GiveTheSameResultHoweverTheyWereSaved) {
  const char *Source = R"(#include <stdio.h>
    #include <string.h>
    int main(int count, char **words) {
      char line[99];
      fgets(line, sizeof line, stdin);
      printf("%s|%s|%d\n", words[1], words[2], (int)strcspn(line, "\n") - 10);
    })";
  using Saver = std::string (*)(llvm::StringRef);
  const Saver Savers[] = {
      [](llvm::StringRef Text) { return Text.str(); },
      [](llvm::StringRef Text) { return "\xEF\xBB\xBF" + Text.str(); },
      [](llvm::StringRef Text) { return replaceAll(Text, "\n", "\r\n"); },
      [](llvm::StringRef Text) {
        return utf16(replaceAll(Text, "\n", "\r\n"));
      },
      [](llvm::StringRef Text) { return Text.rtrim('\n').str(); }};
  for (Saver Save : Savers) {
    Project Here;
    Options Given = Here.withTests("a.c", Source, {});
    Given.Edits = "-*,arithmetic-operator";
    Here.write("tests/A.IN", Save("abc\n"));
    Here.write("tests/A.Args", Save("'' \"x y\"\n"));
    Here.write("tests/A.OUT", Save("|x y|13\n"));
    for (const char *Stray :
         {".DS_Store", "._A.IN", "Thumbs.db", "A.IN~", "__MACOSX/A.IN"})
      Here.write(std::string("tests/") + Stray, "stray");
    Result Found = orDie(run(Given));
    EXPECT_EQ(Found.States, 1U);
    EXPECT_TRUE(contains(patchedText(Found), ") + 10"));
    Here.write("tests/lonely.in", "1");
    EXPECT_TRUE(
        contains(errorOf(run(Given)), "'lonely' has no expected output"));
  }
}

TEST(Limits, AreRefusedByName) {
  auto Repeated = [](llvm::StringRef Text, int Count) {
    std::string Whole;
    while (Count-- > 0)
      Whole += Text;
    return Whole;
  };
  for (const auto &[Source, Message] :
       Cases{{utf16("int f;\n"), "encoded as UTF-16"},
             {utf16("int f;\n").substr(2), "encoded as UTF-16"},
             {std::string(9 << 20, ' '), "may have 8 MiB"},
             {std::string(200001, '\n'), "200,000 lines"},
             {"int f(int x) { return " + Repeated("x + ", 5000) + "x; }",
              "nested too deeply"},
             {"int f(int x) { return " + Repeated("(", 3000) + "x" +
                  Repeated(")", 3000) + "; }",
              "nesting level exceeded"}}) {
    Project Here;
    Here.withSpec("a.c", Source, "");
    Finished Done = Here.repair({"a.c", "--spec=spec.h"});
    EXPECT_EQ(Done.Status, 1) << Message;
    EXPECT_TRUE(contains(Done.Err, Message));
  }
  Project Here;
  Options Given = Here.withTests("a.c", "int main(void) {}", {{"", ""}});
  std::filesystem::resize_file(Here.path("tests/0.in"), 33 << 20);
  EXPECT_TRUE(contains(errorOf(run(Given)), "may have 32 MiB"));
  EXPECT_TRUE(
      contains(Here.repair({"a.c", "--spec=s", "--samples=10000001"}).Err,
               "at most 10000000"));
}

TEST(Fix, LeavesTheOriginalWholeWhenTheDiskIsFull) {
  Project Here;
  const std::string Source =
      "int f(int x) { return x - 1; }" + std::string(5000, '\n');
  Result Found =
      orDie(run(Here.withSpec("a.c", Source, "RR_CHECK(f(5) == 6);")));
  rlimit Usual{};
  getrlimit(RLIMIT_FSIZE, &Usual);
  const rlimit Full{1000, Usual.rlim_max};
  signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &Full);
  std::string Problem = llvm::toString(applyFix(Found));
  setrlimit(RLIMIT_FSIZE, &Usual);
  EXPECT_TRUE(contains(Problem, "cannot write"));
  EXPECT_EQ(Here.read("a.c"), Source);
  EXPECT_EQ(namesIn(Here.path("")), (Words{"a.c", "spec.h"}));

  Finished Done = Here.repair({"a.c", "--spec=spec.h", "--json=/dev/full"});
  EXPECT_EQ(Done.Status, 1);
  EXPECT_TRUE(contains(Done.Err, "No space left"));
  EXPECT_TRUE(contains(Done.Out, "x + 1"));
}

} // namespace
} // namespace relrepair::testing
