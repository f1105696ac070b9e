// How the launcher, a worker that only executes another program, finds it.
#ifndef RELREPAIR_RUNTIME_LAUNCHER_H
#define RELREPAIR_RUNTIME_LAUNCHER_H

namespace relrepair::protocol {

/// The program's path is the launcher's own, followed by this.
constexpr char LaunchedSuffix[] = ".program";

} // namespace relrepair::protocol

#endif
