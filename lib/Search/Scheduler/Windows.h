// Cuts a large program into windows of sites, the most suspicious first. Edits
// are proposed and compiled only for the windows that the search gets to.
#ifndef RELREPAIR_LIB_SEARCH_SCHEDULER_WINDOWS_H
#define RELREPAIR_LIB_SEARCH_SCHEDULER_WINDOWS_H

#include "Profile.h"

namespace relrepair {

struct Window {
  std::vector<SiteId> Sites;
  /// The highest suspicion beyond this window; zero if no site is left.
  float RemainingSuspicion = 0;
};

/// Window number \p Index of the sites that failing states reach.
Window suspiciousSites(const Profile &Runs, Tier Wanted, unsigned Index);

// For these two, the catalog of \p Of must hold the text with all its changes.
/// The lines on which the changes of a reparsed program start.
class ChangedLines {
public:
  explicit ChangedLines(const Version &Of);
  bool touches(unsigned File, Range Span) const;

private:
  std::vector<Replacement> Lines;
};

/// The sites on the changed lines.
std::vector<SiteId> changedSites(const Version &Of);

} // namespace relrepair

#endif
