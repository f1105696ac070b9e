// The command line.
#ifndef RELREPAIR_TOOLS_CLANG_RELREPAIR_FLAGS_H
#define RELREPAIR_TOOLS_CLANG_RELREPAIR_FLAGS_H

#include "relrepair/Driver/Driver.h"

namespace relrepair {

struct Command {
  Options Repair;
  std::string Json;
  bool Fix = false;
  bool ListEdits = false;
  unsigned Verbosity = 0;
};

/// Prints and exits for --help and --version.
llvm::Expected<Command> parseCommandLine(llvm::ArrayRef<const char *> Words);

} // namespace relrepair

#endif
