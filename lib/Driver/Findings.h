// Puts a search's result into words and figures for the reporters.
#ifndef RELREPAIR_LIB_DRIVER_FINDINGS_H
#define RELREPAIR_LIB_DRIVER_FINDINGS_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

/// Fills in the outcome, the steps, the failing state and the warnings.
Result describe(Session &Open, const SearchResult &Found);

} // namespace relrepair

#endif
