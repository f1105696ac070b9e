// Functions whose spaces have more than 2^32 states. Each is repaired and
// proved. In each case, {{faulty@right}} marks the fault.
#include "Edits/ProgramCases.h"
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

struct WideFunction {
  const char *Name;
  const char *Code;
  /// INT(x) and UINT(x) draw any value of the type.
  const char *Check;
  /// The sample of the space shows no fault.
  bool IsRare = false;
};

const WideFunction WideFunctions[] = {
    {"SaturatingSum",
     "int add(int a, int b) {\n  if (b > 0 && a > INT_MAX - b) return "
     "INT_MAX;\n"
     "  if (b < 0 && a < INT_MIN {{+@-}} b) return INT_MIN;\n  return a + "
     "b;\n}",
     "INT(a); INT(b); long long s = (long long)a + b;\n"
     "RR_CHECK(add(a, b) == (s > INT_MAX ? INT_MAX : s < INT_MIN ? INT_MIN : "
     "s));"},
    {"SaturatingDifference",
     "unsigned less(unsigned a, unsigned b) { return a {{<@>}} b ? a - b : 0; "
     "}",
     "UINT(a); UINT(b); long long d = (long long)a - b;\n"
     "RR_CHECK(less(a, b) == (d < 0 ? 0 : d));"},
    {"Midpoint",
     "unsigned middle(unsigned a, unsigned b) { return (a {{|@&}} b) + ((a ^ "
     "b) >> 1); }",
     "UINT(a); UINT(b); RR_CHECK(middle(a, b) == (1ULL * a + b) / 2);"},
    {"Distance",
     "unsigned apart(int a, int b) { return a > b ? (unsigned)a - b : "
     "(unsigned)b {{+@-}} a; }",
     "INT(a); INT(b); RR_CHECK(apart(a, b) == llabs((long long)a - b));"},
    {"Clamp",
     "int clamp(int x, int low, int high) { return x < low ? low : x > high ? "
     "{{low@high}} : x; }",
     "INT(x); INT(low); INT(high); RR_ASSUME(low <= high); int y = clamp(x, "
     "low, high);\n"
     "RR_CHECK(x < low ? y == low : high < x ? y == high : y == x);"},
    {"Median",
     "int median(int a, int b, int c) {\n  if (a > b) { int t = a; a = b; b = "
     "t; }\n"
     "  if (c {{>@<}} a) return a;\n  return c > b ? b : c;\n}",
     "INT(a); INT(b); INT(c); int m = median(a, b, c);\n"
     "RR_CHECK((a <= m) + (b <= m) + (c <= m) >= 2 && (a >= m) + (b >= m) + (c "
     ">= m) >= 2);"},
    {"Overlap",
     "struct span { int from, to; };\n"
     "int meet(const struct span *a, const struct span *b) { return a->from < "
     "b->to && b->{{to@from}} < a->to; }",
     "INT(p); INT(q); INT(r); INT(s); RR_ASSUME(p < q && r < s); struct span a "
     "= {p, q}, b = {r, s};\n"
     "RR_CHECK(meet(&a, &b) == ((p > r ? p : r) < (q < s ? q : s)));"},
    {"PowerOfTwo",
     "int single(unsigned long long x) { return x != 0 && (x & (x {{+@-}} 1)) "
     "== 0; }",
     "unsigned long long x = rr_int(\"x\", 0, LLONG_MAX);\n"
     "RR_CHECK(single(x) == (x != 0 && (x & -x) == x));"},
    {"Rotate",
     "unsigned rotate(unsigned x, int n) { return x << n | x >> (-n & "
     "{{30@31}}); }",
     "UINT(x); int n = rr_int(\"n\", 0, 31); unsigned long long wide = 1ULL * "
     "x << n;\n"
     "RR_CHECK(rotate(x, n) == (unsigned)(wide | wide >> 32));"},
    {"Parity",
     "int differs(unsigned x, unsigned y) {\n  x ^= y;\n"
     "  for (int shift = 16; shift > {{1@0}}; shift /= 2) x ^= x >> shift;\n  "
     "return x & 1;\n}",
     "UINT(x); UINT(y); unsigned bits = x ^ y, odd = 0;\n"
     "for (int at = 0; at < 32; at++) odd ^= bits >> at & "
     "1;\nRR_CHECK(differs(x, y) == odd);"},
    {"BitLength",
     "int length(unsigned long long x) {\n  int bits = {{1@0}};\n"
     "  for (; x > 0; x >>= 1) bits++;\n  return bits;\n}",
     "unsigned long long x = rr_int(\"x\", 1, 1LL << 40); RR_CHECK(x >> "
     "(length(x) - 1) == 1);"},
    {"BinarySearch",
     "int find(const int *v, int n, int key) {\n  int low = 0, high = n - 1;\n"
     "  while (low {{<@<=}} high) {\n    int mid = (low + high) / 2;\n"
     "    if (v[mid] == key) return mid;\n    if (v[mid] < key) low = mid + "
     "1;\n"
     "    else high = mid - 1;\n  }\n  return -1;\n}",
     "int v[4], n = rr_ints(\"v\", v, 0, 4, -9999, 9999), key = "
     "rr_int(\"key\", -9999, 9999), has = 0;\n"
     "for (int i = 0; i < n; i++) { RR_ASSUME(i == 0 || v[i - 1] <= v[i]); has "
     "|= v[i] == key; }\n"
     "int at = find(v, n, key); RR_CHECK(has ? at >= 0 && v[at] == key : at == "
     "-1);"},
    {"RecursiveMaximum",
     "int most(const int *v, int n) {\n  if (n == 1) return v[0];\n"
     "  int rest = most(v + 1, n - 1);\n  return v[0] {{<@>}} rest ? v[0] : "
     "rest;\n}",
     "int v[5], n = rr_ints(\"v\", v, 1, 5, INT_MIN, INT_MAX), top = most(v, "
     "n), has = 0;\n"
     "for (int i = 0; i < n; i++) { RR_CHECK(v[i] <= top); has |= v[i] == top; "
     "}\nRR_CHECK(has);"},
    {"Palindrome",
     "int mirrored(const char *s) {\n  int n = strlen(s);\n  for (int i = 0; i "
     "< n / 2; i++)\n"
     "    if (s[i] != s[{{n - i@n - i - 1}}]) return 0;\n  return 1;\n}",
     "char s[9], back[9]; int n = rr_string(\"s\", s, 0, 8, "
     "\"abcdefghijklmnopqrstuvwxyz\");\n"
     "for (int i = 0; i < n; i++) back[i] = s[n - 1 - i];\nback[n] = 0;\n"
     "RR_CHECK(mirrored(s) == !strcmp(s, back));"},
    {"DateOrder",
     "int earlier(int year, int day, int y, int d) { return year < y || (year "
     "== y {{||@&&}} day < d); }",
     "INT(year); INT(y); int day = rr_int(\"day\", 1, 366), d = rr_int(\"d\", "
     "1, 366);\n"
     "RR_CHECK(earlier(year, day, y, d) == (512LL * year + day < 512LL * y + "
     "d));"},
    {"SecondsOfADay",
     "int expired(long long t) { return t > {{86350@86399}}; }",
     "long long t = rr_int(\"t\", 0, 1LL << 40); RR_CHECK(expired(t) == (t >= "
     "24 * 60 * 60));",
     false},
    {"SameBlock",
     "int fits(unsigned a, unsigned b) { return (a ^ b) {{<=@<}} 7340033; }",
     "UINT(a); UINT(b); RR_CHECK(fits(a, b) == ((a | b) - (a & b) <= 7u << "
     "20));",
     true},
    {"GregorianReform",
     "int gregorian(long long day) { return day {{>@>=}} 2299161; }",
     "long long day = rr_int(\"day\", 0, 1LL << 40); RR_CHECK(gregorian(day) "
     "== (day > 2299160));",
     true},
    {"Surrogates",
     "int scalar(long long c) { return c <= 0x10FFFF && (c < 0xD800 || c > "
     "{{0xDFF0@0xDFFF}}); }",
     "long long c = rr_int(\"c\", 0, 1LL << 40);\n"
     "RR_CHECK(scalar(c) == (c >> 16 < 17 && c >> 11 != 27));",
     true},
    {"Deadline",
     "int late(int sent, int now) { return (long long)now - sent {{>=@>}} "
     "300007; }",
     "INT(sent); INT(now); RR_CHECK(late(sent, now) == (now > sent + "
     "300007LL));",
     true},
    {"ReservedCode",
     "int accepted(int code, int level) {\n  if (level > 0{{@ && code != "
     "731905}}) return 1;\n  return 0;\n}",
     "INT(code); INT(level); RR_CHECK(accepted(code, level) == (level > 0 && "
     "(code ^ 731905) != 0));",
     true},
};

class WideSpaces : public ::testing::TestWithParam<WideFunction> {};

TEST_P(WideSpaces, AreRepairedAndProved) {
  Project Here;
  Options Given = Here.withSpec(
      "a.c",
      "#include <limits.h>\n#include <stdlib.h>\n#include <string.h>\n"
      "#define INT(x) int x = rr_int(#x, INT_MIN, INT_MAX)\n"
      "#define UINT(x) unsigned x = rr_int(#x, 0, UINT_MAX)\n" +
          sideOfMarks(GetParam().Code, false) + "\n",
      GetParam().Check);
  if (GetParam().IsRare) {
    EXPECT_EQ(orDie(run(Given)).Is, Outcome::AlreadyCorrect);
  }
  Given.Prove = true;
  const Result Found = orDie(run(Given));
  ASSERT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(Found.Proved.value_or(Proof{"none"}).Obstacle, "");
  for (const ReportedStep &Step : Found.Steps)
    EXPECT_EQ(Step.LosesNone.value_or(Proof{"none"}).Obstacle, "");
  EXPECT_EQ(Found.confidence(), "high");
}

INSTANTIATE_TEST_SUITE_P(, WideSpaces, ::testing::ValuesIn(WideFunctions),
                         [](const auto &Info) { return Info.param.Name; });

} // namespace
} // namespace relrepair::testing
