#include "relrepair/Ranking/Features.h"

namespace relrepair {

llvm::StringRef nameOf(Feature Which) {
  static constexpr llvm::StringLiteral Names[] = {
#define FEATURE(Name, Weight, Meaning) #Name,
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
    Cost += Amount * FeatureWeights[static_cast<uint16_t>(Which)];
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
