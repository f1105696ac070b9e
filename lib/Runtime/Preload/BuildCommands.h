// Lets the tool see, and later skip, the builds inside a project's commands.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_BUILDCOMMANDS_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_BUILDCOMMANDS_H

namespace relrepair::runtime {

/// Appends this process to the file \p Log; see protocol::CommandLogVariable.
void logCommand(const char *Log, char **Arguments);

/// Exits if this process is a compiler or an archiver whose output is in
/// \p List; see protocol::PrebuiltVariable.
void skipIfPrebuilt(const char *List, char **Arguments);

} // namespace relrepair::runtime

#endif
