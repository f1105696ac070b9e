#include "Fit.h"
#include <cmath>

namespace relrepair::ranking {
namespace {

// The trainer's tuning numbers.
constexpr double MinBitsPerCost = 0.2, MaxBitsPerCost = 5, ScaleStep = 0.1;
constexpr unsigned Iterations = 300;
constexpr double LearningRate = 0.15;
/// Moving a weight by one from its estimate costs this many bits.
constexpr double Stiffness = 6;
/// An edit's weight stays above these multiples of a positive and of a negative
/// estimate, which keeps the cost of every edit positive.
constexpr double MinOfPositive = 0.6, MinOfNegative = 1.2, MinOfZero = -0.5;

using Gradient = std::array<double, FeatureCount>;

std::vector<double> costsOf(const Model &Scored, const Example &Options) {
  std::vector<double> Costs;
  for (const Option &Listed : Options) {
    double &Cost = Costs.emplace_back();
    for (auto [Which, Amount] : Listed.Features)
      Cost += Amount * Scored.Weights[static_cast<size_t>(Which)];
  }
  return Costs;
}

/// Adds the derivatives of the loss to \p Slopes, if that is not null.
double lossOf(const Model &Scored, const Example &Options, Gradient *Slopes) {
  std::vector<double> Odds = costsOf(Scored, Options);
  const double Least = std::ranges::min(Odds);
  double All = 0;
  double Right = std::numeric_limits<double>::min();
  for (auto [Listed, Value] : llvm::zip(Options, Odds)) {
    Value = std::exp2(Scored.BitsPerCost * (Least - Value));
    All += Value * Listed.Count;
    Right += Value * Listed.Right;
  }
  if (Slopes)
    for (auto [Listed, Value] : llvm::zip(Options, Odds))
      for (auto [Which, Amount] : Listed.Features)
        (*Slopes)[static_cast<size_t>(Which)] +=
            Scored.BitsPerCost * Amount * Value *
            (Listed.Right / Right - Listed.Count / All);
  return std::log2(All / Right);
}

/// A signal keeps the sign of its estimate.
double bounded(double Weight, double Estimate, bool OfPatches) {
  if (OfPatches)
    return Estimate < 0 ? std::min(Weight, 0.0) : std::max(Weight, 0.0);
  if (Estimate == 0)
    return std::max(Weight, MinOfZero);
  return std::max(Weight,
                  Estimate * (Estimate < 0 ? MinOfNegative : MinOfPositive));
}

} // namespace

Model::Model() {
  for (size_t Index = 0; Index < FeatureCount; ++Index)
    Weights[Index] = estimateOf(static_cast<Feature>(Index));
}

double meanLoss(const Model &Scored, llvm::ArrayRef<Example> Examples) {
  double Sum = 0;
  for (const Example &Options : Examples)
    Sum += lossOf(Scored, Options, nullptr);
  return Sum / static_cast<double>(Examples.size());
}

double topShare(const Model &Scored, llvm::ArrayRef<Example> Examples) {
  double Sum = 0;
  for (const Example &Options : Examples) {
    const std::vector<double> Costs = costsOf(Scored, Options);
    const double Least = std::ranges::min(Costs);
    double All = 0;
    double Right = 0;
    for (auto [Listed, Cost] : llvm::zip(Options, Costs)) {
      All += Cost == Least ? Listed.Count : 0;
      Right += Cost == Least ? Listed.Right : 0;
    }
    Sum += Right / All;
  }
  return Sum / static_cast<double>(Examples.size());
}

Model withBestScale(Model Start, llvm::ArrayRef<Example> Examples) {
  Model Best = Start;
  double LeastLoss = INFINITY;
  for (Start.BitsPerCost = MinBitsPerCost; Start.BitsPerCost < MaxBitsPerCost;
       Start.BitsPerCost += ScaleStep)
    if (double Loss = meanLoss(Start, Examples); Loss < LeastLoss) {
      LeastLoss = Loss;
      Best = Start;
    }
  return Best;
}

/// This is AdaGrad on all examples at once, so it has no randomness.
Model withBestWeights(Model Start, llvm::ArrayRef<Example> Examples,
                      bool OfPatches) {
  const auto Split = static_cast<size_t>(FirstPatchFeature);
  Gradient Squares{};
  for (unsigned Round = 0; Round < Iterations; ++Round) {
    Gradient Slopes{};
    for (const Example &Options : Examples)
      lossOf(Start, Options, &Slopes);
    for (size_t Index = OfPatches ? Split : 0;
         Index < (OfPatches ? FeatureCount : Split); ++Index) {
      double &Weight = Start.Weights[Index];
      const double Estimate = estimateOf(static_cast<Feature>(Index));
      const double Slope = Slopes[Index] + 2 * Stiffness * (Weight - Estimate);
      Squares[Index] += Slope * Slope;
      if (Slope != 0)
        Weight =
            bounded(Weight - LearningRate * Slope / std::sqrt(Squares[Index]),
                    Estimate, OfPatches);
    }
  }
  return Start;
}

} // namespace relrepair::ranking
