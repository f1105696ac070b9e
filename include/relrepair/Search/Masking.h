// Tells whether a patch keeps a suite's tests from failing at all.
#ifndef RELREPAIR_SEARCH_MASKING_H
#define RELREPAIR_SEARCH_MASKING_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

class MaskingCheck {
public:
  MaskingCheck(const SearchContext &Context, const Version &Base)
      : Context(Context), Base(Base) {}

  /// Seeds faults that the tests notice in the original. True if, with the
  /// edits of \p Patched, they no longer notice many of them. \p OfOriginal
  /// are the original's runs on the states that it passes.
  bool hidesFaults(const Version &Patched,
                   llvm::ArrayRef<Observation> OfOriginal);

private:
  /// An edit that makes a passing state fail.
  struct SeededFault {
    EditId Edit;
    StateId State;
    Coverage Covered;
  };
  /// What is known of the program of one catalog.
  struct Subject {
    std::vector<std::pair<StateId, Coverage>> Passing;
    llvm::DenseSet<EditId> Tried;
    std::vector<SeededFault> Faults;
    unsigned Searches = 0;
  };

  llvm::SmallVector<StateId>
  quickStates(llvm::ArrayRef<Observation> OfOriginal) const;
  Subject &subjectFor(const Version &Patched,
                      llvm::ArrayRef<Observation> OfOriginal);
  void findFaults(const Version &Patched, Subject &Known);
  std::vector<const SeededFault *> faultsReaching(const Version &Patched,
                                                  const Subject &Known) const;

  const SearchContext &Context;
  const Version &Base;
  std::map<std::shared_ptr<EditCatalog>, Subject> Subjects;
  double SearchWork = 0;
};

} // namespace relrepair

#endif
