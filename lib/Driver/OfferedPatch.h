// The patches of --patch: from their text to the parts that the search judges,
// and from its verdicts back to their hunks.
#ifndef RELREPAIR_LIB_DRIVER_OFFEREDPATCH_H
#define RELREPAIR_LIB_DRIVER_OFFEREDPATCH_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

struct OfferedHunk {
  /// The index of its diff in Options::Diffs.
  size_t Diff;
  FileLine Where;
  /// Each run of its changed lines. Their file indices mean nothing.
  std::vector<Replacement> Runs;
  /// Why it is not judged; empty if it is.
  std::string LeftOutAs;
  /// For each run, its index among the parts.
  std::vector<size_t> Parts;
};
using OfferedHunks = std::vector<OfferedHunk>;

/// Fails if a diff cannot be read, does not apply, or names a file outside the
/// project.
llvm::Expected<OfferedHunks> readOfferedHunks(const Options &Given);

/// The files of the hunks that can be judged, the sources before the headers.
std::vector<std::string> filesTouchedBy(const OfferedHunks &Hunks);

/// The distinct parts of the hunks in \p Open's editable code. Other hunks are
/// left out.
std::vector<Change> partsOf(OfferedHunks &Hunks, const Session &Open);

/// Fills in Result::Hunks, and Result::Rivals if there are several diffs.
void describeHunks(const OfferedHunks &Hunks, const SearchResult &Found,
                   const Options &Given, Session &Open, Result &Report);

} // namespace relrepair

#endif
