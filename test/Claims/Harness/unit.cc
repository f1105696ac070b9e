// The GoogleTest cases of every generated project. They are compiled once, and
// each project supplies its own checks.
#include <gtest/gtest.h>

extern "C" int check(int Number);

TEST(Plain, First) { EXPECT_TRUE(check(0)); }
TEST(Plain, Second) { ASSERT_TRUE(check(1)); }
TEST(Plain, DISABLED_Third) { FAIL(); }

struct Fixture : testing::Test {
  void SetUp() override { ASSERT_TRUE(check(0)); }
};
TEST_F(Fixture, Only) { EXPECT_TRUE(check(2)); }

struct Numbered : testing::TestWithParam<int> {};
TEST_P(Numbered, Holds) { EXPECT_TRUE(check(GetParam())); }
INSTANTIATE_TEST_SUITE_P(Rest, Numbered, testing::Values(3, 4, 5));
