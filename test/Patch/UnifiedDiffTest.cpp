#include "relrepair/Patch/UnifiedDiff.h"
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

constexpr char OldText[] = "one\ntwo\n\nthree\nfour\n";
constexpr char NewText[] = "one\n2\n\nthree\nfour\nfive\n";
constexpr char PlainDiff[] = "--- a/f.c\n+++ b/f.c\n@@ -1,5 +1,6 @@\n"
                             " one\n-two\n+2\n \n three\n four\n+five\n";

std::string appliedDiff(llvm::StringRef Diff, llvm::StringRef Text) {
  const std::vector<FileDiff> Files = orDie(parseUnifiedDiff(Diff));
  std::vector<Replacement> Runs;
  for (const DiffHunk &Hunk : Files.front().Hunks) {
    const auto Placed = placeHunk(Hunk, Text, 0);
    if (!Placed)
      return "does not apply";
    llvm::append_range(Runs, *Placed);
  }
  std::string Patched = Text.str();
  for (const Replacement &Run : llvm::reverse(Runs))
    Patched.replace(Run.Span.Begin, Run.Span.End - Run.Span.Begin, Run.Text);
  return Patched;
}

TEST(UnifiedDiff, IsReadAsToolsWriteItAndAsPeoplePasteIt) {
  const std::string Plain = PlainDiff;
  for (const std::string &Diff :
       {Plain, Plain + "   \n", replaceAll(Plain, "\n", "\r\n"),
        replaceAll(Plain, "\n", "\r"), replaceAll(Plain, "\n \n", "\n\n"),
        replaceAll(Plain, "-1,5 +1,6", "-40,2 +41,9"),
        replaceAll(Plain, "@@ -1,5 +1,6 @@", "@@ ... @@"),
        replaceAll(Plain, "f.c\n", "f.c\t2026-01-02 03:04:05 +0000\n"),
        "Try this:\n\n```diff\n" + Plain + "```\n\n- It is short.\n",
        "1. Apply\n   ```\n   " + replaceAll(Plain, "\n", "\n   ") + "```\n",
        "From 1a2b Mon Sep 17 00:00:00 2001\nSubject: [PATCH] Mend\n\n---\n"
        " f.c | 3 ++-\n\ndiff --git a/f.c b/f.c\nindex 1..2 100644\n" +
            Plain + "-- \n2.39.5\n"})
    EXPECT_EQ(appliedDiff(Diff, OldText), NewText) << Diff;
}

TEST(UnifiedDiff, KeepsTheLineEndsOfTheFile) {
  EXPECT_EQ(appliedDiff(PlainDiff, replaceAll(OldText, "\n", "\r\n")),
            replaceAll(NewText, "\n", "\r\n"));
  EXPECT_EQ(appliedDiff("--- f\n+++ f\n@@ -1 +1 @@\n-a\n\\ No newline at end "
                        "of file\n+b\n\\ No newline at end of file\n",
                        "a"),
            "b");
}

TEST(UnifiedDiff, GoesToTheNearestPlaceThatHasItsOldLines) {
  EXPECT_EQ(
      appliedDiff("--- f\n+++ f\n@@ -4 +4 @@\n-a\n+b\n", "a\nx\nx\nx\na\n"),
      "a\nx\nx\nx\nb\n");
  EXPECT_EQ(appliedDiff(PlainDiff, NewText), "does not apply");
}

TEST(UnifiedDiff, NamesNewDeletedAndQuotedFiles) {
  const std::vector<FileDiff> Files = orDie(parseUnifiedDiff(
      "--- /dev/null\n+++ \"b/caf\\303\\251.c\"\n@@ -0,0 +1 @@\n+int a;\n"
      "--- a/old.c\n+++ /dev/null\n@@ -1 +0,0 @@\n-int b;\n"));
  ASSERT_EQ(Files.size(), 2U);
  EXPECT_EQ(Files[0].OldPath, "");
  EXPECT_EQ(Files[0].NewPath, "b/caf\xC3\xA9.c");
  EXPECT_EQ(Files[1].OldPath, "a/old.c");
  EXPECT_EQ(Files[1].NewPath, "");
}

TEST(UnifiedDiff, SaysWhyOtherTextIsNone) {
  EXPECT_TRUE(contains(errorOf(parseUnifiedDiff("2c2\n< a\n---\n> b\n")),
                       "no unified diff"));
  EXPECT_TRUE(contains(errorOf(parseUnifiedDiff("\n@@ -1 +1 @@\n-a\n+b\n")),
                       "the hunk on line 2"));
}

} // namespace
} // namespace relrepair::testing
