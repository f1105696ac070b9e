// A program that the search has reached.
#ifndef RELREPAIR_LIB_SEARCH_VERSION_H
#define RELREPAIR_LIB_SEARCH_VERSION_H

#include "relrepair/Search/Search.h"

namespace relrepair {

/// A workbench, and how its text came from the original.
struct Bench {
  Bench(std::shared_ptr<Workbench> Work, Patch Changes)
      : Work(std::move(Work)), Changes(std::move(Changes)),
        Prints(this->Work->program()) {}

  Fingerprint fingerprint(llvm::ArrayRef<EditId> Edits) const;
  Patch patch(llvm::ArrayRef<EditId> Edits) const;
  /// Whether the edits can be run together without a build of their own.
  bool canSwitch(llvm::ArrayRef<EditId> Edits) const;

  std::shared_ptr<Workbench> Work;
  Patch Changes;
  Fingerprinter Prints;
};

struct Version {
  std::shared_ptr<Bench> Home;
  Selection Edits;
  Patch Changes;
  float Cost = 0;
  /// For a stepping stone, the domain of the last step before it.
  Domain Competent;
  /// The longest run that it is known to finish.
  uint64_t LongestRun = 0;
  unsigned Depth = 0;
  /// Edits since the last step. Only stepping stones have any.
  unsigned Pending = 0;
  /// How much its steps have gained, in the unit of costs.
  float Progress = 0;
  /// Lower is expanded sooner.
  float Score = 0;
  unsigned HintFailures = 0;
  bool Refuted = false;
  /// The last step on the way to it; null for the base.
  const Version *Parent = nullptr;
  /// The admitted version whose domain it has.
  const Version *Step = nullptr;

  /// What \p Added would cost on top of this version.
  float costOf(const Edit &Added) const;
};

} // namespace relrepair

#endif
