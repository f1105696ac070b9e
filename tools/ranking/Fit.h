// A conditional logit model: each unit of cost halves the probability of an
// option a fixed number of times.
#ifndef RELREPAIR_TOOLS_RANKING_FIT_H
#define RELREPAIR_TOOLS_RANKING_FIT_H

#include "Examples.h"

namespace relrepair::ranking {

struct Model {
  /// Has the estimates of Features.def.
  Model();

  std::array<double, FeatureCount> Weights;
  double BitsPerCost = 1;
};

/// The mean number of bits that \p Scored needs to name a right option.
double meanLoss(const Model &Scored, llvm::ArrayRef<Example> Examples);
/// The share of \p Examples whose cheapest option is right. Ties are shared.
double topShare(const Model &Scored, llvm::ArrayRef<Example> Examples);

/// Fits only BitsPerCost.
Model withBestScale(Model Start, llvm::ArrayRef<Example> Examples);
/// Fits the weights of the features of edits, or else those of whole patches.
/// A weight is held near its estimate, so that a rare feature keeps it.
Model withBestWeights(Model Start, llvm::ArrayRef<Example> Examples,
                      bool OfPatches);

} // namespace relrepair::ranking

#endif
