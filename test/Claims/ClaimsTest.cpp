// Runs the command on generated cases, and checks what it claims by brute
// force.
//
//   Case.h, Generators.h   a seed gives a faulty program, an oracle and options
//   Report.h               the claims of the JSON report
//   BruteForce.h           GCC builds each version and runs it on every state
//   Checker.h              the claims against those runs
//
// tools/scripts/check-claims.sh runs many more seeds, and lists the variables
// that this file reads.
#include "Claims/Checker.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Format.h"
#include "llvm/Support/FormatVariadic.h"
#include "gtest/gtest.h"
#include <cstdlib>
#include <filesystem>

using namespace llvm;

namespace relrepair::testing::claims {
namespace {

std::string variable(const char *Name, const char *Default) {
  const char *Value = getenv(Name);
  return Value && *Value ? Value : Default;
}

Finished runTool(const Case &Subject) {
  Words Command{variable("RELREPAIR_CLAIMS_TOOL", "clang-relrepair")};
  append_range(Command, Subject.Arguments);
  return Subject.Folder.execute(Command);
}

std::string commandLineOf(const Case &Subject) {
  std::string Line = "clang-relrepair";
  // No generated argument has a quote.
  for (const std::string &Argument : Subject.Arguments)
    Line += " '" + Argument + "'";
  return Line + "\n";
}

class Claims : public ::testing::Test {
protected:
  /// Fails the test if a claim about this case is false.
  void checkCase(StringRef Kind, unsigned Seed);
  void checkSeeds(StringRef Kind, ArrayRef<unsigned> Seeds) {
    for (unsigned Seed : Seeds)
      checkCase(Kind, Seed);
  }
  unsigned casesWith(StringRef Column) const;
  void printTally() const;

  Harness Support;

private:
  /// Returns what is wrong, and adds the case to \p Row.
  Words problemsOf(const Case &Subject, const Finished &Tool,
                   std::map<std::string, unsigned> &Row);

  /// The number of cases by kind, and then by column.
  std::map<std::string, std::map<std::string, unsigned>> Tally;
};

Words Claims::problemsOf(const Case &Subject, const Finished &Tool,
                         std::map<std::string, unsigned> &Row) {
  Expected<ClaimedReport> Report =
      parseReport(Subject.Folder.read("report.json"));
  if (!Report)
    return {"exit status " + std::to_string(Tool.Status) +
            " and no valid report: " + toString(Report.takeError())};
  ++Row[Report->Outcome];
  BruteForce Plain(Subject, Support, BuildMode::Plain);
  CheckResult Result = checkClaims(Subject, Tool, *Report, Plain);
  if (Result.FalseClaims.empty() && !Result.Disagreements.empty()) {
    BruteForce Trapping(Subject, Support, BuildMode::TrapUndefined);
    if (checkClaims(Subject, Tool, *Report, Trapping).holds()) {
      ++Row["needed-traps"];
      Result.Disagreements.clear();
    }
  }
  Row["counted"] += Result.CountsWereChecked;
  append_range(Result.FalseClaims, Result.Disagreements);
  return Result.FalseClaims;
}

void Claims::checkCase(StringRef Kind, unsigned Seed) {
  const std::string Name = formatv("{0}-{1}", Kind, Seed);
  Expected<Case> Subject = generateCase(Kind, Seed, Support);
  if (!Subject)
    FAIL() << Name << ": " << toString(Subject.takeError());
  auto &Row = Tally[Kind.str()];
  ++Row["cases"];
  const Finished Tool = runTool(*Subject);
  const Words Problems = problemsOf(*Subject, Tool, Row);
  if (Problems.empty())
    return;
  ++Row["FAILED"];
  const std::string Summary = Name + ":\n  " + join(Problems, "\n  ") + "\n";
  const std::string KeptFolder = variable("RELREPAIR_CLAIMS_KEEP", "");
  if (KeptFolder.empty())
    FAIL() << Summary << commandLineOf(*Subject) << Subject->Original
           << Tool.Out << Tool.Err;
  Subject->Folder.write("command.txt", commandLineOf(*Subject));
  Subject->Folder.write("problems.txt", Summary);
  Subject->Folder.write("stdout.txt", Tool.Out);
  Subject->Folder.write("stderr.txt", Tool.Err);
  const std::string Kept = KeptFolder + "/" + Name;
  std::filesystem::remove_all(Kept);
  std::filesystem::create_directories(Kept);
  std::filesystem::copy(Subject->Folder.path(""), Kept,
                        std::filesystem::copy_options::recursive);
  FAIL() << Summary << "  its files are in " << Kept;
}

unsigned Claims::casesWith(StringRef Column) const {
  unsigned Count = 0;
  for (const auto &[Kind, Row] : Tally)
    if (auto Cell = Row.find(Column.str()); Cell != Row.end())
      Count += Cell->second;
  return Count;
}

void Claims::printTally() const {
  const Words Columns{"cases",   "repaired",        "improved",
                      "stalled", "already-correct", "compared",
                      "counted", "needed-traps",    "FAILED"};
  auto PrintRow = [&](StringRef Label,
                      function_ref<std::string(const std::string &)> Cell) {
    outs() << formatv("{0,-22}", Label);
    for (const std::string &Column : Columns)
      outs() << right_justify(Cell(Column), Column.size() + 2);
    outs() << '\n';
  };
  PrintRow("kind", [](const std::string &Column) { return Column; });
  for (auto Entry : Tally)
    PrintRow(Entry.first, [&](const std::string &Column) {
      return std::to_string(Entry.second[Column]);
    });
  PrintRow("all", [&](const std::string &Column) {
    return std::to_string(casesWith(Column));
  });
  outs().flush();
}

TEST_F(Claims, HoldForSpecsAndTestFolders) {
  checkSeeds("early-draws", {1, 2, 3, 4, 5, 6});
  checkSeeds("sequence-draws", {1, 2});
  checkSeeds("test-folder", {1, 2, 3});
  // A tool that never offered a patch would make no false claim either.
  EXPECT_GT(casesWith("repaired"), 0U);
  EXPECT_GT(casesWith("improved") + casesWith("stalled"), 0U);
}

TEST_F(Claims, HoldForSuites) {
  checkCase("test-commands", 1);
  checkCase("ctest", 1);
  checkCase("gtest", 1);
  EXPECT_GT(casesWith("repaired"), 0U);
}

TEST_F(Claims, HoldForComparisons) {
  checkSeeds("compare-early-draws", {1, 2});
  checkCase("compare-test-folder", 1);
  checkCase("compare-ctest", 71);
  EXPECT_EQ(casesWith("counted"), 4U);
}

TEST_F(Claims, HoldWhereRunsStopEarlyOrCompilersDiffer) {
  checkSeeds("late-draws", {2, 3, 4, 7});
  checkSeeds("result-dependent-draws", {1, 2});
  checkCase("compare-late-draws", 1);
  checkCase("large-space", 2);
  checkCase("unspecified-order", 1);
  checkCase("early-exit", 3);
  EXPECT_GT(casesWith("repaired"), 0U);
}

/// The long form: the script sets the range.
TEST_F(Claims, HoldOnARangeOfSeeds) {
  unsigned First = 0;
  unsigned Count = 0;
  ASSERT_TRUE(
      to_integer(variable("RELREPAIR_CLAIMS_FIRST_SEED", "1"), First, 10));
  ASSERT_TRUE(to_integer(variable("RELREPAIR_CLAIMS_CASES", "1"), Count, 10));
  const std::string Kind = variable("RELREPAIR_CLAIMS_KIND", "");
  for (unsigned Seed = First; Seed < First + Count; ++Seed)
    checkCase(Kind.empty() ? kindFor(Seed) : Kind, Seed);
  printTally();
  EXPECT_EQ(casesWith("cases"), Count);
}

} // namespace
} // namespace relrepair::testing::claims
