// Learns how a project is built by watching its commands run in a copy. That
// serves plain Make, whose files do not list the compiles and links.
#ifndef RELREPAIR_PROJECT_RECORDING_H
#define RELREPAIR_PROJECT_RECORDING_H

#include "relrepair/Project/BuildGraph.h"
#include "relrepair/Runner/WorkerPool.h"

namespace relrepair {

struct RecordedBuild {
  Database Compiled;
  std::vector<LinkStep> Steps;
  /// What the compiles and links have made, all of it prebuilt.
  std::shared_ptr<const Artifacts> Outputs;
  double Seconds = 0;
  /// The end of what the commands have printed.
  std::string Printed;
};

/// Runs the shell \p Commands in turn in \p Folder of the copy, whether or not
/// they fail, with every source looking newer than what was built from it.
llvm::Expected<RecordedBuild>
recordBuild(llvm::ArrayRef<std::string> Commands, const std::string &Folder,
            ProjectCopies &Project, Scratch &Temporary, const Limits &Allowed,
            unsigned Jobs, const Deadline &Limit);

} // namespace relrepair

#endif
