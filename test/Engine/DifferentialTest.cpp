#include "Support/Differential.h"
#include "Edits/ProgramCases.h"
#include <random>

namespace relrepair::testing {
namespace {

/// Operands of mixed types, joined with few parentheses and at times no spaces.
std::string expression(std::mt19937 &Random, int Depth) {
  const char *Operands[] = {"a", "b",  "c",   "u",    "w",      "d",      "-b",
                            "3", "2u", "0.5", "v[1]", "(int)d", "1000000"};
  const char *Operators[] = {"+", "-", "*",  "/",  "+", "-",
                             "*", "<", "==", "&&", "||"};
  if (Depth == 0)
    return Operands[Random() % std::size(Operands)];
  std::string Left = expression(Random, Depth - 1);
  std::string Operator = Operators[Random() % std::size(Operators)];
  std::string Right = expression(Random, Random() % 2 == 0 ? Depth - 1 : 0);
  std::string Space =
      Random() % 2 == 0 || (Operator == "-" && Right[0] == '-') ? " " : "";
  std::string Joined = Left + Space + Operator + Space + Right;
  return Random() % 4 == 0 ? "(" + Joined + ")" : Joined;
}

class GeneratedExpressions : public ::testing::TestWithParam<int> {};

TEST_P(GeneratedExpressions, GetTheSameVerdictsFromBothEngines) {
  std::mt19937 Random(GetParam());
  std::string Source =
      "int printf(const char *, ...);\nint scanf(const char *, ...);\n";
  if (GetParam() % 2 == 1)
    Source = "extern \"C\" {\n" + Source + "}\n";
  Source += "int main() {\n  int a, b;\n  scanf(\"%d %d\", &a, &b);\n"
            "  char c = a; unsigned u = b; long long w = a; double d = b / "
            "4.0; short v[2] = {1, -7};\n";
  Source += "  double first = " + expression(Random, 3) + ";\n";
  Source += "  if (" + expression(Random, 2) +
            ")\n    first += " + expression(Random, 2) + ";\n";
  Source += "  printf(\"%.9g\", first + __LINE__);\n}\n";
  Cases Tests;
  for (const char *Input : {"0 0", "1 2", "-3 5", "7 -1", "100 100",
                            "2147483647 1", "-2147483648 -1", "46341 46341"})
    Tests.emplace_back(Input, "1");
  Project Here;
  Options Given =
      Here.withTests(GetParam() % 2 == 1 ? "a.cpp" : "a.c", Source, Tests);
  Given.Edits = "-*,arithmetic-operator";
  Agreement Found = expectEnginesAgree(Given, UINT32_MAX);
  EXPECT_GE(Found.Compared["arithmetic-operator"], 10U);
  EXPECT_GT(Found.Held, 4 * Found.NotHeld);
}

INSTANTIATE_TEST_SUITE_P(, GeneratedExpressions, ::testing::Range(0, 6));

constexpr char EveryFamily[] = R"(#include <stdio.h>
#include <stdlib.h>
#define LIMIT 6
enum { Bonus = 3 };
static int twice(int x) { return x << 1; }
static int half(int x) { return x >> 1; }
int main(void) {
  int n, k, total = 0, last;
  int seen[8] = {0};
  unsigned mask = 5;
  double mean;
  free(malloc(8));
  scanf("%d %d", &n, &k);
  for (int i = 0; i < n && i < LIMIT; i++) {
    if ((i & 1) == 0 || i == k)
      total += twice(i) - k * 2;
    else
      total = total + half(i);
    if (total > 20) {
      mask ^= i;
      break;
    }
    seen[i]++;
  }
  if (last = k);
    total -= Bonus;
  if (!seen[2]) total++;
  mean = total / (k + 1);
  printf("the total\n%d %u %.1f %d\n", total, mask, mean, last);
  return 0;
}
)";

TEST(Differential, CoversEveryFamily) {
  Project Here;
  Cases Tests;
  for (const char *Input : {"0 0", "1 1", "3 0", "4 3", "6 -3", "9 2", "5 -1"})
    Tests.emplace_back(Input, "the total\n1 5 0.5 1\n");
  Agreement Found =
      expectEnginesAgree(Here.withTests("a.c", EveryFamily, Tests), 8);
  EXPECT_GT(Found.Held, 100 * Found.NotHeld);
  for (const ProgramCase &Tested : programCases())
    if (Found.Compared[Tested.Family] == 0) {
      Project Other;
      Options Given = againstReference(Other, Tested);
      Given.Edits = std::string("-*,") + Tested.Family;
      Found.Compared[Tested.Family] =
          expectEnginesAgree(Given, 3).Compared[Tested.Family];
    }
  // from-solution needs the values of variables, which only a search records.
  for (const Family *Listed : orDie(selectFamilies("*,-from-solution")))
    EXPECT_GT(Found.Compared[Listed->Name.str()], 0U) << Listed->Name.str();
}

constexpr char CTraps[] = R"(#define _GNU_SOURCE
#include <assert.h>
#include <stdio.h>
#define MAX(x, y) ((x) > (y) ? (x) : (y))
#define REPEAT(i, n) for (int i = 0; i < (n); i++)
#define SWAP(x, y) t = x; x = y; y = t
struct Flags { unsigned low : 3; int high : 5; };
static int table[2 + 2] = {1 + 1, 2 * 3};
int main(void) {
  int a, t, b = 2;
  scanf("%d", &a);
  static int calls = 1 + 2;
  volatile int v = a - -b;
  struct Flags f;
  f.low = a + 1;
  f.high = f.low - 2;
  int *p = table + 1, vla[b + 1];
  assert(a + 1 > 0);
  SWAP(a, b);
  REPEAT(i, a + 1) vla[i] = MAX(i * 2, b - 1);
  switch (b % 3) {
  case 1 - 1: a = a * 2;
  case 1: { a += ({ int z = b + 1; z * 2; }); break; }
  default: goto done;
  }
  if (a > 9)
    if (b > 3) a = a - 1;
    else a = a + 1;
#if 1
  b = b * *p;
#endif
done:
  printf("%d\n", a + b + v + f.high + calls + vla[1] + (int)sizeof(a + 1));
}
)";

constexpr char CxxTraps[] = R"(extern "C" int scanf(const char *, ...);
extern "C" int printf(const char *, ...);
constexpr int square(int x) { return x * x; }
template <int N> struct Box { int items[N + 1] = {}; };
template <class T> T mix(T x, T y) { return x * y + 1; }
struct Money {
  int cents;
  explicit Money(int c) : cents(c + 1) {}
  Money operator+(Money o) const { return Money(cents + o.cents); }
  Money operator-(Money o) const { return Money(cents - o.cents); }
  explicit operator bool() const { return cents > 3; }
};
int main() {
  int a;
  scanf("%d", &a);
  const int size = 1 + 2;
  static_assert(square(size) > 0);
  Box<size - 1> box;
  long wide{a + 1};
  const Money &sum = Money(a) + Money(2);
  auto add = [&](int x) { return x + a; };
  int *none = 0;
  for (int &item : box.items) item = add(1);
  if (Money m = sum; m && !none) wide = wide * 2;
  if constexpr (size > 2) wide += mix(a, 2) + mix(0.5, 4.0);
  try { if (a > 4) throw a - 1; } catch (int e) { wide = wide - e; }
  printf("%ld\n", wide + box.items[1] + sum.cents);
}
)";

TEST(Differential, HoldsForTheAwkwardPartsOfC) {
  Project Here;
  Agreement Found = expectEnginesAgree(
      Here.withTests("a.c", CTraps,
                     {{"0", "1"}, {"1", "1"}, {"4", "1"}, {"5", "1"}}),
      4);
  EXPECT_GT(Found.Held, 5 * Found.NotHeld);
}

TEST(Differential, HoldsForTheAwkwardPartsOfCxx) {
  Project Here;
  Agreement Found = expectEnginesAgree(
      Here.withTests("a.cpp", CxxTraps, {{"0", "1"}, {"2", "1"}, {"7", "1"}}),
      3);
  EXPECT_GT(Found.Held, 5 * Found.NotHeld);
}

} // namespace
} // namespace relrepair::testing
