// What git knows of the user's files. Nothing here writes to the repository.
#ifndef RELREPAIR_WORKSPACE_GIT_H
#define RELREPAIR_WORKSPACE_GIT_H

#include "relrepair/Edits/Region.h"
#include "relrepair/Support/Deadline.h"

namespace relrepair {

/// For each file, the lines that differ from \p Revision; around a deletion,
/// its two neighbours.
llvm::Expected<std::vector<std::vector<LineRange>>>
linesChangedSince(llvm::StringRef Revision, const Program &Files,
                  const Deadline &Limit);

/// The lines that are not committed or, if all are, those of the last commit.
/// There are none outside a repository.
std::vector<Replacement> recentChangesIn(const Program &Files,
                                         const Deadline &Limit);

/// The top of the repository around the working folder, or "".
std::string gitTopFolder();
/// The files of that repository that differ from \p Revision, or are new.
llvm::Expected<std::vector<std::string>>
filesChangedSince(llvm::StringRef Revision, const Deadline &Limit);

/// \p Files as they were at \p Revision, under whatever name. A new file is
/// empty, and it is an error if all are new.
llvm::Expected<Program> filesAt(llvm::StringRef Revision, Program Files,
                                const Deadline &Limit);

} // namespace relrepair

#endif
