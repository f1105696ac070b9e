// The claims of a JSON report, read as a user's script would read them.
#ifndef RELREPAIR_TEST_CLAIMS_REPORT_H
#define RELREPAIR_TEST_CLAIMS_REPORT_H

#include "Claims/Behavior.h"
#include "llvm/Support/Error.h"
#include <optional>
#include <vector>

namespace relrepair::testing::claims {

struct ClaimedEdit {
  int64_t Line = 0;
  int64_t Column = 0;
  std::string Family;
  std::string Before;
  std::string After;
};

struct ClaimedStep {
  std::vector<ClaimedEdit> Edits;
  PairCounts Counts;
  std::string GainedState;
};

/// A state with the reason why it fails, of which only the state is checked.
struct ClaimedFailure {
  std::string State;
};

struct ClaimedComparison {
  std::string File;
  std::string Verdict;
  PairCounts Counts;
  std::optional<ClaimedFailure> Witness;
};

struct ClaimedRunnerUp {
  std::vector<ClaimedEdit> Edits;
};

struct ClaimedHeldOut {
  int64_t Total = 0;
  int64_t Passed = 0;
  int64_t BasePassed = 0;
  int64_t Lost = 0;
};

struct ClaimedReport {
  std::string Outcome;
  int64_t Total = 0;
  bool Exhaustive = false;
  int64_t BaseCompetent = 0;
  std::vector<ClaimedStep> Steps;
  std::optional<int64_t> FaultDepth;
  std::optional<ClaimedFailure> Failing;
  std::vector<ClaimedRunnerUp> RunnersUp;
  std::vector<ClaimedComparison> Comparisons;
  std::optional<ClaimedHeldOut> HeldOut;

  bool claimsCorrectness() const {
    return Outcome == "repaired" || Outcome == "already-correct";
  }
};

llvm::Expected<ClaimedReport> parseReport(llvm::StringRef Json);

/// Applies edits whose places are those of \p Original. Returns nothing if two
/// overlap, as they may when one spans a moved statement or new parentheses.
/// Fails if an edit's old text is not at its place.
llvm::Expected<std::optional<std::string>>
applyEdits(llvm::StringRef Original, llvm::ArrayRef<ClaimedEdit> Edits);

} // namespace relrepair::testing::claims

#endif
