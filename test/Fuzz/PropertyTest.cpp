#include "Fuzz/Properties.h"
#include "gtest/gtest.h"
#include <random>

namespace relrepair::testing {
namespace {

constexpr int InputsPerProperty = 3000;
constexpr unsigned MaxPieces = 15;
constexpr unsigned PiecesPerRandomByte = 12;

TEST(Parsers, KeepTheirPropertiesOnSeededInput) {
  std::mt19937 Random(5);
  for (const Property &Tested : parserProperties())
    for (int Round = 0; Round < InputsPerProperty; ++Round) {
      std::string Input;
      for (unsigned Left = Random() % (MaxPieces + 1); Left > 0; --Left)
        Input += Random() % PiecesPerRandomByte == 0
                     ? std::string(1, static_cast<char>(Random()))
                     : Tested.Pieces[Random() % Tested.Pieces.size()].str();
      ASSERT_TRUE(Tested.Holds(Input))
          << Tested.Name.str() << ": " << ::testing::PrintToString(Input);
    }
}

} // namespace
} // namespace relrepair::testing
