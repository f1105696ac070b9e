// What differs between LLVM 19 and 22. No other folder tests the version.
#ifndef RELREPAIR_VERSIONS_LLVM_H
#define RELREPAIR_VERSIONS_LLVM_H

#include "llvm/ADT/ScopeExit.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

namespace relrepair {

#if LLVM_VERSION_MAJOR >= 22
template <typename Action> [[nodiscard]] auto onScopeExit(Action Last) {
  return llvm::scope_exit(std::move(Last));
}
using llvm::sys::path::make_absolute;
#else
template <typename Action> [[nodiscard]] auto onScopeExit(Action Last) {
  return llvm::make_scope_exit(std::move(Last));
}
using llvm::sys::fs::make_absolute;
#endif

} // namespace relrepair

#endif
