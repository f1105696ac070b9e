// The command as users and scripts see it.
#include "Support/Project.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"
#include <filesystem>

namespace relrepair::testing {
namespace {

constexpr char Arithmetic[] = "--edits=-*,arithmetic-operator";

TEST(Command, PrintsADiffDiagnosticsAndJson) {
  Project Here;
  Here.copyInput("fermat");
  std::string Before = Here.read("fermat.cpp");
  Finished Done =
      Here.execute({"clang-relrepair", "fermat.cpp", "--spec=spec.h",
                    Arithmetic, "--json=r.json", "-j", "2"});
  EXPECT_EQ(Done.Status, 0);
  EXPECT_EQ(Here.read("fermat.cpp"), Before);
  EXPECT_TRUE(Done.Out.starts_with("--- a/fermat.cpp\n+++ b/fermat.cpp\n@@"));
  EXPECT_TRUE(Done.Err.starts_with("fermat.cpp:7:19: warning: step 1: replace "
                                   "'-' with '+' [arithmetic-operator]\n"
                                   "    7 |     r = r + 2 * x - 1;\n"
                                   "      |                   ^\n"
                                   "      |                   +\n"))
      << Done.Err;
  EXPECT_TRUE(contains(Done.Err, "it gains n = 3"));
  EXPECT_TRUE(contains(Done.Err, "the whole space"));

  llvm::json::Value Report = orDie(llvm::json::parse(Here.read("r.json")));
  llvm::json::Object &Fields = *Report.getAsObject();
  llvm::json::Value Fixed = orDie(llvm::json::parse(
      R"({"format": 1, "outcome": "repaired", "base": {"competent": 0},
      "states": {"total": 75, "exhaustive": true, "fresh": 0}, "fault_density_at_least": 3, "fault_depth_at_most": 3})"));
  for (const auto &[Key, Value] : *Fixed.getAsObject())
    EXPECT_TRUE(Fields[Key] == Value) << Key.str();
  EXPECT_TRUE((*Fields.getArray("steps"))[0] ==
              orDie(llvm::json::parse(
                  R"({"edits": [{"file": "fermat.cpp", "line": 7, "column": 19,
      "kind": "arithmetic-operator", "before": "-", "after": "+"}], "n0": 0, "n1": 10, "n2": 65, "gained_state": "n = 1"})")));
  EXPECT_GT(Fields.getObject("work")->getInteger("candidates"), 48);
}

TEST(Command, StopsEarlyWhereTestsContradictEachOther) {
  Project Here;
  Here.copyInput("median");
  Here.write("tests/again.in", Here.read("tests/1.in"));
  Here.write("tests/again.out", "12345\n");
  Finished Done = Here.repair({"median.c", "--tests=tests", "--json=r.json"});
  EXPECT_EQ(Done.Status, 2);
  EXPECT_TRUE(contains(Done.Err, "correct on 6 of 7 tests"));
  EXPECT_TRUE(contains(Done.Err, "tests 1 and again have the same input"));
  EXPECT_TRUE(contains(Done.Err, "no edit that might gain is left to try"));
  EXPECT_TRUE(
      hasFields(Here.read("r.json"),
                R"({"work": {"exhausted": true, "timed_out": false}})"));
}

TEST(Command, SearchesInTheSameOrderOnAnyNumberOfCores) {
  Project Here;
  Here.copyInput("fare");
  auto WorkWith = [&](const char *Jobs) {
    Finished Done =
        Here.repair({"fare.c", "--tests=tests", "--json=r.json", Jobs});
    llvm::json::Value Report = orDie(llvm::json::parse(Here.read("r.json")));
    return std::pair(
        Done.Out, *Report.getAsObject()->getObject("work")->get("by_family"));
  };
  EXPECT_TRUE(WorkWith("-j1") == WorkWith("-j4"));
}

TEST(Command, FixKeepsLinksPermissionsAndLineEnds) {
  namespace fs = std::filesystem;
  Project Here;
  Here.copyInput("fare");
  std::string Source;
  for (char Letter : Here.read("fare.c"))
    Source += Letter == '\n' ? "\r\n" : std::string(1, Letter);
  Here.write("fare.c", Source);
  fs::permissions(Here.path("fare.c"), fs::perms::owner_all);
  fs::create_symlink("fare.c", Here.path("link.c"));
  EXPECT_EQ(
      Here.execute({"clang-relrepair", "link.c", "--tests=tests", "--fix"})
          .Status,
      0);
  EXPECT_TRUE(contains(Here.read("fare.c"), "if (age <= 12)\r\n"));
  EXPECT_EQ(fs::status(Here.path("fare.c")).permissions(),
            fs::perms::owner_all);
  Finished Again = Here.execute({"clang-relrepair", "link.c", "--tests=tests"});
  EXPECT_EQ(std::tie(Again.Status, Again.Out), std::tuple(0, ""));
  EXPECT_TRUE(contains(Again.Err, "already correct"));
}

TEST(Command, FixRefusesAFileThatChanged) {
  Project Here;
  Result Found = orDie(run(Here.withSpec(
      "a.c", "int f(int x) { return x - 1; }", "RR_CHECK(f(5) == 6);")));
  Here.write("a.c", "edited meanwhile");
  EXPECT_TRUE(contains(llvm::toString(applyFix(Found)), "has changed"));
  EXPECT_EQ(Here.read("a.c"), "edited meanwhile");
}

TEST(Command, ExitsTwoWhenImprovedAndThreeWhenStalled) {
  Project Here;
  Here.copyInput("fermat");
  Finished Improved =
      Here.execute({"clang-relrepair", "fermat.cpp", "--spec=spec.h",
                    Arithmetic, "--max-steps=1", "--max-multiplicity=1"});
  EXPECT_EQ(Improved.Status, 2);
  EXPECT_TRUE(contains(Improved.Out, "+    r = r + 2 * x + 1;"));
  EXPECT_TRUE(contains(Improved.Err,
                       "still failing for n = 3: the program does not end"));
  Finished Stalled = Here.execute({"clang-relrepair", "fermat.cpp",
                                   "--spec=spec.h", Arithmetic, "--lines=15"});
  EXPECT_EQ(std::tie(Stalled.Status, Stalled.Out), std::tuple(3, ""));
  EXPECT_TRUE(contains(Stalled.Err, "note: the fault may be here"));
  EXPECT_TRUE(contains(Stalled.Err, "edits tried: 4 arithmetic-operator"));
}

TEST(Command, NamesTheCauseOfBadInput) {
  Project Here;
  Here.copyInput("fermat");
  const std::string Head = "#include <relrepair/spec.h>\nRR_SPEC(s) {\n";
  Here.write("broken.c", "int f(void) {\n  return nope;\n}\n");
  Here.write("unlinked.c", "int g(void);\nint f(void) { return g(); }\n");
  Here.write("broken.h", Head + "  RR_CHECK(nope);\n}\n");
  Here.write("open.h", Head);
  Here.write("empty.h", "\n");
  Here.write("never.h",
             Head + "  int n = rr_int(\"n\", 0, 9);\n  RR_ASSUME(n > 9);\n}\n");
  Here.write("bounds.h", Head + "  rr_int(\"n\", 9, 0);\n}\n");
  for (auto [Arguments, Message] : std::vector<std::pair<Words, std::string>>{
           {{"missing.c", "--spec=spec.h"}, "cannot read 'missing.c'"},
           {{"fermat.cpp", "--spec=missing.h"}, "cannot read 'missing.h'"},
           {{"broken.c", "--spec=spec.h"},
            "broken.c:2:10: error: use of undeclared identifier 'nope'"},
           {{"unlinked.c", "--spec=empty.h"}, "undefined reference to"},
           {{"fermat.cpp", "--spec=broken.h"},
            "broken.h:3:12: error: use of undeclared identifier 'nope'"},
           {{"fermat.cpp", "--spec=open.h"}, "open.h:2:"},
           {{"fermat.cpp", "--spec=spec.h", "--function=fermet"},
            "no function 'fermet'"},
           {{"fermat.cpp", "--spec=empty.h"},
            "empty.h:1: error: the spec has no RR_SPEC"},
           {{"fermat.cpp", "--spec=never.h"},
            "never.h:4: error: RR_ASSUME rejects every state"},
           {{"fermat.cpp", "--spec=bounds.h"}, "the draw 'n'"},
           {{"fermat.cpp"}, "one of --spec, --tests"},
           {{"fermat.cpp", "--tests=."}, "there are no tests"},
           {{"fermat.cpp", "--spec=spec.h", "--lines=9-3"}, "--lines"},
           {{"fermat.cpp", "--spec=spec.h", "--json=spec.h"},
            "would overwrite"},
           {{"fermat.cpp", "--spec=spec.h", "--no-such-flag"},
            "--no-such-flag"}}) {
    Arguments.insert(Arguments.begin(), "clang-relrepair");
    Finished Done = Here.execute(Arguments);
    EXPECT_EQ(std::tie(Done.Status, Done.Out), std::tuple(1, "")) << Message;
    EXPECT_TRUE(contains(Done.Err, Message));
    EXPECT_FALSE(contains(Done.Err, "__rr"));
    EXPECT_FALSE(contains(Done.Err, "<relrepair>"));
  }
}

TEST(Command, HelpShowsOnlyItsOwnOptions) {
  Project Here;
  std::string Help = Here.execute({"clang-relrepair", "--help"}).Out;
  std::string Manual = readFile(RELREPAIR_DOCS "/command.md");
  unsigned Listed = 0;
  for (llvm::StringRef Line : llvm::split(Help, '\n'))
    if (Line.starts_with("  --")) {
      EXPECT_TRUE(contains(Manual, Line.trim().take_until([](char Letter) {
        return Letter == '=' || Letter == ' ';
      })));
      ++Listed;
    }
  EXPECT_GT(Listed, 15U);
  EXPECT_TRUE(contains(Here.execute({"clang-relrepair", "--list-edits"}).Out,
                       "arithmetic-operator"));
}

} // namespace
} // namespace relrepair::testing
