#include "relrepair/Patch/Patch.h"
#include "relrepair/Patch/Fingerprint.h"
#include "gtest/gtest.h"
#include <random>

namespace relrepair {
namespace {

Change change(Range Span, std::string Text) {
  return {"kind", {{0, Span, std::move(Text)}}, Feature::BoundaryMoved};
}

TEST(Patch, KeepsSeparateEditsInOriginalOffsets) {
  Program Original{{"f", "a < b; c < d;"}};
  Patch First{change({2, 3}, "<=")};
  Patch Both =
      compose(First, applyPatch(Original, First), {change({10, 11}, ">")});
  ASSERT_EQ(Both.size(), 2U);
  EXPECT_EQ(applyPatch(Original, {Both[1]})[0].Text, "a < b; c > d;");
}

TEST(Patch, MergesAnEditOfInsertedText) {
  Program Original{{"f", "x;"}};
  Patch First{change({1, 1}, " = 0")};
  Patch Both =
      compose(First, applyPatch(Original, First), {change({4, 5}, "1")});
  ASSERT_EQ(Both.size(), 1U);
  EXPECT_EQ(Both[0].Features.amountOf(Feature::BoundaryMoved), 2);
  EXPECT_FLOAT_EQ(Both[0].cost(), 2 * weightOf(Feature::BoundaryMoved));
  EXPECT_EQ(applyPatch(Original, Both)[0].Text, "x = 1;");
}

TEST(Patch, ComposesAndFingerprintsLikeTheTextItself) {
  std::mt19937 Random(3);
  auto Below = [&](size_t Limit) {
    return static_cast<unsigned>(Random() % Limit);
  };
  for (int Round = 0; Round < 2000; ++Round) {
    const Program Original{{"f", "0123456789abcdef"}};
    Program Current = Original;
    Patch Changes;
    for (char Letter = 'A'; Letter < 'G'; ++Letter) {
      unsigned Begin = Below(Current[0].Text.size() + 1);
      unsigned End = std::min<size_t>(Begin + Below(4), Current[0].Text.size());
      Change Edit = change(
          {Begin, End}, std::string(Below(3) + (Begin == End ? 1 : 0), Letter));
      Program Expected = applyPatch(Current, {Edit});
      ASSERT_EQ(Fingerprinter(Current).with(Edit.Replacements.data()),
                fingerprintOf(Expected));
      Changes = compose(Changes, Current, {Edit});
      Current = Expected;
      ASSERT_EQ(applyPatch(Original, Changes)[0].Text, Current[0].Text)
          << Round;
    }
    ASSERT_NE(fingerprintOf(Current) == fingerprintOf(Original),
              Current[0].Text != Original[0].Text);
  }
}

TEST(Patch, MapsOffsetsBothWays) {
  std::vector<Replacement> Parts{{0, {2, 3}, "xyz"}, {0, {6, 8}, ""}};
  EXPECT_EQ(offsetAfter(Parts, 0, 4), 6U);
  EXPECT_EQ(offsetAfter(Parts, 0, 9), 9U);
  EXPECT_EQ(offsetBefore(Parts, 0, 6), 4U);
  EXPECT_EQ(offsetBefore(Parts, 0, 4), 2U);
}

TEST(Patch, CountsARepeatedSlipInPlaceOfItsFeatures) {
  const Change Slip{"a",
                    {},
                    {Feature::ValueOffByOne, Feature::InNamedConstant},
                    /*Mistake=*/5};
  const Change OtherSlip{"a", {}, Feature::ValueOffByOne, /*Mistake=*/7};
  const Patch Changes{Slip, OtherSlip, Slip, Slip};
  FeatureVector Total = featuresOf(Changes);
  EXPECT_EQ(Total.amountOf(Feature::ValueOffByOne), 2);
  EXPECT_EQ(Total.amountOf(Feature::InNamedConstant), 1);
  EXPECT_EQ(Total.amountOf(Feature::RepeatedSlip), 2);
  EXPECT_EQ(costOf(Changes), Total.cost());
  EXPECT_FLOAT_EQ(costOf(Changes), Slip.cost() + OtherSlip.cost() +
                                       2 * weightOf(Feature::RepeatedSlip));
}

TEST(Patch, SeesNoRepeatInChangesThatNameNoSlip) {
  FeatureVector Total = featuresOf({change({0, 1}, "a"), change({2, 3}, "a")});
  EXPECT_EQ(Total.amountOf(Feature::BoundaryMoved), 2);
  EXPECT_EQ(Total.amountOf(Feature::RepeatedSlip), 0);
  EXPECT_EQ(costOf({}), 0);
}

TEST(Patch, SeesNoRepeatInAMergedChange) {
  Program Original{{"f", "x; y;"}};
  Patch First{change({1, 1}, " = 0"), change({4, 4}, " = 0")};
  First[0].Mistake = First[1].Mistake = 5;
  Patch Both =
      compose(First, applyPatch(Original, First), {change({4, 5}, "1")});
  EXPECT_EQ(featuresOf(First).amountOf(Feature::RepeatedSlip), 1);
  EXPECT_EQ(featuresOf(Both).amountOf(Feature::RepeatedSlip), 0);
  EXPECT_EQ(featuresOf(Both).amountOf(Feature::BoundaryMoved), 3);
}

} // namespace
} // namespace relrepair
