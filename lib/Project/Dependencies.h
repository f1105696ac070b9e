// The files that each translation unit reads.
#ifndef RELREPAIR_LIB_PROJECT_DEPENDENCIES_H
#define RELREPAIR_LIB_PROJECT_DEPENDENCIES_H

#include "relrepair/Frontend/Database.h"
#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/ArrayRef.h"

namespace relrepair {

/// Lists the absolute paths of the source and headers of each of \p Entries.
/// They come from what the build has recorded, or else from Clang's
/// preprocessor.
llvm::Expected<std::vector<std::vector<std::string>>>
dependenciesOf(llvm::ArrayRef<const DatabaseEntry *> Entries,
               const std::string &BuildFolder, unsigned Jobs,
               const Deadline &Limit);

} // namespace relrepair

#endif
