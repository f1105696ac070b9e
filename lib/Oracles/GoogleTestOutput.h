// Reads what a GoogleTest program writes: its XML report and its console text.
#ifndef RELREPAIR_LIB_ORACLES_GOOGLETESTOUTPUT_H
#define RELREPAIR_LIB_ORACLES_GOOGLETESTOUTPUT_H

#include "relrepair/Oracles/Oracle.h"

namespace relrepair {

struct GoogleTestCase {
  /// "Suite.Name". It is empty for a failure outside all tests.
  std::string Name;
  /// NotRun if it has started and not ended. Meaningless in a listing.
  TestVerdict Verdict = TestVerdict::Passed;
};

/// The enabled tests of an XML report or listing, in order. Nothing if the file
/// is not complete.
std::optional<std::vector<GoogleTestCase>> readXmlReport(llvm::StringRef Xml);

/// The enabled tests in the console text of --gtest_list_tests, around which
/// the program may print anything.
std::vector<GoogleTestCase> readConsoleListing(llvm::StringRef Output);

/// The tests that the console text of a run announces, in order.
std::vector<GoogleTestCase> readConsoleProgress(llvm::StringRef Output);

} // namespace relrepair

#endif
