// Cuts a large program into windows of sites, the most suspicious first, so
// that edits are made and compiled only for as much of it as the search gets
// to.
#ifndef RELREPAIR_LIB_SEARCH_WINDOWS_H
#define RELREPAIR_LIB_SEARCH_WINDOWS_H

#include "Profile.h"

namespace relrepair {

struct Window {
  std::vector<unsigned> Sites;
  /// That of the first site of the next window; zero if there is none.
  float NextSuspicion = 0;
};

/// Window number \p Index of the sites that failing states reach.
Window suspiciousSites(const Profile &Seen, unsigned Index);

/// The sites on the lines that \p Of has changed. Its workbench has their text.
std::vector<unsigned> changedSites(const Version &Of);

/// Whether \p Span of the text of \p Of shares a line with one of its changes.
bool touchesChanges(const Version &Of, unsigned File, Range Span);

} // namespace relrepair

#endif
