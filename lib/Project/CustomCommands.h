// Tells whether a build does more than compile and link.
#ifndef RELREPAIR_LIB_PROJECT_CUSTOMCOMMANDS_H
#define RELREPAIR_LIB_PROJECT_CUSTOMCOMMANDS_H

#include "relrepair/Project/BuildGraph.h"

namespace relrepair {

/// Lists the words of the commands, other than compiles and links, that the
/// build system runs for its default target and for the steps of \p Parts. Any
/// of them may copy a program, or run one to generate a file.
llvm::Expected<std::vector<std::string>>
wordsOfCustomCommands(const Affected &Parts, const Deadline &Limit);

} // namespace relrepair

#endif
