// Decides whether a run that skipped its callers may still count as a pass.
//
// A test program that exits with status 0 looks as if it had passed, even if an
// edit made it exit before its checks. So a run may leave from the named files
// only as the original does, or where the test has evidence besides the status.
#ifndef RELREPAIR_LIB_ORACLES_EARLYEXITRULE_H
#define RELREPAIR_LIB_ORACLES_EARLYEXITRULE_H

#include "relrepair/Oracles/Suite.h"

namespace relrepair {

class EarlyExitRule {
public:
  /// What the original did on one test.
  struct Baseline {
    protocol::EarlyExits Exits{};
    bool Passed = false;
    bool MatchedPassPattern = false;
  };

  EarlyExitRule() = default;
  /// \p Baselines has an entry for each test.
  explicit EarlyExitRule(std::vector<Baseline> Baselines);

  /// Why \p Result, a run of the test at \p Index, must not pass whatever its
  /// criteria say. Empty if it may.
  llvm::StringRef objection(size_t Index, const SuiteTest &Test,
                            const RunResult &Result) const;

  /// Learns from a run that has passed.
  void notePass(size_t Index, const protocol::EarlyExits &Exits);

private:
  std::vector<Baseline> Original;
  /// For each test, whether leaving with status 0 is known to be its normal
  /// end.
  std::vector<bool> KnownToLeave;
  /// The original jumps out of the named code on some test, so that is how the
  /// project reports errors.
  bool JumpsAreUsual = false;
};

} // namespace relrepair

#endif
