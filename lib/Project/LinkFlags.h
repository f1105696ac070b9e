// Carries the flags of a project's link over to the tool's link of a worker.
//
// Every flag is kept unless it is known not to change what the program does.
#ifndef RELREPAIR_LIB_PROJECT_LINKFLAGS_H
#define RELREPAIR_LIB_PROJECT_LINKFLAGS_H

#include "relrepair/Project/LinkStep.h"
#include "llvm/ADT/ArrayRef.h"

namespace relrepair {

/// One option of a link, with its value if it has one.
struct LinkFlag {
  /// The number of words that it takes up.
  size_t Size = 1;
  /// Its name without dashes, as in `wrap`, and its value.
  std::string Name;
  std::string Value;
  /// What the tool's link gets for it, which works in any folder.
  std::vector<std::string> Arguments;
  /// It can change the behaviour of code that would link without it.
  bool ChangesBehaviour = false;
  /// It conflicts with the runtime, which must be in charge of the start-up.
  bool IsUnsupported = false;
};

/// Reads the option that starts at word \p Index of \p Step.
LinkFlag readLinkFlag(const LinkStep &Step, size_t Index);

/// Reads all the options of \p Step.
std::vector<LinkFlag> linkFlagsOf(const LinkStep &Step);

} // namespace relrepair

#endif
