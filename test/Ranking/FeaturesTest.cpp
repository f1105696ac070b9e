#include "relrepair/Ranking/Features.h"
#include "gtest/gtest.h"

namespace relrepair {
namespace {

TEST(FeatureVector, StartsEmptyAndFree) {
  FeatureVector Empty;
  EXPECT_EQ(Empty.cost(), 0);
  EXPECT_EQ(Empty.amountOf(Feature::BoundaryMoved), 0);
  EXPECT_TRUE(Empty.entries().empty());
}

TEST(FeatureVector, CostsTheWeightedSumOfItsAmounts) {
  FeatureVector Features = Feature::StatementMoved;
  Features.add(Feature::MoveDistance, 2).add(Feature::MoveDistance, 0.5);
  EXPECT_EQ(Features.amountOf(Feature::StatementMoved), 1);
  EXPECT_EQ(Features.amountOf(Feature::MoveDistance), 2.5);
  EXPECT_EQ(Features.entries().size(), 2U);
  EXPECT_FLOAT_EQ(Features.cost(), weightOf(Feature::StatementMoved) +
                                       2.5F * weightOf(Feature::MoveDistance));
}

TEST(FeatureVector, RecordsATruthValueOnlyIfItHolds) {
  const FeatureVector Base = Feature::ElseAdded;
  EXPECT_EQ(Base.with(Feature::ElseAlongRow, false).entries().size(), 1U);
  EXPECT_EQ(
      Base.with(Feature::ElseAlongRow, true).amountOf(Feature::ElseAlongRow),
      1);
}

TEST(FeatureVector, AddsAnotherFeatureByFeature) {
  FeatureVector Left{Feature::ValueOffByOne, Feature::InNamedConstant};
  const FeatureVector Right{Feature::BoundaryMoved, Feature::ValueOffByOne};
  FeatureVector Sum = Left + Right;
  EXPECT_EQ(Sum.amountOf(Feature::ValueOffByOne), 2);
  EXPECT_EQ(Sum.amountOf(Feature::InNamedConstant), 1);
  EXPECT_EQ(Sum.amountOf(Feature::BoundaryMoved), 1);
  EXPECT_FLOAT_EQ(Sum.cost(), Left.cost() + Right.cost());

  const FeatureVector &Itself = Sum;
  Sum += Itself;
  EXPECT_EQ(Sum.amountOf(Feature::ValueOffByOne), 4);
  EXPECT_FLOAT_EQ(Sum.cost(), 2 * (Left.cost() + Right.cost()));
}

TEST(FeatureVector, HoldsEveryFeatureAtOnceAndInAnyOrder) {
  constexpr size_t Count = FeatureCount;
  FeatureVector Forwards;
  FeatureVector Backwards;
  for (size_t Index = 0; Index < Count; ++Index) {
    Forwards.add(static_cast<Feature>(Index), Index + 1);
    Backwards.add(static_cast<Feature>(Count - 1 - Index), Count - Index);
  }
  for (size_t Index = 0; Index < Count; ++Index)
    ASSERT_EQ(Backwards.amountOf(static_cast<Feature>(Index)), Index + 1);
  EXPECT_EQ(Forwards.cost(), Backwards.cost());
}

TEST(FeatureTable, NamesEachFeatureAsTheCodeDoes) {
  EXPECT_EQ(nameOf(Feature::BoundaryMoved), "BoundaryMoved");
  EXPECT_EQ(nameOf(Feature::RepeatedSlip), "RepeatedSlip");
}

} // namespace
} // namespace relrepair
