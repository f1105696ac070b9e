// Edits of modern C++ that could not compile are not proposed.
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

void expectAllToCompile(Options Given) {
  Given.MaxSteps = 1;
  Given.MaxMultiplicity = 1;
  const Result Found = orDie(run(Given));
  EXPECT_GT(Found.Candidates, 50U);
  EXPECT_EQ(Found.IllFormedEdits, 0U);
}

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
  expectAllToCompile(Given);
}

constexpr char DeducingProgram[] = R"(#include <cstdio>
template <class T> struct Parts { T whole; int sign; };
template <class T> int weigh(T value, int scale) {
  auto parts = Parts<T>{value, 1};
  auto size = static_cast<int>(sizeof parts.whole) + scale;
  int count{0};
  for (int i{1}; i < size; ++i)
    count += scale;
  parts.sign += size;
  return count + parts.sign;
}
int main() { std::printf("%d", weigh(1.0, 2) + weigh(1.0F, 3)); }
)";

TEST(Edits, KnowBracedNumbersAndTheTypesThatTemplatesDeduce) {
  Project Here;
  Options Given = Here.withTests("a.cpp", DeducingProgram, {{"", "no number"}});
  Given.Edits = "-*,variable,term";
  expectAllToCompile(Given);
}

constexpr char PointerProgram[] = R"(#include <algorithm>
#include <iostream>
#include <string>
#define CAST(type, value) ((type)(value))
#define BYTES(pointer) CAST(const char *, pointer)
#define DISTANCE(to, from) ((const char *)(to) - (const char *)(from))
int main() {
  std::string line;
  std::getline(std::cin, line);
  const char *start = line.c_str();
  int skipped = 1;
  long width = 4;
  const char *end = BYTES(start) + skipped;
  long size = end - start + 1;
  std::cout << std::max(size + 1, width) << DISTANCE(end, start);
}
)";

TEST(Edits, KnowPointersInMacrosAndArgumentsThatShareAType) {
  Project Here;
  Options Given =
      Here.withTests("a.cpp", PointerProgram, {{"ab", "no number"}});
  Given.Edits = "-*,arithmetic-operator,macro-body,missing-return,"
                "declared-type,variable,term";
  expectAllToCompile(Given);
}

constexpr char LateRecordProgram[] = R"(#include <stdio.h>
struct block;
struct parser { struct block *open; int depth; };
int shallow(struct parser *p) {
  char dashes[] = "--";
  if (p->depth < 2)
    return dashes[0];
  return p->depth;
}
struct block { int kind; };
int deep(struct parser *p) {
  if (p->open->kind == 3 || p->depth > sizeof(struct block))
    p->depth = p->open->kind;
  return p->depth;
}
int main(void) {
  struct block b = {1};
  struct parser p = {&b, 1};
  printf("%d", shallow(&p) + deep(&p));
}
)";

TEST(Edits, UseNoRecordBeforeItsDefinitionAndKeepAStringsArray) {
  Project Here;
  Options Given = Here.withTests("a.c", LateRecordProgram, {{"", "no number"}});
  Given.Edits = "-*,condition,sibling-code,declared-type,term,constant";
  expectAllToCompile(Given);
}

} // namespace
} // namespace relrepair::testing
