#include "fare.h"
#include <gtest/gtest.h>

TEST(Fare, WithinOneZone) { EXPECT_EQ(fare(1, 1, 30), 200); }
TEST(Fare, AcrossZones) {
  EXPECT_EQ(zonesCrossed(1, 3), 2);
  EXPECT_EQ(fare(1, 3, 30), 300);
}
TEST(Fare, TheOtherWay) { EXPECT_EQ(fare(4, 3, 30), 250); }
TEST(Fare, ForAChild) { EXPECT_EQ(fare(2, 2, 7), 100); }
TEST(Age, Eleven) { EXPECT_TRUE(isChild(11)); }
TEST(Age, Twelve) { EXPECT_TRUE(isChild(12)); }
TEST(Age, Thirteen) { EXPECT_FALSE(isChild(13)); }
