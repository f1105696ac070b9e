// Libraries of objects that stay where they are.
#ifndef RELREPAIR_LIB_PROJECT_ARCHIVE_H
#define RELREPAIR_LIB_PROJECT_ARCHIVE_H

#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"

namespace relrepair {

llvm::Error writeThinArchive(const std::string &Archiver,
                             const std::string &Path,
                             llvm::ArrayRef<std::string> Objects,
                             const Deadline &Limit);

} // namespace relrepair

#endif
