// Reads the tests of a CMake build from `ctest --show-only=json-v1`.
#ifndef RELREPAIR_LIB_ORACLES_CTESTLISTING_H
#define RELREPAIR_LIB_ORACLES_CTESTLISTING_H

#include "relrepair/Oracles/Suite.h"

namespace relrepair {

/// An enabled test, with the properties that bear on its verdict.
struct CTestEntry {
  /// Unique, whereas tests in different folders may share a CTestName.
  std::string Name;
  std::string CTestName;
  /// It has no words if CTest cannot find the program.
  Launch Command;
  PassCriteria Criteria;
  double Seconds = 0;
  std::vector<std::string> RequiredFiles;
  /// The tests that must run first if they run at all.
  std::vector<std::string> Depends;
  std::vector<std::string> FixturesSetUp;
  std::vector<std::string> FixturesRequired;
};

/// The entries of \p Listing, in CTest's order and with the project's own
/// paths.
llvm::Expected<std::vector<CTestEntry>>
parseCTestListing(const CommandResult &Listing, const std::string &BuildFolder);

/// Makes each of \p Chosen a test that can run alone in a fresh copy: it first
/// runs the fixtures that it needs from \p All, and what it depends on among
/// \p Chosen and those fixtures.
Suite standaloneTests(llvm::ArrayRef<CTestEntry> Chosen,
                      llvm::ArrayRef<CTestEntry> All);

} // namespace relrepair

#endif
