#include "relrepair/Patch/Patch.h"
#include "relrepair/Patch/Fingerprint.h"
#include "gtest/gtest.h"
#include <random>

namespace relrepair {
namespace {

Change change(Range Span, std::string Text) {
  return {"kind", {{0, Span, std::move(Text)}}, 1};
}

TEST(Patch, KeepsSeparateEditsInOriginalOffsets) {
  Program Original{{"f", "a < b; c < d;"}};
  Patch First{change({2, 3}, "<=")};
  Patch Both =
      compose(First, applyPatch(Original, First), {change({10, 11}, ">")});
  ASSERT_EQ(Both.size(), 2U);
  EXPECT_EQ(applyPatch(Original, {Both[1]})[0].Text, "a < b; c > d;");
}

TEST(Patch, FusesAnEditOfInsertedText) {
  Program Original{{"f", "x;"}};
  Patch First{change({1, 1}, " = 0")};
  Patch Both =
      compose(First, applyPatch(Original, First), {change({4, 5}, "1")});
  ASSERT_EQ(Both.size(), 1U);
  EXPECT_EQ(Both[0].Cost, 2);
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
      Change Next = change(
          {Begin, End}, std::string(Below(3) + (Begin == End ? 1 : 0), Letter));
      Program Expected = applyPatch(Current, {Next});
      ASSERT_EQ(Fingerprinter(Current).with(Next.Replacements.data()),
                fingerprintOf(Expected));
      Changes = compose(Changes, Current, {Next});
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

TEST(Patch, ChargesLittleForARepeatedSlip) {
  EXPECT_FLOAT_EQ(costOf({{"a", {}, 2, 5}, {"a", {}, 2, 5}, {"b", {}, 3}}),
                  5 + RepeatCost);
}

} // namespace
} // namespace relrepair
