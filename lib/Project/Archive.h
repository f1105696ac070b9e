// Thin archives, which name their objects and do not copy them.
#ifndef RELREPAIR_LIB_PROJECT_ARCHIVE_H
#define RELREPAIR_LIB_PROJECT_ARCHIVE_H

#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace relrepair {

/// \p Archiver should be the project's own, which can index its objects even if
/// they were compiled for link-time optimisation.
llvm::Error writeThinArchive(const std::string &Archiver,
                             const std::string &Path,
                             llvm::ArrayRef<std::string> Objects,
                             const Deadline &Limit);

} // namespace relrepair

#endif
