// Starts other programs, from argument lists.
#ifndef RELREPAIR_SUPPORT_PROCESS_H
#define RELREPAIR_SUPPORT_PROCESS_H

#include "relrepair/Support/Deadline.h"
#include "relrepair/Support/Sandbox.h"
#include "llvm/Support/Error.h"
#include <sys/types.h>

namespace relrepair {

struct Invocation {
  /// The first is looked up in PATH unless it has a slash.
  std::vector<std::string> Words;
  /// Empty for the current one.
  std::string Folder;
  /// NAME=VALUE sets a variable; a bare NAME removes it.
  std::vector<std::string> Variables;
  /// Each of ours, and its number in the new process. The standard streams
  /// that are not listed are /dev/null, and all else is closed.
  std::vector<std::pair<int, int>> Descriptors;
  const Sandbox *Confined = nullptr;
};

/// The process leads a session, and dies with the calling thread.
llvm::Expected<pid_t> spawn(const Invocation &Asked);

/// Gives the wait status. If \p Limit passes first, kills the process's group.
int awaitProcess(pid_t Process, const Deadline &Limit);

struct Completed {
  bool Succeeded;
  std::string Output;
  std::string Errors;
  /// As waitpid() gives it.
  int Status = 0;
};

/// Runs a tool that may safely be run again, as it is if something kills it.
/// Fails if it cannot start, or if \p Limit passes.
llvm::Expected<Completed> runProcess(Invocation Asked, const Deadline &Limit);

/// The output of a tool that must succeed.
llvm::Expected<std::string> outputOf(Invocation Asked, const Deadline &Limit);

} // namespace relrepair

#endif
