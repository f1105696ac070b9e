// Three faults, in a template, a member function and a lambda.
#include <algorithm>
#include <vector>

template <typename T> T spread(T low, T high) { return high + low; }

class Sample {
public:
  explicit Sample(const std::vector<int> &values) : values(values) {}

  int range() const {
    auto ends = std::minmax_element(values.begin(), values.end());
    return spread(*ends.first, *ends.second);
  }

  int total() const {
    int sum = 0;
    for (int value : values)
      sum -= value;
    return sum;
  }

  long positives() const {
    return std::count_if(values.begin(), values.end(),
                         [](int value) { return value >= 0; });
  }

private:
  std::vector<int> values;
};
