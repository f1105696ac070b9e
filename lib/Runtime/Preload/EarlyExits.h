// Notices when a process skips the rest of its callers, such as a test's
// checks.
//
// The C library's ways to end a process or a thread, to execute another program
// and to jump are all intercepted. Each then walks the stack and looks for the
// marks of the named files' functions. The findings go to the reply's Exits,
// and the tool decides what they mean.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_EARLYEXITS_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_EARLYEXITS_H

#include "../Run.h"

namespace relrepair::runtime {

/// Call before the program's constructors. \p InProjectProgram says that this
/// process runs a program of the project, and not a shell or the like.
void watchEarlyExits(bool InProjectProgram);

/// Call when this process becomes part of a run.
void noteProcessStart();

/// Calls \p Entry, and records that it has returned.
int callMain(Main Entry, int Count, char **Arguments, char **Environment);

} // namespace relrepair::runtime

#endif
