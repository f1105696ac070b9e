// Logs how a script runs the project's programs, so that the tool can replay
// those runs without the script.
#ifndef RELREPAIR_LIB_RUNTIME_PRELOAD_RUNLOG_H
#define RELREPAIR_LIB_RUNTIME_PRELOAD_RUNLOG_H

namespace relrepair::runtime {

/// Appends this process to the file \p Log, if its program is in one of
/// \p Folders; see protocol::RunLogVariable.
void logRun(const char *Log, const char *Folders, char **Arguments);

} // namespace relrepair::runtime

#endif
