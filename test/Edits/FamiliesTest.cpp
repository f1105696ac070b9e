// In each case, {{faulty@right}} marks the edit that the family must find. The
// spec compares the faulty snippet with the right one.
#include "Edits/ProgramCases.h"
#include "Support/Project.h"

namespace relrepair::testing {
namespace {

struct Case {
  const char *Family;
  /// The body of `int f(int a, int b)`, or a whole file if it defines f.
  const char *Snippet;
};

std::string sideOf(llvm::StringRef Snippet, bool Right) {
  const std::string Text = sideOfMarks(Snippet, Right);
  return llvm::StringRef(Text).contains("f(int a")
             ? Text + "\n"
             : "int f(int a, int b) {\n" + Text + "\n}\n";
}

const Case FamilyCases[] = {
    {"arithmetic-operator", "return a - 2 {{*@+}} b + 1;"},
    {"arithmetic-operator", "return a{{+@- }}-b;"},
    {"arithmetic-operator", "return 0xE{{*@ +}}a;"},
    {"relational-operator", "return a {{<@<=}} b;"},
    {"logical-operator", "return a > 0 {{&&@||}} b > 0 && a != b;"},
    {"bitwise-operator", "return a {{|@^}} b;"},
    {"shift-operator", "return (a + 9) {{>>@<<}} 2;"},
    {"assignment-operator", "a {{=@+=}} b; return a;"},
    {"increment-operator", "a{{--@++}}; return a;"},
    {"increment-operator", "return b + {{a++@++a}};"},
    {"negation", "if ({{@!}}a) return b; return 1;"},
    {"assignment-or-equality", "if (a {{=@==}} b) return 7; return a;"},
    {"parentheses", "return {{@(}}a + b{{@)}} / 2;"},
    {"parentheses", "return {{@(}}a & 1{{@)}} == 0;"},
    {"swap-operands", "return {{a - b@b - a}};"},
    {"swap-operands", "int g(int x, int y) { return x + 9 * y; }\nint f(int a, "
                      "int b) { return g(a, a) * g({{a, b@b, a}}); }"},
    {"constant", "return a * {{6@7}};"},
    {"constant", "return a * {{'m'@'n'}};"},
    {"constant", "int least = {{0@2147483647}}; if (a > 0 && a < least) least "
                 "= a; return least;"},
    {"variable", "int c = a * 2; return c + {{a@b}};"},
    {"variable", "int c = 0, d = 1; {{c@d}} = a; return c - d * 3;"},
    {"variable", "int v[2] = {a * 5, b}; return v[0] * {{3@v[0]}};"},
    {"term", "return 2 * {{a@(a - 1)}};"},
    {"term", "return a * a{{@ + b}};"},
    {"term", "return a * b{{ + a@}};"},
    {"sibling-call",
     "int up(int x) { return x + 1; }\nint down(int x) { return x - 1; }\nint "
     "f(int a, int b) { return {{up@down}}(a); }"},
    {"condition", "if (a > 1{{@ && b != 0}}) return 1; return 0;"},
    {"condition", "if (a > 1{{ && b > 1@}}) return 1; return 0;"},
    {"condition", "return a == 1 || a == 3{{@ || a == 4}};"},
    {"condition", "return 0 < a{{@ && a}} < b;"},
    {"delete-statement", "  a += b;\n{{  a *= 2;\n@}}  return a;"},
    {"move-statement",
     "{{  a += b;\n@}}  a *= 3;\n{{@  a += b;\n}}  return a;"},
    {"guard-statement", "  {{@if (a < b) }}a = b;\n  return a;"},
    {"insert-statement",
     "  int i, at = -1;\n  for (i = 0; i < 5; i++)\n    if (i >= a) {\n      "
     "at = i;\n{{@      break;\n}}    }\n  return at;"},
    {"insert-statement", "  int c = 0;\n  if (a > 0){{@ {}}\n    c = a * "
                         "a;\n{{@    b = 0;\n  }\n}}  return c + b;"},
    {"initialize-variable", "int sum{{@ = 0}}; sum += a; return sum;"},
    {"else-branch",
     "if (a > 0) b = 1;\n{{@else }}if (a > -2) b = 2;\nreturn b;"},
    {"else-branch",
     "if (a > 0) b++;\n{{else @}}if (a > -2) b *= 2;\nreturn b;"},
    {"stray-semicolon", "if (a > 0){{;@}}\n  b = 0;\nreturn b;"},
    {"braces", "  while (a-- > 0) {\n    b += a;\n{{    b *= 2;\n@}}  }\n{{@  "
               "b *= 2;\n}}  return b;"},
    {"declared-type",
     "{{int@long long}} big = a * 1000000; big *= 1000000; return big % 7;"},
    {"cast", "double half = {{@(double)}}a / 2; return half * 10;"},
    {"array-size",
     "int seen[{{4@40}}] = {0}; seen[a + 4] = 1; return seen[b + 4];"},
    {"allocation-size",
     "#include <stdlib.h>\nint f(int a, int b) { int *v = malloc({{64@64 * "
     "sizeof(int)}}), *w = calloc(64, sizeof(int)); for (int i = 0; i < 64; "
     "i++) v[i] = a; int sum = 0; for (int i = 0; i < 64; i++) sum += w[i]; "
     "return sum; }"},
    {"array-size", "int v[{{2@4}}]; v[3] = a; return v[3] + sizeof v;"},
    {"variable",
     "int k;\nint g(void) { return k * k; }\nint up(void) { return g(); }\n"
     "int f(int a, int b) { k = a; return b + {{a@g()}}; }"},
    {"named-constant",
     "#define K {{3@4}}\nint f(int a, int b) { return a * K + K; }"},
    {"named-constant",
     "enum { K = {{3@4}} };\nint f(int a, int b) { return a * K; }"},
    {"format-specifier", "#include <stdio.h>\nint f(int a, int b) { char s[9]; "
                         "sprintf(s, \"%{{c@d}}\", a + 5); return s[0]; }"},
};

class Families : public ::testing::TestWithParam<Case> {};

TEST_P(Families, FindTheMarkedEdit) {
  Project Here;
  std::string Right = sideOf(GetParam().Snippet, true);
  Here.write("right.h",
             "#undef K\n#define K K2\n#define f right_f\n#define g "
             "right_g\n#define up right_up\n#define down right_down\n" +
                 Right + "#undef f\n");
  Options Given =
      Here.withSpec("a.c", sideOf(GetParam().Snippet, false),
                    "int a = rr_int(\"a\", -4, 5), b = rr_int(\"b\", -4, "
                    "5);\nRR_CHECK(f(a, b) == right_f(a, b));");
  Here.write("spec.h", "#include \"right.h\"\n" + Here.read("spec.h"));
  Given.Edits = std::string("-*,") + GetParam().Family;
  Result Found = orDie(run(Given));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(patchedText(Found), Right);
}

INSTANTIATE_TEST_SUITE_P(, Families, ::testing::ValuesIn(FamilyCases),
                         [](const auto &Info) {
                           std::string Name = Info.param.Family;
                           std::ranges::replace(Name, '-', '_');
                           return Name + "_" + std::to_string(Info.index);
                         });

std::string repairedText(llvm::StringRef Family, llvm::StringRef Body,
                         const Cases &Tests) {
  Project Here;
  Options Given = Here.withTests(
      "a.c", ("#include <stdio.h>\nint main(void) {\n" + Body + "\n}\n").str(),
      Tests);
  Given.Edits = ("-*," + Family).str();
  return patchedText(orDie(run(Given)));
}

TEST(StringLiteral, IsCorrectedFromTheExpectedOutput) {
  EXPECT_TRUE(contains(
      repairedText(
          "string-literal",
          R"(int n; scanf("%d", &n); printf("n? "); printf("%d is teh answer\n", n);)",
          {{"1", "n? 1 is the answer\n"}, {"25", "n? 25 is the answer\n"}}),
      R"("%d is the answer\n")"));
  EXPECT_TRUE(contains(
      repairedText("string-literal",
                   R"(int n; scanf("%d", &n); printf("result: %d\n", n);)",
                   {{"1", "1 is 100% right\n"}, {"25", "25 is 100% right\n"}}),
      R"("%d is 100%% right\n")"));
}

TEST(StringLiteral, NeverReplacesAComputedValue) {
  EXPECT_TRUE(contains(
      repairedText("string-literal", R"(printf("%d\n", 3);)", {{"", "4\n"}}),
      R"("%d\n")"));
}

TEST(ArithmeticOperator, TurnsAnIteratorRound) {
  Project Here;
  Options Given = Here.withSpec("a.cpp",
                                "#include <string>\nchar f(const std::string "
                                "&s) { return *(s.end() + 2); }\n",
                                "RR_CHECK(f(\"abc\") == 'b');");
  Given.Edits = "-*,arithmetic-operator";
  EXPECT_TRUE(contains(patchedText(orDie(run(Given))), "s.end() - 2"));
}

TEST(DeclaredType, TakesItsConversionsAlong) {
  EXPECT_TRUE(
      contains(repairedText("declared-type",
                            R"(int n; scanf("%d", &n); printf("%d\n", n * n);)",
                            {{"3", "9"}, {"100000", "10000000000"}}),
               R"(long long n; scanf("%lld", &n); printf("%lld\n", n * n);)"));
}

TEST(FamilyTable, HasATestAndADocEntryForEveryFamily) {
  std::string Manual = readFile(RELREPAIR_DOCS "/edits.md");
  for (const Family &Listed : allFamilies()) {
    EXPECT_TRUE(contains(Manual, ("`" + Listed.Name + "`").str()));
    EXPECT_TRUE(llvm::any_of(programCases(),
                             [&](const ProgramCase &Tested) {
                               return Listed.Name == Tested.Family;
                             }) ||
                llvm::any_of(FamilyCases,
                             [&](const Case &Tested) {
                               return Listed.Name == Tested.Family;
                             }))
        << Listed.Name.str();
  }
}

TEST(FamilyTable, IsSelectedByGlobs) {
  EXPECT_EQ(orDie(selectFamilies("")).size(), allFamilies().size());
  EXPECT_EQ(orDie(selectFamilies("-*,*-operator,-shift-*")).size(), 6U);
  EXPECT_TRUE(contains(errorOf(selectFamilies("-*,arithmetic")),
                       "no edit family matches 'arithmetic'"));
}

} // namespace
} // namespace relrepair::testing
