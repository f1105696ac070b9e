// Edits of modern C++ that could not compile are not proposed.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

constexpr char ModernProgram[] = R"(#include <coroutine>
#include <cstdio>
struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    std::suspend_never yield_value(int value) { std::printf("%d", value); return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
Task emit(int value) { co_yield value + 1; co_return; }
struct Table {
  int scale = 2;
  int cells[3] = {1, 2, 3};
  int sum(const int *weights) const {
    int total = 0, weight = 0;
    for (int cell : cells) {
      weight = weights[0];
      total += cell * scale * weight;
    }
    switch (total) {
    case 12: total += 1; [[fallthrough]];
    default: total += 2;
    }
    return total;
  }
};
int main() { const int one = 1; emit(Table().sum(&one)); }
)";

TEST(Edits, OfModernCxxFitIntoOneSchema) {
  Project Here;
  Options Given = Here.withTests("a.cpp", ModernProgram, {{"", "no number"}});
  Given.CompilerFlags = {"-std=c++20"};
  Given.Edits =
      "-*,arithmetic-operator,swap-operands,variable,insert-statement";
  Given.MaxSteps = 1;
  Given.MaxMultiplicity = 1;
  const Result Found = orDie(run(Given));
  EXPECT_GT(Found.Candidates, 50U);
  EXPECT_EQ(Found.IllFormedEdits, 0U);
}

} // namespace
} // namespace relrepair::testing
