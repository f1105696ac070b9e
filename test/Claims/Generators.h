// The generators of oracles. Each adds functions to the program, writes the
// files that judge them, and adds the tool's arguments for those files.
#ifndef RELREPAIR_TEST_CLAIMS_GENERATORS_H
#define RELREPAIR_TEST_CLAIMS_GENERATORS_H

#include "Claims/Case.h"
#include "Claims/Programs.h"

namespace relrepair::testing::claims {

/// The mix for specs and folders of tests. Hangs are rare, since each costs the
/// tool its whole budget of steps.
inline constexpr FunctionKind AnyFunction[] = {
    FunctionKind::Returns, FunctionKind::Returns, FunctionKind::Returns,
    FunctionKind::Returns, FunctionKind::Crashes, FunctionKind::Crashes,
    FunctionKind::Exits,   FunctionKind::Hangs};

/// A case while it is being generated.
struct CaseBuilder {
  Case &Generated;
  Random &Choices;
  const Harness &Support;
  /// The tool is to compare versions, and not to repair.
  bool Compares;
  ProgramTemplate Functions;
  /// The text that follows the functions in every version.
  std::string Main;
  /// The commands that build the project, once the program is written.
  std::vector<Words> BuildCommands;

  /// Adds one or two functions, each of one of these kinds.
  void addFunctions(llvm::ArrayRef<FunctionKind> Kinds) {
    for (unsigned Left = 1 + Choices.below(2); Left > 0; --Left)
      Functions.add(Kinds[Choices.below(Kinds.size())], Choices);
  }
};

// Specs.cpp
llvm::Error generateEarlyDraws(CaseBuilder &Builder);
llvm::Error generateSequenceDraws(CaseBuilder &Builder);
llvm::Error generateLateDraws(CaseBuilder &Builder);
llvm::Error generateResultDependentDraws(CaseBuilder &Builder);
llvm::Error generateLargeSpace(CaseBuilder &Builder);

// TestFolders.cpp
llvm::Error generateTestFolder(CaseBuilder &Builder);
llvm::Error generateUnspecifiedOrder(CaseBuilder &Builder);

// Suites.cpp
llvm::Error generateTestCommands(CaseBuilder &Builder);
llvm::Error generateCTest(CaseBuilder &Builder);
llvm::Error generateGoogleTest(CaseBuilder &Builder);
llvm::Error generateEarlyExit(CaseBuilder &Builder);

} // namespace relrepair::testing::claims

#endif
