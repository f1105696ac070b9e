// Links objects with the system's linker.
#ifndef RELREPAIR_LIB_BUILD_LINKER_H
#define RELREPAIR_LIB_BUILD_LINKER_H

#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/ArrayRef.h"
#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace relrepair {

class Linker {
public:
  /// What stands in the arguments for the object of unit number \p Unit.
  static std::string placeholder(size_t Unit);

  /// Asks Clang's driver once for the command that \p DriverArguments mean, so
  /// that each link starts one process.
  static llvm::Expected<Linker>
  plan(llvm::ArrayRef<std::string> DriverArguments);

  /// Fails with a CompileError that holds the linker's messages.
  llvm::Error link(llvm::ArrayRef<std::string> Objects,
                   const std::string &Output, const Deadline &Limit) const;

  llvm::ArrayRef<std::string> command() const { return Command; }

private:
  std::vector<std::string> Command;
};

} // namespace relrepair

#endif
