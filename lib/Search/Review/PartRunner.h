// Runs the original with any subset of the offered parts, each subset once.
#ifndef RELREPAIR_LIB_SEARCH_REVIEW_PARTRUNNER_H
#define RELREPAIR_LIB_SEARCH_REVIEW_PARTRUNNER_H

#include "relrepair/Search/Pool.h"
#include <set>

namespace relrepair {

using Parts = std::set<size_t>;

struct Measurement {
  /// False too if the parts conflict, or if the deadline came first.
  bool Builds = false;
  bool IsKnown = true;
  Domain Passing;
  /// The sum over the failing states.
  float Closeness = 0;
  /// The steps of all runs, which tell whether anything has changed at all.
  uint64_t Steps = 0;
  uint64_t LongestRun = 0;
};

class PartRunner {
public:
  /// Puts the parts into one schema where it can hold them.
  PartRunner(const SearchContext &Context, const Version &Base);

  const Measurement &measure(const Parts &Chosen);
  /// Whether measure() needs no build of its own.
  bool isCheap(const Parts &Chosen) const;
  bool conflicts(const Parts &Chosen) const;
  /// The parts as one change.
  Change changeOf(const Parts &Chosen) const;
  /// A version of \p Changes that passes what \p Chosen does.
  Version versionOf(Patch Changes, const Parts &Chosen);

private:
  /// Leaves out the parts that change only comments and blanks.
  Selection selectionOf(const Parts &Chosen) const;

  const SearchContext &Context;
  const Version &Base;
  std::unique_ptr<LoadedProgram> Loaded;
  std::vector<bool> ChangesCode;
  std::map<Selection, Measurement> Known;
};

} // namespace relrepair

#endif
