#include "relrepair/Ranking/Features.h"
#include <array>

namespace relrepair {
namespace {

constexpr auto Estimates = std::to_array<double>({
#define FEATURE(Name, Estimate, Meaning) double{Estimate},
#include "relrepair/Ranking/Features.def"
});
static_assert(Estimates.size() == FeatureCount);

/// A feature that has not been fitted keeps its estimate.
constexpr std::array Weights = [] {
  std::array Table = Estimates;
#define WEIGHT(Name, Weight)                                                   \
  Table[static_cast<size_t>(Feature::Name)] = (Weight);
#include "Weights.def"
#undef WEIGHT
  return Table;
}();

} // namespace

float weightOf(Feature Which) {
  return static_cast<float>(Weights[static_cast<size_t>(Which)]);
}

float estimateOf(Feature Which) {
  return static_cast<float>(Estimates[static_cast<size_t>(Which)]);
}

llvm::StringRef nameOf(Feature Which) {
  static constexpr llvm::StringLiteral Names[] = {
#define FEATURE(Name, Estimate, Meaning) #Name,
#include "relrepair/Ranking/Features.def"
  };
  return Names[static_cast<uint16_t>(Which)];
}

FeatureVector::FeatureVector(std::initializer_list<Feature> Features) {
  for (Feature Which : Features)
    add(Which);
}

void FeatureVector::addEntry(Entry Added) {
  for (Entry &Present : Entries)
    if (Present.Which == Added.Which) {
      Present.Amount += Added.Amount;
      return;
    }
  Entries.push_back(Added);
}

FeatureVector &FeatureVector::add(Feature Which, double Amount) {
  if (Amount != 0) {
    addEntry({Which, static_cast<float>(Amount)});
    Cost += Amount * Weights[static_cast<size_t>(Which)];
  }
  return *this;
}

FeatureVector FeatureVector::with(Feature Which, double Amount) const {
  FeatureVector Copy = *this;
  Copy.add(Which, Amount);
  return Copy;
}

FeatureVector &FeatureVector::operator+=(const FeatureVector &Other) {
  for (Entry Added : Other.Entries)
    addEntry(Added);
  Cost += Other.Cost;
  return *this;
}

float FeatureVector::amountOf(Feature Which) const {
  for (const Entry &Present : Entries)
    if (Present.Which == Which)
      return Present.Amount;
  return 0;
}

FeatureVector operator+(FeatureVector Left, const FeatureVector &Right) {
  Left += Right;
  return Left;
}

} // namespace relrepair
