// Code that a schema finds hard: long files, tables, and edits that break it.
#include "Support/Differential.h"
#include "llvm/Support/FormatVariadic.h"

namespace relrepair::testing {
namespace {

TEST(LargeFiles, GetEditsOnlyWhereFailuresPoint) {
  Project Here;
  std::string Source;
  std::string Table = "int (*all[])(int) = {";
  for (int Index = 0; Index < 400; ++Index) {
    Source += llvm::formatv("int f{0}(int x) {{\n  if (x {1} 3)\n    return x "
                            "{2} 7;\n  return 0;\n}\n",
                            Index, Index == 90 ? ">=" : ">",
                            Index == 311 ? "-" : "+");
    Table += llvm::formatv("f{0},", Index);
  }
  Result Found = orDie(run(
      Here.withSpec("a.c", Source + Table + "};\n",
                    "int f = rr_int(\"f\", 0, 399), x = rr_int(\"x\", 2, 5);\n"
                    "RR_CHECK(all[f](x) == (x > 3 ? x + 7 : 0));")));
  EXPECT_EQ(Found.Is, Outcome::Repaired);
  EXPECT_EQ(pathOf(Found), (std::vector<unsigned>{1599, 1600}));
  EXPECT_FALSE(contains(patchedText(Found), "x - 7"));
  EXPECT_FALSE(contains(patchedText(Found), "x >= 3"));
}

TEST(Tables, AreSwitchedWhereTheyAreRead) {
  Project Here;
  Options Given = Here.withTests(
      "a.c",
      "#include <stdio.h>\nstatic const char days[2][3] = {{31, 28, 31}, {31, "
      "28, 31}};\n"
      "int main(void) { int y, m; scanf(\"%d %d\", &y, &m); printf(\"%d\", "
      "days[y][m]); }\n",
      {{"0 0", "31"}, {"0 1", "28"}, {"1 1", "29"}, {"1 2", "31"}});
  Given.Edits = "-*,named-constant";
  // All but two values for each of its dimensions.
  EXPECT_EQ(expectEnginesAgree(Given, 6).NotHeld, 4U);
  Result Found = orDie(run(Given));
  EXPECT_TRUE(contains(patchedText(Found), "{{31, 28, 31}, {31, 29, 31}}"));
  EXPECT_LE(Found.Rebuilt, 4U);
}

TEST(BrokenSchemas, CostOnlyTheEditsThatBreakThem) {
  for (const char *Trouble :
       {// No mark can stand in a lambda that a constant needs.
        "int other() { auto twice = [](int x) { return x + x; }; "
        "static_assert(twice(2) == 4); return 1; }",
        // An edit calls a function that is never defined.
        "int missing(int); int there(int x) { return x; } int other() { return "
        "there(1); }",
        // An edit changes the type that a later statement must return.
        "auto pick(int x, long y) { if (x) return x + 1; return x; } int "
        "other() { return pick(0, 1) + 1; }"}) {
    Project Here;
    Options Given = Here.withSpec(
        "a.cpp",
        std::string(Trouble) + "\nint f(int x) { return x - 4 * other(); }\n",
        "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x) == x + 4 && other() == "
        "1);");
    Given.Edits = "-*,arithmetic-operator,sibling-call,variable";
    Result Found = orDie(run(Given));
    EXPECT_TRUE(contains(patchedText(Found), "x + 4 * other()")) << Trouble;
    EXPECT_LT(Found.Rebuilt, Found.Candidates / 2) << Trouble;
  }
}

TEST(BrokenSchemas, SurviveATemplateThatManyEditsBreak) {
  std::string Source =
      "template <class T> int first(T items) { return items[0]; }\n"
      "int f(int x) {\n  const char *text = \"\";\n";
  for (int Call = 0; Call < 12; ++Call)
    Source += "  x += first(text);\n";
  Project Here;
  auto Open = orDie(
      Session::open(Here.withSpec("a.cpp", Source + "  return x - 4;\n}\n",
                                  "RR_CHECK(f(1) == 5);"),
                    Deadline()));
  EditCatalog Catalog = catalogOf(*Open);
  auto All = llvm::to_vector(Catalog.all(Tier::Likely));
  llvm::append_range(All, Catalog.all(Tier::Broad));
  Catalog.program().prepare(All, false);
  for (EditId Id : All)
    if (Catalog.edit(Id).Kind == "arithmetic-operator") {
      EXPECT_TRUE(Catalog.program().canSwitch(Id));
    }
}

TEST(BrokenSchemas, SurviveErrorsThatShowOneAtATime) {
  // A template's expression is given up at its first error.
  std::string Source = "struct Box { int n; };\n"
                       "template <class T> int sum(T a, T b, T c, int x) {\n"
                       "  return x";
  for (int Term = 0; Term < 12; ++Term)
    Source += " + a.n * b.n - c.n";
  Project Here;
  auto Open = orDie(Session::open(
      Here.withSpec("a.cpp",
                    Source + ";\n}\nint f(int x) {\n  return x - 4;\n}\n",
                    "RR_CHECK(f(sum(Box(), Box(), Box(), 1)) == 5);"),
      Deadline()));
  EditCatalog Catalog = catalogOf(*Open);
  auto All = llvm::to_vector(Catalog.all(Tier::Likely));
  Catalog.program().prepare(All, false);
  const size_t Outside = Source.size();
  EXPECT_TRUE(llvm::any_of(All, [&](EditId Id) {
    return Catalog.edit(Id).Replacements[0].Span.Begin > Outside &&
           Catalog.program().canSwitch(Id);
  }));
}

TEST(Edits, AvoidWhatCannotCompile) {
  Project Here;
  Here.write("box.h",
             "struct Box { int size; int f(int); };\nextern int limit;\n");
  Options Given =
      Here.withSpec("a.cpp",
                    "enum E { A, B };\nint e(E x) { switch (x) { case A: case "
                    "B: return 1; } return 0; }\nint g(int x) {\n  while (--x "
                    "> 3)\n    x--;\n  switch (x) { case 1: "
                    "case 2: return 5; }\n  return x;\n}\n",
                    "RR_CHECK(g(1) == 0);");
  Given.Files.push_back(Here.write(
      "b.cpp",
      "#include \"box.h\"\nint limit;\nint Box::f(int) {\n  if (size "
      "== 2)\n    return 1;\n  return 0;\n}\nint h(int x) {\n  if (x > "
      "1)\n    return 2;\n  return x;\n}\n"));
  auto Open = orDie(Session::open(Given, Deadline()));
  EditCatalog Catalog = catalogOf(*Open);
  auto All = llvm::to_vector(Catalog.all(Tier::Likely));
  llvm::append_range(All, Catalog.all(Tier::Broad));
  ASSERT_GT(All.size(), 100U);
  for (EditId Id : All) {
    Program Text =
        replaceIn(Catalog.program().Files, Catalog.edit(Id).Replacements);
    for (const char *Invalid : {"size", "---", "case 1: case 1:",
                                "case 2: case 2:", "case A: case A:"})
      ASSERT_FALSE(contains(Text[0].Text, Invalid));
    ASSERT_FALSE(
        contains(llvm::StringRef(Text[1].Text).split("int h(").second, "size"));
  }
}

TEST(Differential, KeepsMeaningInAwkwardPlaces) {
  Project Here;
  std::string Deep = std::string(200, '(') + "a + 1" + std::string(200, ')');
  Agreement Found = expectEnginesAgree(
      Here.withTests("a.cpp",
                     R"(#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include <stdio.h>
#include <string.h>
int trace;
int noted(int x) { trace = trace * 3 + x; return x; }
struct Life { int n; ~Life() { noted(n); } const int &get() const { return n; } };
struct Pair { int low; long high; Pair(int x) : low(x - 1), high{x + 1} {} };
int main() {
  int a;
  scanf("%d", &a);
  if (noted(a) > 1 && noted(2) < a || noted(1) == a) noted(Life{a + 1}.get() + noted(1));
  if (a == 3) goto over;
  { int inner = a * 2; noted(inner); }
  struct Late {} late;
  (void)late;
over:
  double real = a * 1.5 - 2;
  const char *end = strchrnul("text", 'x') - 1;
  printf("%d %.1f %c %ld %d\n", trace, real, *end, Pair(a).low + Pair(a).high, )" +
                         Deep + ");\n}\n",
                     {{"0", "1"}, {"1", "1"}, {"3", "1"}, {"5", "1"}}),
      2);
  EXPECT_GT(Found.Held, 5 * Found.NotHeld);
}

TEST(Schemas, KeepLineNumbers) {
  Project Here;
  Result Found = orDie(run(Here.withSpec(
      "a.c", "int f(int x) {\n  x = x - 5;\n  return x * __LINE__;\n}\n",
      "int x = rr_int(\"x\", 0, 9); RR_CHECK(f(x) == 3 * x + 15);")));
  EXPECT_TRUE(
      contains(patchedText(Found), "x = x + 5;\n  return x * __LINE__;"));
}

} // namespace
} // namespace relrepair::testing
