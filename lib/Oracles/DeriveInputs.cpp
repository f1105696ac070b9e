// Makes new inputs by small changes to the given ones.
//
// Nothing says what a valid input is, so the changes keep each input's shape,
// and keep its numbers and letters within what the tests themselves use.
#include "relrepair/Oracles/TestOracle.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include <random>

using namespace llvm;

namespace relrepair {
namespace {

constexpr size_t MaxInputBytes = 2000;

/// A test's arguments, then the words of its input, with what lies between.
struct Words {
  std::vector<std::string> Values;
  std::vector<std::string> Separators;
  size_t Arguments = 0;

  explicit Words(const Test &Given)
      : Values(Given.Arguments), Arguments(Values.size()) {
    for (StringRef Rest = Given.Input;;) {
      Separators.push_back(Rest.take_while(isSpace).str());
      Rest = Rest.ltrim();
      if (Rest.empty())
        break;
      Values.push_back(Rest.take_until(isSpace).str());
      Rest = Rest.substr(Values.back().size());
    }
  }

  Test test() const {
    Test Made{"derived"};
    append_range(Made.Arguments, ArrayRef(Values).take_front(Arguments));
    for (size_t Index = Arguments; Index < Values.size(); ++Index)
      Made.Input += Separators[Index - Arguments] + Values[Index];
    Made.Input += Separators.back();
    return Made;
  }
};

class Deriver {
public:
  Deriver(ArrayRef<Test> Tests, uint64_t Seed) : Random(Seed) {
    for (const Test &Given : Tests)
      if (Words Split(Given);
          Given.Input.size() <= MaxInputBytes && !Split.Values.empty())
        Sources.push_back(std::move(Split));
  }

  bool empty() const { return Sources.empty(); }
  Words derive();

private:
  size_t below(size_t Count) { return Random() % Count; }
  bool isCount(const Words &Own, size_t Index) const;
  bool isInRange(StringRef Value, size_t Index) const;
  void change(Words &Own);

  std::mt19937_64 Random;
  std::vector<Words> Sources;
};

/// When inputs differ in length, the numbers on the first line may say by how
/// much.
bool Deriver::isCount(const Words &Own, size_t Index) const {
  bool SameLength = all_of(Sources, [&](const Words &Other) {
    return Other.Values.size() == Own.Values.size();
  });
  size_t Value = 0;
  if (SameLength || !to_integer(Own.Values[Index], Value, 10) ||
      Value > MaxInputBytes)
    return false;
  for (size_t Before = Own.Arguments + 1; Before <= Index; ++Before)
    if (StringRef(Own.Separators[Before - Own.Arguments]).contains('\n'))
      return false;
  return Index >= Own.Arguments ? Index - Own.Arguments < 3 : false;
}

/// Whether the tests have numbers on both sides of \p Value in that position.
bool Deriver::isInRange(StringRef Value, size_t Index) const {
  double Wanted = 0;
  bool Below = false;
  bool Above = false;
  for (const Words &Other : Sources)
    if (double Seen = 0;
        to_float(Value, Wanted) &&
        to_float(Other.Values[std::min(Index, Other.Values.size() - 1)],
                 Seen)) {
      Below |= Seen <= Wanted;
      Above |= Seen >= Wanted;
    }
  return Below && Above;
}

void Deriver::change(Words &Own) {
  size_t Index = below(Own.Values.size());
  if (isCount(Own, Index))
    return;
  std::string &Value = Own.Values[Index];
  const Words &Other = Sources[below(Sources.size())];
  const std::string &Counterpart =
      Other.Values[std::min(Index, Other.Values.size() - 1)];
  if (double Number = 0; !to_float(Value, Number)) {
    if (!to_float(Counterpart, Number))
      Value[below(Value.size())] = Counterpart[below(Counterpart.size())];
    return;
  }
  // Equal and adjacent values are where comparisons go wrong.
  std::string New =
      below(3) == 0 ? Counterpart : Own.Values[below(Own.Values.size())];
  if (int32_t Whole = 0; below(4) == 0 && to_integer(New, Whole, 10))
    New = std::to_string(int64_t{Whole} + (below(2) == 0 ? 1 : -1));
  if (isInRange(New, Index))
    Value = New;
}

Words Deriver::derive() {
  Words Own = Sources[below(Sources.size())];
  for (size_t Changes = 1 + below(3); Changes > 0; --Changes)
    change(Own);
  return Own;
}

} // namespace

std::vector<Test> deriveInputs(ArrayRef<Test> Tests, size_t Count,
                               uint64_t Seed) {
  StringSet<> Known;
  auto IsNew = [&](const Test &Next) {
    return Known.insert(join(Next.Arguments, "\n") + "\n" + Next.Input).second;
  };
  for (const Test &Given : Tests)
    IsNew(Given);
  Deriver Source(Tests, Seed);
  std::vector<Test> Derived;
  for (size_t Tries = 10 * Count;
       !Source.empty() && Tries > 0 && Derived.size() < Count; --Tries)
    if (Test Next = Source.derive().test(); IsNew(Next))
      Derived.push_back(std::move(Next));
  return Derived;
}

} // namespace relrepair
