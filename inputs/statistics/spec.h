#include <numeric>
#include <relrepair/spec.h>

static std::vector<int> sorted_values() {
  std::vector<int> values;
  rr_ints("values", values, 1, 3, -3, 3);
  std::sort(values.begin(), values.end());
  return values;
}

RR_SPEC(range) {
  std::vector<int> values = sorted_values();
  RR_CHECK(values.front() + Sample(values).range() == values.back());
}

RR_SPEC(total) {
  std::vector<int> values = sorted_values();
  RR_CHECK(Sample(values).total() ==
           std::accumulate(values.begin(), values.end(), 0));
}

RR_SPEC(positives) {
  std::vector<int> values = sorted_values();
  RR_CHECK(Sample(values).positives() ==
           values.end() - std::upper_bound(values.begin(), values.end(), 0));
}
