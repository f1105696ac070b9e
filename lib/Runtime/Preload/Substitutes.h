// Puts other files in place of some of the project's, for one process.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_SUBSTITUTES_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_SUBSTITUTES_H

namespace relrepair::runtime {

/// \p List, unless null, has a line with a file and a line with its substitute,
/// any number of times. If this program has a substitute, executes that: so a
/// script that names the user's own build by its full path gets the candidate.
void useSubstitutes(const char *List, char **Arguments, char **Environment);

/// Whether this process runs one of the substitutes in that list.
bool isRebuiltProgram();

} // namespace relrepair::runtime

#endif
