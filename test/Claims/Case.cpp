#include "Claims/Case.h"
#include "Claims/Generators.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair::testing::claims {
namespace {

struct CaseKind {
  StringRef Name;
  /// How many of every 200 cases are of this kind.
  unsigned Share;
  Error (*GenerateOracle)(CaseBuilder &);
  bool Compares = false;
};

constexpr unsigned TotalShare = 200;
constexpr CaseKind Kinds[] = {
    {"early-draws", 40, generateEarlyDraws},
    {"sequence-draws", 14, generateSequenceDraws},
    {"late-draws", 56, generateLateDraws},
    {"result-dependent-draws", 20, generateResultDependentDraws},
    {"large-space", 2, generateLargeSpace},
    {"test-folder", 32, generateTestFolder},
    {"unspecified-order", 4, generateUnspecifiedOrder},
    {"test-commands", 2, generateTestCommands},
    {"ctest", 2, generateCTest},
    {"gtest", 1, generateGoogleTest},
    {"early-exit", 2, generateEarlyExit},
    {"compare-early-draws", 8, generateEarlyDraws, true},
    {"compare-late-draws", 10, generateLateDraws, true},
    {"compare-test-folder", 6, generateTestFolder, true},
    {"compare-ctest", 1, generateCTest, true},
};

/// The few families and steps end nearly every search within a second. The
/// limits leave ample time to set up on a busy machine.
StringRef timeLimitFor(OracleKind Oracle) {
  return Oracle == OracleKind::Suite ? "--time-limit=300" : "--time-limit=20";
}

/// A version has 0 to 3 faults, and seldom none.
unsigned chooseFaultCount(Random &Choices) {
  constexpr unsigned Counts[] = {0, 1, 1, 1, 1, 2, 2, 2,
                                 2, 2, 2, 3, 3, 3, 3, 3};
  return Counts[Choices.below(std::size(Counts))];
}

/// Tight limits keep runs short, and make partial patches and stalls common.
void chooseSearchLimits(Case &Generated, Random &Choices) {
  Generated.Families = {"relational-operator"};
  if (!Choices.oneIn(6))
    Generated.Families.emplace_back("arithmetic-operator");
  Words Further{"logical-operator", "assignment-operator", "increment-operator",
                "negation",         "swap-operands",       "delete-statement",
                "parentheses"};
  // New constants give a loop hundreds of versions that hang.
  StringRef Text = Generated.Original;
  if (!Text.contains("for (") && !Text.contains("while ("))
    Further.emplace_back("constant");
  Generated.Families.push_back(Further[Choices.below(Further.size())]);
  Generated.MaxSteps = 1 + Choices.below(4);
  Generated.MaxMultiplicity =
      Generated.Oracle != OracleKind::Suite && Choices.oneIn(4) ? 2 : 1;
  append_range(
      Generated.Arguments,
      Words{"--edits=-*," + join(Generated.Families, ","),
            "--max-steps=" + std::to_string(Generated.MaxSteps),
            "--max-multiplicity=" + std::to_string(Generated.MaxMultiplicity)});
}

} // namespace

std::vector<StringRef> allKinds() {
  std::vector<StringRef> Names;
  for (const CaseKind &Kind : Kinds)
    Names.push_back(Kind.Name);
  return Names;
}

StringRef kindFor(unsigned Seed) {
  // The case's own choices start from Seed, and must not follow from its kind.
  unsigned Ticket = Random(~Seed).below(TotalShare);
  for (const CaseKind &Kind : Kinds) {
    if (Ticket < Kind.Share)
      return Kind.Name;
    Ticket -= Kind.Share;
  }
  report_fatal_error("the shares of the kinds do not add up");
}

Expected<Case> generateCase(StringRef KindName, unsigned Seed,
                            const Harness &Support) {
  const CaseKind *Kind = find_if(Kinds, [&](const CaseKind &Candidate) {
    return Candidate.Name == KindName;
  });
  if (Kind == std::end(Kinds))
    return createStringError("no kind of case is named '" + KindName +
                             "'; choose from " + join(allKinds(), ", "));
  Case Generated;
  Random Choices(Seed);
  CaseBuilder Builder{Generated, Choices, Support, Kind->Compares};
  if (Error Problem = Kind->GenerateOracle(Builder))
    return Problem;

  auto WriteVersion = [&](const std::string &File) {
    std::string Text =
        Builder.Functions.faulty(chooseFaultCount(Choices), Choices) +
        Builder.Main;
    Generated.Folder.write(File, Text);
    return Text;
  };
  Generated.Original = WriteVersion(Generated.File);
  if (Kind->Compares) {
    for (unsigned Left = 1 + Choices.below(2); Left > 0; --Left) {
      std::string File =
          "version" + std::to_string(Left) + "-" + Generated.File;
      Generated.OtherVersions[File] = WriteVersion(File);
      Generated.Arguments.push_back("--compare=" + File);
    }
  } else {
    chooseSearchLimits(Generated, Choices);
  }
  append_range(Generated.Arguments, Words{Generated.File, "-j1", "--no-config",
                                          timeLimitFor(Generated.Oracle).str(),
                                          "--json=report.json"});
  for (const Words &Command : Builder.BuildCommands)
    if (Error Problem = mustRun(Generated.Folder, Command).takeError())
      return Problem;
  return Generated;
}

} // namespace relrepair::testing::claims
