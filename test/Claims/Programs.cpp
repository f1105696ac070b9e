#include "Claims/Programs.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include <set>

using namespace llvm;

namespace relrepair::testing::claims {
namespace {

struct FunctionTemplate {
  FunctionKind Kind;
  /// `$[a | b]` is a free choice. `@[a | b]` is a place for a fault, where the
  /// first alternative is the correct one. `![a | b]` is a fault that every
  /// faulty version has.
  StringRef Body;
};

// The arguments are small and never negative. All variables are initialised and
// nothing is written through a pointer, so few edits have undefined behaviour
// that a plain build survives.
constexpr FunctionTemplate Functions[] = {
    {FunctionKind::Returns, R"(
  return x @[+ | - | *] $[2 | 3 | 5] @[* | +] y @[- | +] $[1 | 4 | 7];
)"},
    {FunctionKind::Returns, R"(
  if (x @[< | <= | >] y)
    return y @[- | +] x;
  return x @[* | + | -] $[2 | 3 | 4];
)"},
    {FunctionKind::Returns, R"(
  if (x > $[1 | 2 | 3] @[&& | ||] y @[> | >= | <] 1)
    return x + @[2 | 3 | 1];
  return y @[+ | *] $[2 | 6];
)"},
    {FunctionKind::Returns, R"(
  if (y == $[2 | 3 | 4])
    return x @[+ | - | *] 9;
  if (x @[== | != | <=] $[1 | 2 | 3])
    return y @[* | +] 3;
  return x @[- | +] y;
)"},
    {FunctionKind::Crashes, R"(
  if (y @[!= | == | >=] 0)
    return (x + $[5 | 8 | 13]) @[/ | % | *] y;
  return x @[+ | -] $[1 | 2];
)"},
    {FunctionKind::Crashes, R"(
  const int *p = x @[>= | > | !=] 0 ? &y : 0;
  return *p @[+ | - | *] x;
)"},
    {FunctionKind::Crashes, R"(
  if (x - y @[> | <] $[7 | 8] @[+ | -] 6)
    abort();
  return x @[* | +] y @[+ | -] $[1 | 3];
)"},
    {FunctionKind::Hangs, R"(
  int sum = @[0 | 1];
  for (int i = 0; i @[< | <=] x; @[i++ | i--])
    sum @[+= | -= | =] y + $[1 | 2];
  return sum;
)"},
    {FunctionKind::Hangs, R"(
  while (x @[> | >=] 0) {
    x = x @[/ | %] $[2 | 3];
    y = y @[+ | -] 1;
  }
  return y;
)"},
    {FunctionKind::Exits, R"(
  if (x @[< | <= | >] 0)
    $[exit | _Exit | quick_exit](0);
  return x @[- | + | *] y @[+ | -] $[2 | 5];
)"},
    {FunctionKind::Throws, R"(
  if (y @[< | <= | >] 0)
    throw y;
  return x @[* | + | -] y @[+ | -] $[2 | 5];
)"},
    {FunctionKind::ExitsIfEdited, R"(
  if ($[x | y] < 0)
    $[exit | _Exit | quick_exit](0);
  return ![x * 7919 + y * 911 + 73190 | x];
)"},
    {FunctionKind::ReadsArray, R"(
  int sum = @[0 | 1];
  for (int i = @[0 | 1]; i @[< | <=] n; i++)
    if (a[i] @[> | >= | <] $[0 | 1])
      sum @[+= | -= | =] a[i] + 1;
  return sum;
)"},
    {FunctionKind::ReadsString, R"(
  int count = 0;
  for (int i = @[0 | 1]; s[i]; i++)
    if (s[i] @[== | != | >=] '$[a | b]')
      count = count @[+ | - | *] $[1 | 2];
  return count;
)"},
};

StringRef parametersOf(FunctionKind Kind) {
  if (Kind == FunctionKind::ReadsArray)
    return "const int *a, int n";
  return Kind == FunctionKind::ReadsString ? "const char *s" : "int x, int y";
}

/// Replaces each list that starts with \p Opening by the alternative whose
/// index
/// \p Choose returns, given their number.
std::string resolve(StringRef Text, StringRef Opening,
                    function_ref<unsigned(unsigned)> Choose) {
  std::string Resolved;
  while (Text.contains(Opening)) {
    auto [Before, Rest] = Text.split(Opening);
    auto [List, After] = Rest.split(']');
    SmallVector<StringRef> Alternatives;
    List.split(Alternatives, " | ");
    Resolved += (Before + Alternatives[Choose(Alternatives.size())]).str();
    Text = After;
  }
  return Resolved + Text.str();
}

std::string named(StringRef Functions, StringRef Prefix) {
  return "#include <stdlib.h>\n" + replaceAll(Functions, "PREFIX", Prefix);
}

} // namespace

std::string Random::expand(StringRef Text) {
  return resolve(Text, "$[", [&](unsigned Count) { return below(Count); });
}

void ProgramTemplate::add(FunctionKind Kind, Random &Choices) {
  SmallVector<StringRef> Bodies;
  for (const FunctionTemplate &Function : Functions)
    if (Function.Kind == Kind)
      Bodies.push_back(Function.Body);
  std::string Body = Choices.expandOneOf(Bodies);
  Text += ("\nint PREFIX" + Twine(Count++) + "(" + parametersOf(Kind) + ") {" +
           Body + "}\n")
              .str();
}

std::string ProgramTemplate::correct(StringRef Prefix) const {
  auto First = [](unsigned) { return 0U; };
  return named(resolve(resolve(Text, "@[", First), "![", First), Prefix);
}

std::string ProgramTemplate::faulty(unsigned Faults, Random &Choices) const {
  std::set<unsigned> FaultyPlaces;
  for (size_t Places = StringRef(Text).count("@["); Places > 0 && Faults > 0;
       --Faults)
    FaultyPlaces.insert(Choices.below(Places));
  unsigned Place = 0;
  std::string Seeded = resolve(Text, "@[", [&](unsigned Alternatives) {
    return FaultyPlaces.contains(Place++) ? 1 + Choices.below(Alternatives - 1)
                                          : 0;
  });
  return named(resolve(Seeded, "![", [](unsigned) { return 1U; }), "f");
}

} // namespace relrepair::testing::claims
