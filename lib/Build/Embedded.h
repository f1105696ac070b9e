// Files that the tool carries inside its own binary.
#ifndef RELREPAIR_LIB_BUILD_EMBEDDED_H
#define RELREPAIR_LIB_BUILD_EMBEDDED_H

#include "llvm/ADT/StringRef.h"

namespace relrepair::embedded {

llvm::StringRef specHeader();
llvm::StringRef runtimeArchive();
llvm::StringRef heapArchive();
llvm::StringRef preloadLibrary();

} // namespace relrepair::embedded

#endif
