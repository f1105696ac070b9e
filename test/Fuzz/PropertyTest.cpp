#include "Fuzz/Properties.h"
#include "gtest/gtest.h"
#include <random>

namespace relrepair::testing {
namespace {

TEST(Parsers, KeepTheirPropertiesOnSeededInput) {
  std::mt19937 Random(5);
  for (const Property &Next : parserProperties())
    for (int Round = 0; Round < 3000; ++Round) {
      std::string Input;
      for (unsigned Left = Random() % 16; Left > 0; --Left)
        Input += Random() % 12 == 0
                     ? std::string(1, static_cast<char>(Random()))
                     : Next.Pieces[Random() % Next.Pieces.size()].str();
      ASSERT_TRUE(Next.Holds(Input))
          << Next.Name.str() << ": " << ::testing::PrintToString(Input);
    }
}

} // namespace
} // namespace relrepair::testing
