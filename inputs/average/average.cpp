// Reads marks, and prints how many of them lie above their mean. One fault.
#include <iostream>
#include <vector>

int main() {
  int count = 0, sum = 0;
  std::cin >> count;
  std::vector<int> marks;
  for (int i = 0; i < count; ++i) {
    int mark = 0;
    std::cin >> mark;
    marks.push_back(mark);
    sum += mark;
  }
  int above = 0;
  for (int mark : marks)
    if (mark * count >= sum)
      ++above;
  std::cout << above << '\n';
}
