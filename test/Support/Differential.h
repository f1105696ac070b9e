// Compares the schema engine with plain builds, edit by edit.
#ifndef RELREPAIR_TEST_SUPPORT_DIFFERENTIAL_H
#define RELREPAIR_TEST_SUPPORT_DIFFERENTIAL_H

#include "Support/Project.h"

namespace relrepair::testing {

struct Agreement {
  /// How many edits of each family were compared on every state.
  std::map<std::string, unsigned> Compared;
  /// How many edits the schema held, and how many it could not.
  unsigned Held = 0;
  unsigned NotHeld = 0;
};

/// Expects the same verdict from both engines on every state, for the unedited
/// program and for up to \p PerFamily edits of each family and tier, drawn with
/// a fixed seed.
Agreement expectEnginesAgree(Options Given, unsigned PerFamily);

} // namespace relrepair::testing

#endif
