// What has been changed in a program, in the offsets of the original text.
#ifndef RELREPAIR_PATCH_PATCH_H
#define RELREPAIR_PATCH_PATCH_H

#include "relrepair/Patch/Source.h"
#include "relrepair/Ranking/Features.h"

namespace relrepair {

/// One edit of a patch. Edits that rewrite each other's text are merged into
/// one change, which has the features of them all.
struct Change {
  llvm::StringRef Kind; ///< The edit family; points at static storage.
  std::vector<Replacement> Replacements;
  FeatureVector Features;
  /// Nonzero and equal for changes that mend the same slip.
  uint64_t Mistake = 0;
  /// No state needs it: it repeats another change of the patch in a like place.
  bool IsSibling = false;

  float cost() const { return Features.cost(); }
};

/// Changes that do not conflict, so that any subset of them applies.
using Patch = std::vector<Change>;

/// The replacements of all \p Changes, sorted by file and offset.
std::vector<Replacement> replacementsOf(const Patch &Changes);
Program applyPatch(const Program &Original, const Patch &Changes);

/// The sum of the features of \p Changes. A change that mends the same slip as
/// an earlier one counts only as one Feature::RepeatedSlip.
FeatureVector featuresOf(const Patch &Changes);
/// The cost of featuresOf(Changes).
float costOf(const Patch &Changes);

/// The patch that does \p Earlier and then \p Later. The offsets of \p Later
/// are those of \p Patched, the text that \p Earlier gives.
Patch compose(const Patch &Earlier, const Program &Patched, const Patch &Later);

/// Where the byte at \p Offset of the original stands after \p Replacements.
/// A byte that was replaced maps to the start of the new text.
unsigned offsetAfter(llvm::ArrayRef<Replacement> Replacements, unsigned File,
                     unsigned Offset);

/// The inverse of offsetAfter(). New text maps to the start of what it
/// replaced.
unsigned offsetBefore(llvm::ArrayRef<Replacement> Replacements, unsigned File,
                      unsigned Offset);

} // namespace relrepair

#endif
