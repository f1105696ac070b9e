#include "Sampler.h"

namespace relrepair::runtime {
namespace {

template <typename Number> Number clamp(Number Value, Number Low, Number High) {
  if (Value < Low)
    return Low;
  return Value > High ? High : Value;
}

} // namespace

Sampler::Sampler(uint64_t Seed, uint64_t Number) : State(Seed), Number(Number) {
  State = bits() ^ Number;
  State = bits();
}

/// SplitMix64. The standard distributions differ between libraries, and a
/// seed must name the same states everywhere.
uint64_t Sampler::bits() {
  uint64_t Mixed = State += 0x9E3779B97F4A7C15;
  Mixed = (Mixed ^ Mixed >> 30) * 0xBF58476D1CE4E5B9;
  Mixed = (Mixed ^ Mixed >> 27) * 0x94D049BB133111EB;
  return Mixed ^ Mixed >> 31;
}

int64_t Sampler::uniform(int64_t Low, int64_t High) {
  uint64_t Width = static_cast<uint64_t>(High) - Low + 1;
  return static_cast<int64_t>(Low + (Width ? bits() % Width : bits()));
}

int64_t Sampler::near(int64_t Centre, uint64_t Reach, int64_t Low,
                      int64_t High) {
  __int128_t Middle = clamp(Centre, Low, High);
  return uniform(
      static_cast<int64_t>(clamp<__int128_t>(Middle - Reach, Low, High)),
      static_cast<int64_t>(clamp<__int128_t>(Middle + Reach, Low, High)));
}

Sampler::Style Sampler::nextStyle() {
  if (Number < 2)
    return Number == 0 ? Style::Lowest : Style::Highest;
  if (Number < 100)
    return Style::Boundary;
  if (Number < 400 || Number % 4 == 0)
    return Style::Small;
  if (Number % 4 == 1)
    return Style::Any;
  constexpr Style Mixture[] = {Style::Boundary, Style::Small, Style::Scaled,
                               Style::Scaled, Style::Any};
  return Mixture[uniform(0, 4)];
}

int64_t Sampler::integer(int64_t Low, int64_t High) {
  Style How = nextStyle();
  if (How == Style::Lowest || How == Style::Highest)
    return How == Style::Lowest ? Low : High;
  if (How == Style::Any)
    return Previous = uniform(Low, High);
  // Equal and adjacent values are where comparisons go wrong.
  if (uniform(0, 7) == 0)
    return Previous = near(Previous, bits() & 1, Low, High);
  if (How == Style::Boundary) {
    const int64_t Centres[] = {Low, High, 0};
    int64_t Centre = Centres[uniform(0, 2)];
    return Previous = near(Centre, bits() & 1, Low, High);
  }
  if (How == Style::Small)
    return Previous = near(0, 2 + Number % 400 / 12, Low, High);
  int Magnitude = 63 - __builtin_clzll((static_cast<uint64_t>(High) - Low) | 1);
  return Previous = near(0, uint64_t{1} << uniform(0, Magnitude), Low, High);
}

int64_t Sampler::length(int64_t Low, int64_t High) {
  if (nextStyle() == Style::Small)
    return near(Low, 5, Low, High);
  return integer(Low, High);
}

double Sampler::real(double Low, double High) {
  Style How = nextStyle();
  if (How == Style::Lowest || How == Style::Highest)
    return How == Style::Lowest ? Low : High;
  if (How == Style::Boundary) {
    const double Choices[] = {Low, High, 0, 1, -1, Low / 2 + High / 2};
    return clamp(Choices[uniform(0, 5)], Low, High);
  }
  double Small =
      clamp(0.0, Low, High) + static_cast<double>(uniform(-40, 40)) / 4;
  if (How == Style::Small && Low <= Small && Small <= High)
    return Small;
  double Share = static_cast<double>(bits() >> 11) * 0x1p-53;
  return clamp(Low * (1 - Share) + High * Share, Low, High);
}

} // namespace relrepair::runtime
