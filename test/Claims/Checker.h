// Checks a run's exit status, diff and report against brute force.
#ifndef RELREPAIR_TEST_CLAIMS_CHECKER_H
#define RELREPAIR_TEST_CLAIMS_CHECKER_H

#include "Claims/BruteForce.h"
#include "Claims/Report.h"

namespace relrepair::testing::claims {

struct CheckResult {
  /// False statements that a program is correct or loses no state, and
  /// contradictions within the output. No build mode excuses these.
  std::vector<std::string> FalseClaims;
  /// Counts, verdicts and named states that differ from brute force. The tool
  /// fails a state for undefined behaviour that a plain build may survive, so
  /// these need to be right in only one of the build modes.
  std::vector<std::string> Disagreements;
  /// False if the case leaves room for several right counts, so that only the
  /// claims that hold under all of them were checked.
  bool CountsWereChecked = false;

  bool holds() const { return FalseClaims.empty() && Disagreements.empty(); }
};

CheckResult checkClaims(const Case &Subject, const Finished &Tool,
                        const ClaimedReport &Report, BruteForce &Truth);

} // namespace relrepair::testing::claims

#endif
