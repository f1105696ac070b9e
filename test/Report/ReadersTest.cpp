// Puts markup and control characters into each report, and checks that the
// program which really reads the report takes them as text.
#include "Support/Project.h"
#include "relrepair/Support/Text.h"
#include <unistd.h>

namespace relrepair::testing {
namespace {

constexpr char Name[] = "<img src=x>&amp;'\x1b[31m.c";
constexpr char Source[] =
    "#include <stdio.h>\n"
    "int main(void) { /* </pre></span><script>document.title='owned'</script> "
    "*/\n"
    "  int x; scanf(\"%d\", &x);\n"
    "  if (x == 9) puts(\"<b id='owned'>\\\"\\033]0;owned\\a\\302\\233\");\n"
    "  printf(\"\xC3\xA9%d\\n\", x - 1); /* \x1b[2J \\N \" */\n"
    "}\n";

Finished repairHostile(const Project &Here, const std::string &Report) {
  Here.write(Name, Source);
  Here.write("tests/<i id=owned>\x1b.in", "5");
  Here.write("tests/<i id=owned>\x1b.out", "\xC3\xA9"
                                           "6");
  Here.write("tests/nine.in", "9");
  Here.write("tests/nine.out", "</pre><h1 id=owned>");
  Finished Done = Here.repair(
      {Name, "--tests=tests", "--edits=-*,arithmetic-operator", "-vv", Report});
  EXPECT_EQ(Done.Status, 2) << Done.Err;
  return Done;
}

TEST(Text, CannotCommandATerminal) {
  EXPECT_EQ(printable("a\x1b[0m\xC2\x9B\x9B\xC3\xA9\xE2\x80\xAE\n"),
            "a\\x1b[0m\\xc2\\x9b\\x9b\xC3\xA9\\xe2\\x80\\xae\\x0a");
  Project Here;
  EXPECT_FALSE(contains(repairHostile(Here, "--json=r.json").Err, "\x1b"));
  EXPECT_FALSE(
      contains(Here.repair({"\x1b[2J.c", "--tests=tests"}).Err, "\x1b"));
  // On a terminal the diff is for reading, and is escaped too.
  Here.write("plain.c", Source);
  std::string Shown =
      Here.execute(
              {"script", "-qec",
               std::string(RELREPAIR_TOOL) +
                   " plain.c --tests=tests '--edits=-*,arith*' 2>/dev/null",
               "/dev/null"})
          .Out;
  EXPECT_TRUE(contains(Shown, "x + 1); /* \\x1b[2J"));
  EXPECT_FALSE(contains(Shown, "\x1b"));
}

TEST(Html, ShowsHostileTextAsTextInChromium) {
  Project Here;
  repairHostile(Here, "--html=r.html");
  // Turn off the content security policy, so that the escaping alone is tested.
  Here.write(
      "probe.html",
      replaceAll(Here.read("r.html"), "Content-Security-Policy", "None") +
          "<script>const count = s => document.querySelectorAll(s).length;"
          "document.body.textContent = JSON.stringify([count('#owned, img'), "
          "count('script'),"
          "count('.node.chosen'), count('.edge.chosen'), count('.states .s0'),"
          "count('.states .failing'), count('.bar span'), count('.edited'),"
          "document.querySelector('.graph').getBoundingClientRect().height > "
          "50,"
          "[...document.querySelectorAll('.output')].map(e => "
          "e.textContent.slice(0, 14))])"
          "</script>");
  Words Browser{"chromium",
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + Here.path("profile"),
                "--dump-dom",
                "file://" + Here.path("probe.html")};
  if (geteuid() == 0)
    Browser.insert(Browser.begin() + 1, "--no-sandbox");
  EXPECT_TRUE(contains(
      Here.execute(Browser).Out,
      R"([0,1,2,1,1,1,2,1,true,["&lt;/pre&gt;&lt;h1 id=o","&lt;b id='owned'&gt;"]])"));
  EXPECT_FALSE(contains(Here.read("r.html"), "http://"));
  EXPECT_FALSE(contains(Here.read("r.html"), "https://"));
}

TEST(Dot, IsReadByGraphviz) {
  Project Here;
  repairHostile(Here, "--dot=r.dot");
  Finished Drawn = Here.execute({"dot", "-Tsvg", "r.dot"});
  EXPECT_EQ(std::tie(Drawn.Status, Drawn.Err), std::tuple(0, ""));
  EXPECT_TRUE(contains(Drawn.Out, ">step 1</text>"));
  EXPECT_FALSE(contains(Drawn.Out, "<img"));

  Here.copyInput("scale");
  Here.write("\"\\N&lt;.c", Here.read("19x.c"));
  Here.repair(
      {"13x.c", "--compare=\"\\N&lt;.c", "--spec=spec.h", "--dot=r.dot"});
  EXPECT_TRUE(contains(Here.execute({"dot", "-Tsvg", "r.dot"}).Out,
                       ">&quot;\\N&amp;lt;.c</text>"));
}

TEST(Sarif, HasFixesWithColumnsInCodePoints) {
  Project Here;
  repairHostile(Here, "--sarif=r.sarif");
  std::string Offset = std::to_string(llvm::StringRef(Source).find("- 1"));
  EXPECT_TRUE(hasFields(Here.read("r.sarif"),
                        R"({"version": "2.1.0", "runs": [{"results": [
      {"ruleId": "fault-removal", "fixes": [{"artifactChanges": [{
        "artifactLocation": {"uri": "%3Cimg%20src%3Dx%3E%26amp%3B%27%1B%5B31m.c"},
        "replacements": [{"insertedContent": {"text": "+"}, "deletedRegion":
          {"startLine": 5, "startColumn": 21, "endColumn": 22, "byteOffset": )" +
                            Offset + R"(}}]}]}]},
      {"ruleId": "still-failing"}]}]})"));
}

TEST(Fixes, ApplyWhenTheyTouchOrHoldForeignBytes) {
  Project Here;
  const std::string Old = "a-b; puts(\"\xE9\") - 1;\n";
  Result Found{.Original = {{Here.write("a.c", Old), Old}},
               .WorkingFolder = Here.path("")};
  Found.Steps = {{{{"first", {{0, {1, 2}, "+"}}}}},
                 {{{"second", {{0, {2, 2}, " \"x\": #\r\n"}}}}},
                 {{{"third", {{0, {5, 18}, "if (a) puts(\"\xE9\") + 1"}}}}}};
  std::string Yaml;
  llvm::raw_string_ostream Stream(Yaml);
  ASSERT_EQ(llvm::toString(writeFixes(Found, Stream)), "");
  Here.write("fixes.yaml", Yaml);
  EXPECT_EQ(Here.execute({"clang-apply-replacements-19", "."}).Status, 0);
  EXPECT_EQ(Here.read("a.c"), patchedText(Found));
}

} // namespace
} // namespace relrepair::testing
