// Named features of edits and patches, and the cost that they add up to.
//
// Code that proposes or judges a patch records what is true of it in a
// FeatureVector. Only the table lib/Ranking/Weights.def says how much each fact
// counts.
#ifndef RELREPAIR_RANKING_FEATURES_H
#define RELREPAIR_RANKING_FEATURES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/StringRef.h"
#include <cstdint>
#include <initializer_list>

namespace relrepair {

/// Features.def lists and explains them.
enum class Feature : uint16_t {
#define FEATURE(Name, Estimate, Meaning) Name,
#include "relrepair/Ranking/Features.def"
};

/// The features from this one on describe a whole patch, and not one edit.
constexpr Feature FirstPatchFeature = Feature::RepeatedSlip;
constexpr size_t FeatureCount =
    static_cast<size_t>(Feature::DisagreesWithReference) + 1;

/// The cost of one unit of \p Which.
float weightOf(Feature Which);
/// The estimate from which that weight was fitted.
float estimateOf(Feature Which);

/// The name of \p Which, as Features.def spells it.
llvm::StringRef nameOf(Feature Which);

/// How much of each feature an edit or a patch has. A feature that simply
/// holds has the amount 1, and one that was never added has the amount 0.
class FeatureVector {
public:
  struct Entry {
    Feature Which;
    float Amount;
  };

  FeatureVector() = default;
  /// These are implicit, so that a caller can write `Feature::A` or
  /// `{Feature::A, Feature::B}` for one unit of each.
  FeatureVector(Feature Which) { add(Which); }
  FeatureVector(std::initializer_list<Feature> Features);

  /// Adds \p Amount to the amount of \p Which. A truth value counts as 0 or 1.
  FeatureVector &add(Feature Which, double Amount = 1);
  /// Like add(), but on a copy.
  [[nodiscard]] FeatureVector with(Feature Which, double Amount = 1) const;
  FeatureVector &operator+=(const FeatureVector &Other);

  /// The sum of each amount times its weight. Takes constant time.
  float cost() const { return static_cast<float>(Cost); }
  float amountOf(Feature Which) const;
  /// One entry for each feature that was added, in order of first addition.
  llvm::ArrayRef<Entry> entries() const { return Entries; }

private:
  void addEntry(Entry Added);

  /// A program has up to 500,000 edits, and nearly all fit without allocating.
  llvm::SmallVector<Entry, 5> Entries;
  /// Summed with more precision than cost() has, so that rounding does not
  /// break a tie between equal sums of different weights.
  double Cost = 0;
};

FeatureVector operator+(FeatureVector Left, const FeatureVector &Right);

} // namespace relrepair

#endif
