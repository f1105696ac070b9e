// Makes new inputs by changing words of the given ones. Ties and boundaries are
// favoured, as that is where comparisons go wrong.
#include "ResizeInput.h"
#include "Tuning.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"
#include <cmath>
#include <random>

using namespace llvm;
using namespace relrepair::inputs;

namespace relrepair {
namespace {

constexpr StringLiteral CharacterClasses[] = {
    "abcdefghijklmnopqrstuvwxyz", "ABCDEFGHIJKLMNOPQRSTUVWXYZ", "0123456789"};

bool isPunctuation(char Letter) {
  return isPrint(Letter) && !isAlnum(Letter) && Letter != ' ';
}

/// The values that a field may take.
struct Allowed {
  int64_t Min = INT64_MAX, Max = INT64_MIN;
  std::string Alphabet;
  size_t MinLength = SIZE_MAX, MaxLength = 0;
};

Allowed seenIn(const Field &Of) {
  Allowed Values;
  std::set<char> Letters;
  for (StringRef Text : Of.Seen) {
    Letters.insert(Text.begin(), Text.end());
    Values.MinLength = std::min(Values.MinLength, Text.size());
    Values.MaxLength = std::max(Values.MaxLength, Text.size());
    Values.Min = std::min(Values.Min, integerIn(Text).value_or(0));
    Values.Max = std::max(Values.Max, integerIn(Text).value_or(0));
  }
  Values.Alphabet.assign(Letters.begin(), Letters.end());
  return Values;
}

/// Numbers keep their sign and grow to a power of ten, or to a limit in the
/// program. An alphabet is filled up, and gets the characters that the program
/// asks for.
Allowed widened(const Field &Of, const InputClues &Clues) {
  Allowed Values = seenIn(Of);
  const std::string Seen = Values.Alphabet;
  for (StringRef Class : CharacterClasses)
    if (static_cast<size_t>(count_if(Seen, [&](char Letter) {
          return Class.contains(Letter);
        })) >= AlphabetEvidence)
      Values.Alphabet += Class;
  for (char Letter : Clues.Characters)
    if ((isLower(Letter) && any_of(Seen, isLower)) ||
        (isUpper(Letter) && any_of(Seen, isUpper)) ||
        (isPunctuation(Letter) && any_of(Seen, isPunctuation)))
      Values.Alphabet += Letter;
  if (Values.MinLength < Values.MaxLength)
    Values.MinLength = 1;
  if ((Values.Min == Values.Max && Of.Seen.size() >= ConstantEvidence) ||
      (Values.Min >= 0 && Values.Max < 3 && Of.Seen.size() >= FlagEvidence))
    return Values;
  int64_t Power = 10;
  while (Power < Values.Max && Power < MaxWidenedValue)
    Power *= 10;
  Values.Max = std::max(Values.Max, Power);
  for (int64_t Limit : Clues.Numbers)
    if (Limit <= MaxClueFactor * Power)
      Values.Max = std::max(Values.Max, Limit);
  Values.Min = std::min<int64_t>(Values.Min, Values.Min < 0 ? -10 : 1);
  return Values;
}

class Deriver {
public:
  Deriver(const InputShape &Shape, const InputClues &Clues, uint64_t Seed)
      : Shape(Shape), Clues(Clues), Random(Seed) {}

  void allow(bool Widely) {
    IsWide = Widely;
    Values.clear();
    for (const Field &Part : Shape.fields())
      Values.push_back(Widely ? widened(Part, Clues) : seenIn(Part));
  }
  SplitInput derive();

private:
  size_t below(size_t Count) { return Random() % Count; }
  template <typename Items> auto &oneOf(Items &&Options) {
    return Options.data()[below(Options.size())];
  }
  int64_t drawInteger(const Word &Old, const Word &Neighbour);
  std::string drawReal(const Word &Old, const Word &Neighbour);
  void changeText(Word &Changed, bool MayResize);
  void change(Word &Changed, Word &Neighbour, bool MayResize);

  const InputShape &Shape;
  const InputClues &Clues;
  std::mt19937_64 Random;
  std::vector<Allowed> Values;
  const std::vector<Dimension> Dimensions = dimensionsOf(Shape.sources());
  bool IsWide = false;
};

int64_t Deriver::drawInteger(const Word &Old, const Word &Neighbour) {
  enum Way : uint8_t { Tie, NearTie, Clue, Known, Bound, Any, Small, Digit };
  constexpr std::array Ways{Tie,   Tie,   Tie, NearTie, Clue,  Clue,
                            Known, Bound, Any, Small,   Small, Digit};
  const auto [Min, Max] =
      std::pair(Values[Old.Field].Min, Values[Old.Field].Max);
  const int64_t Nudge = static_cast<int64_t>(below(3)) - 1;
  const Way Chosen = oneOf(Ways);
  if (std::optional<int64_t> Other = integerIn(Neighbour.Text);
      Other && &Neighbour != &Old && Chosen <= NearTie)
    return *Other + (Chosen == NearTie ? Nudge : 0);
  if (Chosen == Clue && !Clues.Numbers.empty())
    return oneOf(Clues.Numbers) + Nudge;
  if (Chosen == Known)
    return integerIn(oneOf(Shape.fields()[Old.Field].Seen)).value_or(0) + Nudge;
  if (Chosen == Bound)
    return Nudge == 0 ? 0 : Nudge < 0 ? Min : Max;
  if (std::string Text = Old.Text; Chosen == Digit) {
    oneOf(Text) = oneOf(CharacterClasses[2]);
    return integerIn(Text).value_or(0);
  }
  uint64_t Span = Max - Min;
  if (Chosen == Any)
    return Min + static_cast<int64_t>(below(Span + 1));
  // Each number of digits is as likely as another.
  Span = std::max(std::abs(Min), std::abs(Max)) >> below(bit_width(Span) + 1);
  auto Size = static_cast<int64_t>(below(Span + 1));
  return Min >= 0 ? Min + Size : below(2) == 0 ? Size : -Size;
}

/// A tie, a known value, or the middle between this value and a known one.
std::string Deriver::drawReal(const Word &Old, const Word &Neighbour) {
  const Field &Of = Shape.fields()[Old.Field];
  auto ValueOf = [](StringRef Text) {
    double Value = NAN;
    to_float(Text, Value);
    return Value;
  };
  const double Tie = ValueOf(Neighbour.Text);
  if (below(2) == 0 &&
      any_of(Of.Seen, [&](StringRef Text) { return ValueOf(Text) <= Tie; }) &&
      any_of(Of.Seen, [&](StringRef Text) { return ValueOf(Text) >= Tie; }))
    return Neighbour.Text;
  const std::string &Known = oneOf(Of.Seen);
  if (below(2) == 0)
    return Known;
  const std::string Format =
      "{0:F" + utostr(StringRef(Known).split('.').second.size()) + "}";
  return formatv(Format.c_str(), (ValueOf(Old.Text) + ValueOf(Known)) / 2);
}

void Deriver::changeText(Word &Changed, bool MayResize) {
  const Allowed &Limits = Values[Changed.Field];
  std::string &Text = Changed.Text;
  if (Text.empty())
    return;
  const size_t At = below(Text.size());
  // In a time, a date or an option, each position has its own alphabet.
  if (any_of(Text, isPunctuation) &&
      (any_of(Text, isDigit) || Text[0] == '-')) {
    if (const std::string &Other = oneOf(Shape.fields()[Changed.Field].Seen);
        Other.size() == Text.size())
      Text[At] = Other[At];
    return;
  }
  enum Way : uint8_t { Replace, Repeat, Insert, Erase, Shorten };
  constexpr std::array Ways{Replace, Replace, Repeat, Insert, Erase, Shorten};
  const Way Chosen = oneOf(Ways);
  const bool MayShrink =
      MayResize && Text.size() > std::max<size_t>(Limits.MinLength, 1);
  if (Chosen == Insert && MayResize && Text.size() < Limits.MaxLength)
    Text.insert(below(Text.size() + 1), 1, oneOf(Limits.Alphabet));
  else if (Chosen == Erase && MayShrink)
    Text.erase(At, 1);
  else if (Chosen == Shorten && MayShrink)
    Text.resize(std::max(At + 1, Limits.MinLength));
  else if (Chosen == Repeat && At > 0)
    Text[At] = Text[At - 1];
  else
    Text[At] = oneOf(Limits.Alphabet);
}

void Deriver::change(Word &Changed, Word &Neighbour, bool MayResize) {
  const Field &Of = Shape.fields()[Changed.Field];
  const Allowed &Limits = Values[Changed.Field];
  if (Of.IsList && Neighbour.Field == Changed.Field && !Neighbour.IsCount &&
      Of.Holds == Field::Integer && below(RedrawOdds) == 0) {
    std::swap(Changed.Text, Neighbour.Text);
  } else if (Of.Holds == Field::Integer) {
    if (int64_t Value = drawInteger(Changed, Neighbour);
        Limits.Min <= Value && Value <= Limits.Max)
      Changed.Text = std::to_string(Value);
  } else if (Of.Holds == Field::Real) {
    Changed.Text = drawReal(Changed, Neighbour);
  } else if (Of.Holds == Field::Keyword) {
    Changed.Text = oneOf(Of.Seen);
  } else {
    for (size_t Left = 1 + below(MaxChangedWords); Left > 0; --Left)
      changeText(Changed, MayResize && Limits.MinLength < Limits.MaxLength);
  }
}

SplitInput Deriver::derive() {
  SplitInput Input = oneOf(Shape.sources());
  if (!Dimensions.empty() && below(ResizeOdds) == 0) {
    const Dimension &Which = oneOf(Dimensions);
    const int64_t Min = IsWide ? 1 : Which.Min;
    const int64_t Max =
        std::min(IsWide ? 2 * Which.Max : Which.Max, Min + MaxSizeRange);
    // Small sizes are where special cases lie.
    resize(Input, Which, Min + below(1 + below(Max - Min + 1)), Random);
  }
  std::vector<std::pair<Word *, std::vector<Word> *>> Free;
  std::vector<Word *> All;
  for (std::vector<Word> &Line : Input.Lines)
    for (Word &Part : Line) {
      All.push_back(&Part);
      if (!Part.IsCount)
        Free.emplace_back(&Part, &Line);
    }
  // The length of a word may be counted, or be that of a word on another line.
  const bool MayResize = Free.size() == All.size() && Input.Lines.size() == 1;
  size_t Left =
      below(RedrawOdds) == 0 ? 2 * Free.size() : 1 + below(MaxChangedWords);
  for (; Left > 0 && !Free.empty(); --Left) {
    auto [Changed, Line] = oneOf(Free);
    change(*Changed,
           Line->size() > 1 && below(RedrawOdds) > 0 ? oneOf(*Line)
                                                     : *oneOf(All),
           MayResize);
  }
  return Input;
}

/// \p Given with the words of its last line sorted.
std::pair<std::vector<std::string>, std::string> unordered(const Test &Given) {
  SplitInput Input(Given);
  if (Input.Lines.empty())
    return {};
  for (Word &Part : Input.Lines.back())
    Part.Gap = " ";
  std::ranges::sort(Input.Lines.back(), {}, &Word::Text);
  Test Sorted = Input.joined();
  return {Sorted.Arguments, StringRef(Sorted.Input).trim().str()};
}

} // namespace

std::vector<Test> deriveInputs(ArrayRef<Test> Tests, size_t Count,
                               uint64_t Seed, const InputClues &Clues) {
  const InputShape Shape(Tests, Clues);
  if (Shape.sources().empty())
    return {};
  std::set<std::pair<std::vector<std::string>, std::string>> Known;
  for (const Test &Given : Tests)
    Known.emplace(Given.Arguments, Given.Input);
  Deriver Source(Shape, Clues, Seed);
  std::vector<Test> Derived;
  for (bool Widely : {false, true}) {
    Source.allow(Widely);
    const size_t Enough = Widely ? Count : Count / 2;
    for (size_t Tries = TriesPerInput * Enough;
         Tries > 0 && Derived.size() < Enough; --Tries) {
      const SplitInput Input = Source.derive();
      if (Test New = Input.joined();
          Shape.keepsRules(Input) &&
          Known.emplace(New.Arguments, New.Input).second)
        Derived.push_back(std::move(New));
    }
  }
  return Derived;
}

bool ignoresOrder(ArrayRef<Test> Tests) {
  std::map<std::pair<std::vector<std::string>, std::string>, const Test *>
      First;
  size_t Pairs = 0;
  for (const Test &Given : Tests) {
    if (Given.Input.size() > MaxInputBytes || !Given.Expected)
      continue;
    const Test &Other =
        *First.try_emplace(unordered(Given), &Given).first->second;
    if (Other.Expected != Given.Expected)
      return false;
    Pairs += Other.Input != Given.Input || Other.Arguments != Given.Arguments;
  }
  return Pairs >=
         std::max(ReorderedPairs, Tests.size() / TestsPerReorderedPair);
}

std::vector<Test> reorderings(const Test &Given, uint64_t Seed) {
  std::vector<Test> Orders{Given};
  SplitInput Input(Given);
  std::mt19937_64 Random(Seed);
  for (size_t Tries = TriesPerInput * OrdersPerInput;
       Tries > 0 && Orders.size() < OrdersPerInput && !Input.Lines.empty();
       --Tries) {
    std::vector<Word> &Line = Input.Lines.back();
    for (size_t Index = 1; Index < Line.size(); ++Index)
      std::swap(Line[Index].Text, Line[Random() % (Index + 1)].Text);
    if (Test New = Input.joined(); none_of(Orders, [&](const Test &Earlier) {
          return Earlier.Input == New.Input &&
                 Earlier.Arguments == New.Arguments;
        }))
      Orders.push_back(std::move(New));
  }
  return Orders;
}

} // namespace relrepair
