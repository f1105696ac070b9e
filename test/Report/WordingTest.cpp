// Checks what the reports say about a result that is written out by hand.
#include "Support/Project.h"
#include "relrepair/Batch/Summary.h"

namespace relrepair::testing {
namespace {

/// One step that takes a program from two to all three of its tests.
Result repairedResult() {
  Result Found{.Is = Outcome::Repaired,
               .Original = {{"/project/a.c", "int x = a - b;\nint y;\n"}},
               .WorkingFolder = "/project",
               .States = 3,
               .StatesAreTests = true,
               .BaseCompetent = 2,
               .FaultDensity = 8};
  Found.Steps = {{{{"arithmetic-operator", {{0, {10, 11}, "+"}}}},
                  {.N0 = 2, .N1 = 1},
                  "test c",
                  Domain(3, true)}};
  Found.Base = Domain(3, true).reset(2);
  return Found;
}

template <typename Writer>
std::string render(Writer Write, const Result &Found) {
  std::string Text;
  llvm::raw_string_ostream Stream(Text);
  Write(Found, Stream);
  return Text;
}

std::string terminalText(const Result &Found, bool Verbose = false) {
  std::string Text;
  llvm::raw_string_ostream Stream(Text);
  writeDiagnostics(Found, Stream, Verbose);
  return Text;
}

std::string batchMessage(const Result &Found) {
  Row Summarized;
  summarize(Found, Summarized);
  return Summarized.Message;
}

TEST(Wording, KeepsTheMethodsTermsForVerboseRuns) {
  const Result Found = repairedResult();
  const std::string Plain = terminalText(Found);
  EXPECT_TRUE(contains(Plain, "step 1 gains 1 test and loses none (3 of 3 now "
                              "pass); it gains test c\n"));
  for (const char *Term : {"N0", "fault density", "fault depth", "state"})
    EXPECT_FALSE(contains(Plain, Term));
  const std::string Verbose = terminalText(Found, true);
  EXPECT_TRUE(contains(Verbose, "N0 = 2, N1 = 1, N2 = 0"));
  EXPECT_TRUE(contains(Verbose, "fault density at least 8 (places where"));
}

TEST(Wording, ClaimsNoConfirmationThatDidNotHappen) {
  const Result Found = repairedResult();
  EXPECT_FALSE(contains(terminalText(Found), "confirmed"));
  EXPECT_TRUE(
      hasFields(render(writeJson, Found),
                R"({"tolerated": [], "confirmed_by": [], "withheld": null})"));
}

TEST(Wording, NamesToleratedBehaviourAndConfirmationInEveryReport) {
  Result Found = repairedResult();
  Found.Tolerated = {{{"/project/a.c", 2}, "signed overflow"}};
  Found.ConfirmedBy = {"<cc>"};
  const std::string Warning = "undefined behaviour: signed overflow; tolerated "
                              "here, as the original survives it";
  const std::string Terminal = terminalText(Found);
  EXPECT_TRUE(Terminal.starts_with("a.c:2:1: warning: " + Warning + "\n"));
  EXPECT_TRUE(contains(
      Terminal, "correct on all 3 tests, up from 2\n"
                "tolerated undefined behaviour: signed overflow at a.c:2\n"));
  EXPECT_TRUE(contains(Terminal, "\nalso confirmed with <cc>\n"));
  EXPECT_TRUE(hasFields(render(writeJson, Found), R"({"confirmed_by": ["<cc>"],
      "tolerated": [{"file": "a.c", "line": 2, "message": "signed overflow"}],
      "warnings": [{"line": 2, "message": ")" + Warning +
                                                      R"("}]})"));
  EXPECT_TRUE(hasFields(render(writeSarif, Found), R"({"runs": [{
      "properties": {"confirmedBy": ["<cc>"]},
      "results": [{"ruleId": "fault-removal"},
                  {"message": {"text": ")" + Warning + R"("}}]}]})"));
  const std::string Page = render(writeHtml, Found);
  EXPECT_TRUE(contains(Page, "signed overflow at a.c:2."));
  EXPECT_TRUE(contains(Page, "Also confirmed with &lt;cc&gt;."));
  EXPECT_TRUE(contains(batchMessage(Found), "signed overflow at a.c:2"));
}

TEST(Wording, SaysWhyAPatchIsWithheldInEveryReport) {
  Result Found = repairedResult();
  Found.Is = Outcome::Stalled;
  Found.Steps.clear();
  Found.Withheld = "it prints the same answer for every test";
  for (const std::string &Report :
       {terminalText(Found), render(writeHtml, Found),
        render(writeSarif, Found), batchMessage(Found)})
    EXPECT_TRUE(
        contains(Report, " patch that passes more tests is not offered, as " +
                             Found.Withheld));
  EXPECT_TRUE(hasFields(render(writeJson, Found),
                        R"({"withheld": ")" + Found.Withheld + R"("})"));
}

TEST(Wording, DoublesBracesInSarifMessagesButNotInFixes) {
  Result Found = repairedResult();
  Found.Steps[0].Changes[0].Replacements[0].Text = "{0}";
  const std::string Report = render(writeSarif, Found);
  EXPECT_TRUE(contains(Report, R"("text": "replace '-' with '{{0}}'")"));
  EXPECT_TRUE(contains(Report, R"("text": "{0}")"));
}

TEST(Wording, SaysWhenTheDiffCannotBeAppliedInTheWorkingFolder) {
  Result Found = repairedResult();
  EXPECT_FALSE(contains(terminalText(Found), "outside the working folder"));
  Found.WorkingFolder = "/project/build";
  EXPECT_TRUE(contains(terminalText(Found),
                       "'../a.c', which is outside the working folder"));
}

} // namespace
} // namespace relrepair::testing
