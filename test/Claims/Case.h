// One generated input for the tool: a faulty program, an oracle and options.
#ifndef RELREPAIR_TEST_CLAIMS_CASE_H
#define RELREPAIR_TEST_CLAIMS_CASE_H

#include "Claims/Harness.h"
#include <map>

namespace relrepair::testing::claims {

enum class OracleKind { Spec, TestFolder, Suite };

/// One run of the program, or of a suite's `check` program.
struct TestRun {
  std::string Name;
  Words Arguments;
  std::string Input;
  std::string ExpectedOutput;
};

struct Case {
  TemporaryFolder Folder;
  /// The file to repair, and its text.
  std::string File = "prog.c";
  std::string Original;
  /// For a comparison: the text of each other version, by its file name.
  std::map<std::string, std::string> OtherVersions;

  OracleKind Oracle = OracleKind::Spec;
  /// In the order in which they must run.
  std::vector<TestRun> Tests;
  std::vector<TestRun> HeldOut;

  /// All of the tool's arguments, and the limits among them.
  Words Arguments;
  unsigned MaxSteps = 0;
  unsigned MaxMultiplicity = 0;
  Words Families;

  /// The space may be too large to enumerate.
  bool MayBeSampled = false;
  /// Bounds or assumptions depend on unchecked results, so that two programs
  /// may have different spaces.
  bool SpaceDependsOnResults = false;
  /// GCC and Clang may give different verdicts, so no count is the right one.
  bool CompilersMayDiffer = false;
};

/// The names of the kinds of case.
std::vector<llvm::StringRef> allKinds();
/// A kind at random. Those that are dear to run are rare.
llvm::StringRef kindFor(unsigned Seed);

/// Writes the case into its folder, and builds it if it is a project.
llvm::Expected<Case> generateCase(llvm::StringRef Kind, unsigned Seed,
                                  const Harness &Support);

} // namespace relrepair::testing::claims

#endif
