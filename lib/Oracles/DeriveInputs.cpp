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

/// No input is derived from a longer one.
constexpr size_t MaxInputBytes = 2000;
/// Only the first few words of an input are suspected of being counts.
constexpr size_t MaxLeadingCounts = 3;
/// A derived input differs from its test in at most this many words.
constexpr size_t MaxChangedWords = 3;
/// One time in this many, a new number comes from the same position of another
/// test, and not from elsewhere in the same test.
constexpr size_t OtherTestOdds = 3;
/// One time in this many, a new number is then moved up or down by one.
constexpr size_t OffByOneOdds = 4;
/// Duplicates are dropped, so this many tries are allowed for each input.
constexpr size_t TriesPerInput = 10;

/// A test's arguments followed by the words of its input. Separators holds the
/// white space around those words.
struct SplitTest {
  std::vector<std::string> Values;
  std::vector<std::string> Separators;
  size_t Arguments = 0;

  explicit SplitTest(const Test &Given)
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
    Test Joined{"derived"};
    append_range(Joined.Arguments, ArrayRef(Values).take_front(Arguments));
    for (size_t Index = Arguments; Index < Values.size(); ++Index)
      Joined.Input += Separators[Index - Arguments] + Values[Index];
    Joined.Input += Separators.back();
    return Joined;
  }
};

class Deriver {
public:
  Deriver(ArrayRef<Test> Tests, uint64_t Seed) : Random(Seed) {
    for (const Test &Given : Tests)
      if (SplitTest Split(Given);
          Given.Input.size() <= MaxInputBytes && !Split.Values.empty())
        Sources.push_back(std::move(Split));
  }

  bool empty() const { return Sources.empty(); }
  SplitTest derive();

private:
  size_t randomBelow(size_t Count) { return Random() % Count; }
  bool isCount(const SplitTest &Split, size_t Index) const;
  bool isInRange(StringRef Value, size_t Index) const;
  void changeOneWord(SplitTest &Split);

  std::mt19937_64 Random;
  std::vector<SplitTest> Sources;
};

/// Whether the word at \p Index may say how many others follow, and so must not
/// change. That is assumed of small numbers at the start of the first line,
/// unless all inputs have the same length.
bool Deriver::isCount(const SplitTest &Split, size_t Index) const {
  bool SameLength = all_of(Sources, [&](const SplitTest &Other) {
    return Other.Values.size() == Split.Values.size();
  });
  size_t Value = 0;
  if (SameLength || !to_integer(Split.Values[Index], Value, 10) ||
      Value > MaxInputBytes)
    return false;
  for (size_t Before = Split.Arguments + 1; Before <= Index; ++Before)
    if (StringRef(Split.Separators[Before - Split.Arguments]).contains('\n'))
      return false;
  return Index >= Split.Arguments && Index - Split.Arguments < MaxLeadingCounts;
}

/// Whether the tests have numbers on both sides of \p Value in that position.
bool Deriver::isInRange(StringRef Value, size_t Index) const {
  double Wanted = 0;
  bool Below = false;
  bool Above = false;
  for (const SplitTest &Other : Sources)
    if (double Seen = 0;
        to_float(Value, Wanted) &&
        to_float(Other.Values[std::min(Index, Other.Values.size() - 1)],
                 Seen)) {
      Below |= Seen <= Wanted;
      Above |= Seen >= Wanted;
    }
  return Below && Above;
}

void Deriver::changeOneWord(SplitTest &Split) {
  size_t Index = randomBelow(Split.Values.size());
  if (isCount(Split, Index))
    return;
  std::string &Value = Split.Values[Index];
  const SplitTest &Other = Sources[randomBelow(Sources.size())];
  const std::string &Counterpart =
      Other.Values[std::min(Index, Other.Values.size() - 1)];
  if (double Number = 0; !to_float(Value, Number)) {
    if (!to_float(Counterpart, Number))
      Value[randomBelow(Value.size())] =
          Counterpart[randomBelow(Counterpart.size())];
    return;
  }
  // Equal and adjacent values are where comparisons go wrong.
  std::string New = randomBelow(OtherTestOdds) == 0
                        ? Counterpart
                        : Split.Values[randomBelow(Split.Values.size())];
  if (int32_t Whole = 0;
      randomBelow(OffByOneOdds) == 0 && to_integer(New, Whole, 10))
    New = std::to_string(int64_t{Whole} + (randomBelow(2) == 0 ? 1 : -1));
  if (isInRange(New, Index))
    Value = New;
}

SplitTest Deriver::derive() {
  SplitTest Split = Sources[randomBelow(Sources.size())];
  for (size_t Changes = 1 + randomBelow(MaxChangedWords); Changes > 0;
       --Changes)
    changeOneWord(Split);
  return Split;
}

} // namespace

std::vector<Test> deriveInputs(ArrayRef<Test> Tests, size_t Count,
                               uint64_t Seed) {
  StringSet<> Known;
  auto IsNew = [&](const Test &Candidate) {
    return Known
        .insert(join(Candidate.Arguments, "\n") + "\n" + Candidate.Input)
        .second;
  };
  for (const Test &Given : Tests)
    IsNew(Given);
  Deriver Source(Tests, Seed);
  std::vector<Test> Derived;
  for (size_t Tries = TriesPerInput * Count;
       !Source.empty() && Tries > 0 && Derived.size() < Count; --Tries)
    if (Test Candidate = Source.derive().test(); IsNew(Candidate))
      Derived.push_back(std::move(Candidate));
  return Derived;
}

} // namespace relrepair
