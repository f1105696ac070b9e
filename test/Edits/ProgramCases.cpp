#include "Edits/ProgramCases.h"

namespace relrepair::testing {
namespace {

const ProgramCase WholePrograms[] = {
    {"missing-guard", "a.c",
     "int cells[9];\nint *cell(int n) { return n < 9 ? &cells[n] : 0; }\n"
     "int bump(int *p) {\n{{@  if (!p) return -1;\n}}  return ++*p;\n}",
     R"(printf("%d", bump(cell(n)));)"},
    {"missing-guard", "a.c",
     "int share(int sum, int count) {\n  int each = 0;\n  if (sum < 0) goto "
     "fail;\n{{@  if (count == 0) goto fail;\n}}  each = sum / count;\n  "
     "return each;\nfail:\n  return -7;\n}",
     R"(printf("%d", share(100, n));)"},
    {"missing-guard", "a.c",
     "struct link { struct link *next; };\nstruct link two, one = {&two};\n"
     "struct link *skip(struct link *at, int n) {\n  while ({{@at && "
     "}}at->next "
     "&& n--) at = at->next;\n  puts(\"walked\");\n  return at;\n}",
     R"(printf("%d", skip(n > 4 ? 0 : &one, n) == &two);)"},
    {"missing-guard", "a.cpp",
     "#include <vector>\nint last(std::vector<int> &v) {\n{{@  if (v.empty()) "
     "return 0;\n}}  return v.back();\n}",
     R"(std::vector<int> v(n, 3); printf("%d", last(v));)"},
    {"missing-guard", "a.c",
     "int power(int n) {\n{{@  if (n <= 0) return 1;\n}}  return 2 * power(n - "
     "1);\n}",
     R"(printf("%d", power(n));)"},
    {"missing-guard", "a.c",
     "struct box { int held; } boxes[2] = { {4}, {5} };\nvoid pour(struct box "
     "*to, struct box *from) {\n{{@  if (to == from) return;\n}}  to->held += "
     "from->held;\n  from->held = 0;\n}",
     R"(pour(&boxes[0], &boxes[n % 2]); printf("%d", boxes[0].held);)"},
    {"missing-return", "a.cpp",
     "int gcd(int a, int b) {\n  if (b == 0) return a;\n  {{@return }}gcd(b, a "
     "% b);\n}",
     R"(printf("%d", gcd(18, n));)"},
    {"missing-return", "a.c",
     "int twice(int n) {\n  int sum = n + n;\n{{@  return sum;\n}}}",
     R"(printf("%d", twice(n));)"},
    {"missing-return", "a.c", "int twice(int n) { return n + n; }",
     R"({{@n = }}twice(n); printf("%d", n);)"},
    {"sibling-code", "a.c",
     "struct tab { int sum, count; };\nvoid add(struct tab *t, int n) {\n  "
     "t->sum += n;\n  t->count += 1;\n}\nvoid take(struct tab *t, int n) {\n  "
     "t->sum -= n;\n{{@  t->count += 1;\n}}}",
     R"(struct tab t = {0, 0}; take(&t, n); printf("%d %d", t.sum, t.count);)"},
    {"condition", "a.c",
     "struct door { int width, locked; };\nint fits(struct door *d) {\n  if "
     "(d->width > 2{{@ && d->locked == 0}}) return 1;\n  return 0;\n}",
     R"(struct door d = {n, n % 2 * (n - 6)}; printf("%d", fits(&d));)"},
    {"else-branch", "a.c",
     "int count(const char *at) {\n  int seen = 0;\n  while (*at) {\n    if "
     "(*at == 'a') { seen++; at += 1; }\n{{@    else at += 1;\n}}  }\n  return "
     "seen;\n}",
     R"(printf("%d", count("abracadabraaaaa" + n));)"},
    {"else-branch", "a.c",
     "int sign(int n) {\n  int kind = n;\n  if (n > 4) {\n    kind = 7;\n  }\n"
     "{{@  else {\n    kind = 0;\n  }\n}}  return 2 * kind + n;\n}",
     R"(printf("%d", sign(n));)"},
    {"loop-advance", "a.c",
     "int odd(int n) {\n  int sum = 0;\n  while (n > 0) {\n    if (n % 2 == 0) "
     "{\n{{@      n--;\n}}      continue;\n    }\n    sum += n;\n    n--;\n  "
     "}\n  return sum;\n}",
     R"(printf("%d", odd(n));)"},
    {"loop-advance", "a.c",
     "struct link { struct link *rest; } two, one = {&two};\n"
     "int length(struct link *at) {\n  int count = 0;\n  while (at) {\n    "
     "count ^= 1;\n{{@    at = at->rest;\n}}  }\n  return count;\n}",
     R"(printf("%d", length(n > 4 ? &one : &two));)"},
    {"clamp", "a.c",
     "int lacking(int n) {\n  int gap = 6 - n;\n{{@  if (gap < 0) gap = 0;\n}}"
     "  return gap;\n}",
     R"(printf("%d", lacking(n));)"},
    {"logical-operator", "a.c", "",
     R"(int i = 0; while (i < n{{,@ &&}} i < 7) i++; printf("%d", i);)"},
    {"condition", "a.c",
     "int vowel(char c) { return c == 'a' || c == 'A'{{@ || c == 'e' || c == "
     "'E'}}; }",
     R"(printf("%d %d", vowel("abcdefghijklm"[n]), vowel("EEEEEAXEEEEEE"[n]) + vowel('e'));)"},
    {"constant", "a.c",
     "int top(int n) {\n  int best = {{0@-2147483647}};\n  for (int i = 1; i < "
     "4; i++) if (-n - i > best) best = -n - i;\n  return best;\n}",
     R"(printf("%d", top(n));)"},
    {"missing-guard", "a.c",
     "struct box { int held; } boxes[2] = { {4}, {5} };\nint pour(struct box "
     "*to, struct box *from) {\n  if (!to) return -1;\n{{@  if (to == from) "
     "return to->held;\n}}  to->held += from->held;\n  from->held = 0;\n  "
     "return to->held;\n}",
     R"(printf("%d", pour(&boxes[0], &boxes[n % 2]));)"},
    {"by-reference", "a.cpp",
     "void swap(int {{@&}}a, int {{@&}}b);\nvoid swap(int {{@&}}a, int "
     "{{@&}}b) "
     "{ int t = a; a = b; b = t; }",
     R"(int m = 40; swap(n, m); printf("%d %d", n, m);)"},
    {"by-reference", "a.cpp", "int v[2];",
     R"(for (int {{@&}}x : v) x += n; printf("%d", v[1]);)"},
    {"string-comparison", "a.c", "{{@#include <string.h>\n}}char word[9];",
     R"(sprintf(word, "%d", n); printf("%d", {{word == "5"@strcmp(word, "5") == 0}});)"},
    {"sizeof-pointer", "a.c",
     "#include <string.h>\nstruct row { int cells[9]; };",
     R"(struct row all = { {0} }, *r = &all; r->cells[8] = n; memset(r, 0, sizeof({{@*}}r)); printf("%d", r->cells[8]);)"},
    {"sizeof-pointer", "a.c",
     "int v[13] = {1, 2, 3, 4, 5, 6};\nint sum(int v[], int n) {\n  int s = "
     "0;\n  for (int i = 0; i < {{sizeof(v) / sizeof(*v)@n}}; i++) s += "
     "v[i];\n "
     " return s;\n}",
     R"(printf("%d", sum(v, n));)"},
    {"erase-in-loop", "a.cpp", "#include <vector>",
     "std::vector<int> v{1, 2, 3, 7};\n  for (auto it = v.begin(); it != "
     "v.end(); {{++it@}}) {\n    if (*it < n) {{@it = }}v.erase(it);\n{{@    "
     "else ++it;\n}}  }\n  printf(\"%zu\", v.size());"},
    {"override", "a.cpp",
     "struct A { {{@virtual }}int f(int n) const { return n; } };\nstruct B : "
     "A { int f(int n){{@ const}} { return -n; } };",
     R"(B b; A &a = b; printf("%d", a.f(n));)"},
    {"shadowed-name", "a.cpp",
     "struct A { int n = 0; void set(int n) { {{@this->}}n = n; } };",
     R"(A a; a.set(n); printf("%d", a.n);)"},
    {"shadowed-name", "a.c", "",
     R"(int sign = 0; if (n > 3) { {{int @}}sign = 1; } printf("%d", sign);)"},
    {"macro-body", "a.c", "#define SQUARE(x) {{x * x@((x) * (x))}}",
     R"(printf("%d", 900 / SQUARE(n + 1));)"},
    {"macro-body", "a.c",
     "#define LEAST(a, b) \\\n  ((a) {{>@<}} (b) ? (a) : (b))",
     R"(printf("%d", LEAST(LEAST(n, 9), 4));)"},
    {"declared-type", "a.c", "struct { unsigned day : {{3@4}}; } date;",
     R"(date.day = n; printf("%d", date.day);)"},
    {"cast", "a.cpp", "#include <numeric>",
     R"(double v[] = {0.5, n / 4.0}; double s = std::accumulate(v, v + 2, 0{{@.0}}); printf("%g", s);)"},
    {"allocation-size", "a.cpp", "",
     R"(int *v = new int{{(n + 1)@[n + 1]}}; v[n] = 3; printf("%d", v[n]);)"},
    {"format-specifier", "a.c", "", R"(printf("%{{@.2}}f", n / 3.0);)"},
    {"output-width", "a.c", "", R"(printf("%{{@0}}3d:%{{@0}}2d", 9 * n, n);)"},
    {"output-width", "a.c", "", R"(printf("%{{@6}}d|", n * n);)"},
    {"output-width", "a.cpp", "{{@#include <iomanip>\n}}#include <iostream>",
     "std::cout << {{@std::fixed << std::setprecision(2) << }}n / 4.0;"},
    {"output-separator", "a.c", "",
     "for (int i = 0; i < n; i++) {\n{{@    if (i > 0) printf(\", \");\n}}    "
     "printf(\"%d{{, @}}\", i);\n  }"},
    {"output-separator", "a.c", "",
     "{{@const char *separator = \"\";\n  }}while (n > 0) {\n    "
     "printf(\"{{+%d\"@%s%d\", separator}}, n--);\n{{@    separator = "
     "\"+\";\n}}  }"},
    {"output-separator", "a.c", "",
     "for (int i = 0; i < n; i++) printf(\"*\");\n{{@  printf(\"\\n\");\n}}"},
    {"output-separator", "a.c", "",
     "{{printf(\"First? \");\n  @}}scanf(\"%d\", &n);\n{{  printf(\"Second? "
     "\");\n@}}  scanf(\"%d\", &n);\n  printf(\"%d\", n);"},
    {"missing-message", "a.c", "",
     "if (n > 5) printf(\"It is a lot\");\n  else {{@if (n != 0) }}printf(\"It "
     "is a little\");{{@\n  else printf(\"It is nothing\");}}"},
    {"string-literal", "a.c", "",
     R"(printf("sum: %d;{{@ }}product: %d", n + n, n * n);)"},
    {"fix-it", "a.c", "",
     R"(if (n {{=@==}} 5) printf("five"); printf("%d", n);)"},
    {"from-solution", "a.c", "",
     R"(int m = n * n; printf("%d", {{n@(m + 7) % 11 * n}});)"},
};

} // namespace

llvm::ArrayRef<ProgramCase> programCases() { return WholePrograms; }

std::string sideOfMarks(llvm::StringRef Marked, bool Right) {
  std::string Text;
  while (Marked.contains("{{")) {
    auto [Before, Rest] = Marked.split("{{");
    auto [Sides, After] = Rest.split("}}");
    Text += Before;
    Text += Right ? Sides.split('@').second : Sides.split('@').first;
    Marked = After;
  }
  return Text + Marked.str();
}

std::string programOf(const ProgramCase &Tested, bool Right) {
  return sideOfMarks(std::string("#include <stdio.h>\n") + Tested.Declarations +
                         "\nint main() {\n  int n;\n  scanf(\"%d\", &n);\n  " +
                         Tested.Body + "\n}\n",
                     Right);
}

Options againstReference(const Project &Here, const ProgramCase &Tested) {
  for (const char *Number : {"0", "1", "2", "4", "5", "7", "8", "9", "12"})
    Here.write(std::string("tests/") + Number + ".in", Number);
  return {.Files = {Here.write(Tested.FileName, programOf(Tested, false))},
          .Tests = Here.path("tests"),
          .Reference = Here.write(std::string("right-") + Tested.FileName,
                                  programOf(Tested, true)),
          .Match = MatchMode::Exact,
          .TimeLimit = 200,
          .RunnersUp = 0};
}

} // namespace relrepair::testing
