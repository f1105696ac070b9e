// Invents the draws of one sampled state: boundaries and small values first.
#ifndef RELREPAIR_LIB_RUNTIME_SAMPLER_H
#define RELREPAIR_LIB_RUNTIME_SAMPLER_H

#include <cstdint>

namespace relrepair::runtime {

class Sampler {
public:
  constexpr Sampler() = default;
  /// The state depends only on \p Seed and its \p Number in the sample.
  Sampler(uint64_t Seed, uint64_t Number);

  int64_t integer(int64_t Low, int64_t High);
  int64_t length(int64_t Low, int64_t High);
  double real(double Low, double High);

private:
  enum class Style : uint8_t { Lowest, Highest, Boundary, Small, Scaled, Any };

  uint64_t bits();
  int64_t uniform(int64_t Low, int64_t High);
  int64_t near(int64_t Centre, uint64_t Reach, int64_t Low, int64_t High);
  Style nextStyle();

  uint64_t State = 0;
  uint64_t Number = 0;
  int64_t Previous = 0;
};

} // namespace relrepair::runtime

#endif
