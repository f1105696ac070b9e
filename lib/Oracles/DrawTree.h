// The states of one RR_SPEC, as far as some programs have drawn them.
#ifndef RELREPAIR_LIB_ORACLES_DRAWTREE_H
#define RELREPAIR_LIB_ORACLES_DRAWTREE_H

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace relrepair {

/// How a program's run of the spec ended, after its last draw.
struct DrawnRun {
  enum Ending : uint8_t { Failed, Passed, Rejected };

  Ending End = Failed;
  uint64_t AssumptionsPassed = 0;

  /// Whether an assumption that fails after \p Count others shows that these
  /// draws are no state. It does if this run stopped before it got there. So a
  /// program cannot escape a state through an assumption that held for another.
  bool isVoidedByAssumption(uint64_t Count) const {
    return End != Passed && Count >= AssumptionsPassed;
  }
};

/// A sequence of draws at which one program stops is a state, until another
/// program draws further. Then the longer sequences take its place.
class DrawTree {
public:
  /// \p Draws are 64-bit values, the spec's index first.
  void add(const std::string &Draws, DrawnRun Run);
  void merge(const DrawTree &Other);
  /// Gives null if no program has stopped after exactly these draws.
  const DrawnRun *find(const std::string &Draws) const;

  /// The sequences that no other extends, and that no assumption rejects.
  std::vector<std::string> states() const;
  /// Those of them that no program has passed.
  std::vector<std::string> failingStates() const;
  /// For each sequence at which \p Other fails and all runs here are rejected,
  /// the first of those runs.
  std::vector<std::string> rejectedWhereFails(const DrawTree &Other) const;

  /// False if the states are only a sample.
  bool IsWhole = true;

private:
  /// In this order, the extensions of a sequence directly follow it.
  std::map<std::string, DrawnRun> Runs;
};

} // namespace relrepair

#endif
