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
Window suspiciousSites(const Profile &Runs, unsigned Index);

// For these two, the catalog of \p Of must hold the text with all its changes.
/// Whether \p Span shares a line with one of the changes.
bool touchesChanges(const Version &Of, unsigned File, Range Span);
/// The sites on the changed lines.
std::vector<SiteId> changedSites(const Version &Of);

} // namespace relrepair

#endif
