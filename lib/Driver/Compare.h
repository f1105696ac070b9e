// Orders versions of a program by relative correctness.
#ifndef RELREPAIR_LIB_DRIVER_COMPARE_H
#define RELREPAIR_LIB_DRIVER_COMPARE_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

/// For --compare and --compare-rev.
llvm::Expected<Result> compareVersions(const Options &Given,
                                       const Deadline &Limit);

} // namespace relrepair

#endif
