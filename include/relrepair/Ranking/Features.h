// Named features of edits and patches, and the cost that they add up to.
#ifndef RELREPAIR_RANKING_FEATURES_H
#define RELREPAIR_RANKING_FEATURES_H

#include <cstdint>

namespace relrepair {

/// Features.def lists and explains them.
enum class Feature : uint16_t {
#define FEATURE(Name, Weight, Meaning) Name,
#include "relrepair/Ranking/Features.def"
};

inline constexpr float FeatureWeights[] = {
#define FEATURE(Name, Weight, Meaning) Weight,
#include "relrepair/Ranking/Features.def"
};

constexpr float weightOf(Feature Which) {
  return FeatureWeights[static_cast<uint16_t>(Which)];
}

} // namespace relrepair

#endif
