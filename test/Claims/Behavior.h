// What programs do on states, and the counts of relative correctness. This is
// written apart from the tool's own, on purpose.
#ifndef RELREPAIR_TEST_CLAIMS_BEHAVIOR_H
#define RELREPAIR_TEST_CLAIMS_BEHAVIOR_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <map>
#include <set>
#include <string>

namespace relrepair::testing::claims {

enum class RunVerdict : char { Passed = 'P', Failed = 'F', Rejected = 'R' };

struct ObservedRun {
  RunVerdict Verdict;
  /// The state as a report names it.
  std::string Description;
};

/// All the runs of one program. A key is a test's name or a sequence of draws,
/// with a comma after each part. So if a program stops before a draw, its key
/// is a prefix of the keys of the programs that go on.
using Behavior = std::map<std::string, ObservedRun>;
using StateSet = std::set<std::string>;

StateSet statesWith(RunVerdict Verdict, const Behavior &Program);

/// Whether \p States has \p Key or a longer sequence that starts with it.
bool hasExtension(const StateSet &States, const std::string &Key);

/// The states on which \p Programs are counted: the longest sequences that any
/// of them draws, but for those that an assumption rejects.
StateSet commonSpace(llvm::ArrayRef<const Behavior *> Programs);

/// The runs on which \p New fails, or is rejected, though \p Old passes. A
/// sequence that \p New cannot draw is not among them.
StateSet lostRuns(const Behavior &Old, const Behavior &New);

struct PairCounts {
  int64_t BothPass = 0;
  int64_t Gained = 0;
  int64_t BothFail = 0;
  int64_t Lost = 0;

  /// The verdict on the new program, as in a report.
  llvm::StringRef verdict() const;
};

PairCounts countPair(const Behavior &Old, const Behavior &New,
                     const StateSet &Space);

} // namespace relrepair::testing::claims

#endif
