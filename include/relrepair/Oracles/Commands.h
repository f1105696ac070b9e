// The user's own generator of inputs and checker of outputs. Both are shell
// commands, get their arguments appended, and run unconfined.
#ifndef RELREPAIR_ORACLES_COMMANDS_H
#define RELREPAIR_ORACLES_COMMANDS_H

#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Support/Process.h"
#include "relrepair/Support/Scratch.h"

namespace relrepair {

struct UserCommand {
  std::string Text;
  /// Where it runs; empty for the working folder.
  std::string Folder;
};

/// The distinct inputs that \p Generator prints for the seeds from \p FirstSeed
/// on. It gets fewer seeds if it is slow. Fails if it fails on one.
llvm::Expected<std::vector<Test>> generateInputs(const UserCommand &Generator,
                                                 uint64_t FirstSeed,
                                                 const Deadline &Limit);

class OutputChecker {
public:
  OutputChecker(UserCommand Command, Scratch &Temporary);

  /// Fails if the command cannot be run, or rejects what \p Sample expects.
  llvm::Error checkOn(const Test &Sample) const;
  /// Why \p Output is wrong for \p Judged; empty if it is right.
  std::string objectionTo(const Test &Judged, llvm::StringRef Output) const;

private:
  llvm::Expected<Completed> run(const Test &Judged,
                                llvm::StringRef Output) const;

  UserCommand Command;
  /// The input, the output and the expected output.
  std::vector<std::string> Paths;
};

} // namespace relrepair

#endif
