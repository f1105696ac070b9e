// What the command line and the configuration file ask for.
#ifndef RELREPAIR_TOOLS_CLANG_RELREPAIR_COMMAND_H
#define RELREPAIR_TOOLS_CLANG_RELREPAIR_COMMAND_H

#include "relrepair/Batch/Batch.h"

namespace relrepair {

struct Command {
  enum class Task : uint8_t { Single, Batch, Merge, ListEdits };

  Task Kind = Task::Single;
  Options Repair;
  bool Fix = false;
  bool Asks = false;
  /// The folder for answered questions and counter-examples, if any.
  std::string SavedTests;
  unsigned Verbosity = 0;
  /// The files for the reports, by the name of their option.
  std::map<std::string, std::string> Reports;
  /// The settings taken from a configuration file, as text.
  std::string Configured;

  // The remaining fields are for a batch.
  std::string Manifest;
  BatchOptions Batch;
  /// The options that each case gets, and the flags after `--`.
  std::vector<std::string> SharedWords;
  std::vector<std::string> SharedFlags;
};

/// \p Words do not include the program's name. Prints and exits for --help and
/// --version.
llvm::Expected<Command> parseCommandLine(llvm::ArrayRef<std::string> Words);

} // namespace relrepair

#endif
