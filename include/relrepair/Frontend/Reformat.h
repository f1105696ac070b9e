// Lays out a patch as the project's .clang-format asks.
#ifndef RELREPAIR_FRONTEND_REFORMAT_H
#define RELREPAIR_FRONTEND_REFORMAT_H

#include "relrepair/Patch/Patch.h"

namespace relrepair {

/// The same changes in the same order, with the white space on their lines put
/// right. A file that has no readable .clang-format above it is left alone.
Patch reformatted(const Program &Original, Patch Changes);

} // namespace relrepair

#endif
