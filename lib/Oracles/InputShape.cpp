#include "InputShape.h"
#include "Tuning.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair::inputs {
namespace {

/// The width of each line, and then the length of each word that is no number.
std::vector<size_t> outlineOf(const SplitInput &Input) {
  std::vector<size_t> Sizes;
  Sizes.reserve(Input.Lines.size());
  for (const std::vector<Word> &Line : Input.Lines)
    Sizes.push_back(Line.size());
  for (const std::vector<Word> &Line : Input.Lines)
    for (const Word &Part : Line)
      if (!integerIn(Part.Text))
        Sizes.push_back(Part.Text.size());
  return Sizes;
}

/// The numbers that a count in line \p From might be.
std::set<int64_t> sizesAfter(const SplitInput &Input, size_t From) {
  const auto Later = ArrayRef(Input.Lines).drop_front(From + 1);
  const int64_t Rows = std::ssize(Later);
  std::set<int64_t> Sizes{std::ssize(Input.Lines[From]) - 1};
  if (Later.empty()) {
    Sizes.insert(std::ssize(Input.Lines[From].back().Text));
    return Sizes;
  }
  Sizes.insert({Rows - 1, Rows, Rows + 1, Rows / 2});
  // Two counts may share the rows.
  for (const Word &Other : Input.Lines[From])
    if (int64_t Value = integerIn(Other.Text).value_or(0);
        Value > 0 && Value < Rows)
      Sizes.insert(Rows - Value);
  int64_t Run = 0;
  for (auto [Index, Line] : enumerate(Later)) {
    const int64_t Width = std::ssize(Line);
    Sizes.insert({Width, Width + 1, Width / 2, std::ssize(Line[0].Text)});
    ++Run;
    if (Index + 1 == Later.size() || Later[Index + 1].size() != Line.size())
      Sizes.insert(std::exchange(Run, 0));
  }
  return Sizes;
}

Field::Kind kindOf(ArrayRef<std::string> Seen, const InputClues &Clues) {
  if (all_of(Seen, [](StringRef Text) { return integerIn(Text).has_value(); }))
    return Field::Integer;
  auto IsReal = [](StringRef Text) {
    double Value = 0;
    return integerIn(Text) ||
           (Text.contains('.') && to_float(Text, Value) &&
            Text.find_first_not_of("-.0123456789") == StringRef::npos);
  };
  if (all_of(Seen, IsReal))
    return Field::Real;
  auto IsLiteral = [&](StringRef Text) {
    return Text.size() > 1 && is_contained(Clues.Strings, Text);
  };
  size_t Distinct = std::set(Seen.begin(), Seen.end()).size();
  return 2 * Distinct <= Seen.size() ||
                 2 * static_cast<size_t>(count_if(Seen, IsLiteral)) >=
                     Seen.size()
             ? Field::Keyword
             : Field::Text;
}

} // namespace

std::optional<int64_t> integerIn(StringRef Text) {
  // Half of the range leaves room for arithmetic.
  int64_t Value = 0;
  if (!to_integer(Text, Value, 10) || Value > INT64_MAX / 4 ||
      Value < INT64_MIN / 4 || std::to_string(Value) != Text)
    return std::nullopt;
  return Value;
}

SplitInput::SplitInput(const Test &Given)
    : HasArguments(!Given.Arguments.empty()) {
  if (HasArguments)
    Lines.emplace_back();
  for (const std::string &Argument : Given.Arguments)
    Lines.back().push_back({Argument});
  StringRef Rest = Given.Input;
  for (bool IsFirst = true;; IsFirst = false) {
    FinalGap = Rest.take_while(isSpace);
    Rest = Rest.drop_front(FinalGap.size());
    if (Rest.empty())
      break;
    if (IsFirst || StringRef(FinalGap).contains('\n'))
      Lines.emplace_back();
    Lines.back().push_back({Rest.take_until(isSpace).str(), FinalGap});
    Rest = Rest.drop_front(Lines.back().back().Text.size());
  }
}

Test SplitInput::joined() const {
  Test Joined;
  for (auto [Index, Line] : enumerate(Lines))
    for (const Word &Part : Line)
      if (Index == 0 && HasArguments)
        Joined.Arguments.push_back(Part.Text);
      else
        Joined.Input += Part.Gap + Part.Text;
  Joined.Input += FinalGap;
  return Joined;
}

/// Where all inputs have as many lines, each line plays a part of its own.
/// Otherwise the lines after the first are rows, of one kind for each width.
void InputShape::assignFields() {
  const bool HasRows = any_of(Sources, [&](const SplitInput &Input) {
    return Input.Lines.size() != Sources[0].Lines.size();
  });
  auto PartOf = [&](size_t Line) { return HasRows && Line > 0 ? 1 : Line; };
  std::map<size_t, std::set<size_t>> Widths;
  for (const SplitInput &Input : Sources)
    for (auto [Index, Line] : enumerate(Input.Lines))
      Widths[PartOf(Index)].insert(Line.size());
  std::map<std::tuple<size_t, size_t, size_t>, unsigned> Numbers;
  for (SplitInput &Input : Sources)
    for (auto [Index, Line] : enumerate(Input.Lines)) {
      const std::set<size_t> &Known = Widths[PartOf(Index)];
      const size_t Widest = *Known.rbegin();
      const bool IsList =
          Known.size() == 1 ? Widest > MaxColumns
                            : !HasRows || Index == 0 || Widest > MaxRowColumns;
      for (auto [Column, Part] : enumerate(Line)) {
        std::tuple Key(PartOf(Index), IsList ? 0 : Line.size(),
                       IsList ? 0 : Column);
        Part.Field = Numbers.try_emplace(Key, Numbers.size()).first->second;
        Fields.resize(Numbers.size());
        Fields[Part.Field].IsList = IsList;
      }
    }
}

void InputShape::markCounts() {
  const bool HasOneOutline = all_of(Sources, [&](const SplitInput &Input) {
    return outlineOf(Input) == outlineOf(Sources[0]);
  });
  // Of a list, only the first word can be a count.
  std::vector<bool> AlwaysFits(Fields.size(), true);
  std::vector<std::set<std::string>> Values(Fields.size());
  for (const SplitInput &Input : Sources)
    for (auto [Index, Line] : enumerate(Input.Lines)) {
      const std::set<int64_t> Sizes = sizesAfter(Input, Index);
      for (const Word &Part : ArrayRef(Line).take_front(
               Fields[Line[0].Field].IsList ? 1 : Line.size())) {
        Values[Part.Field].insert(Part.Text);
        if (!Sizes.contains(integerIn(Part.Text).value_or(-1)) ||
            (Index > 0 && Line.size() > 1 && !Fields[Part.Field].IsList))
          AlwaysFits[Part.Field] = false;
      }
    }
  for (SplitInput &Input : Sources)
    for (auto [Index, Line] : enumerate(Input.Lines))
      for (auto [Column, Part] : enumerate(Line)) {
        Field &Owner = Fields[Part.Field];
        // In an input of several cases, counts stand among the other rows.
        bool CountsNextLine =
            Line.size() == 1 && Owner.IsList &&
            Index + 1 < Input.Lines.size() &&
            Part.Text == utostr(Input.Lines[Index + 1].size());
        Part.IsCount =
            CountsNextLine ||
            (AlwaysFits[Part.Field] && (!Owner.IsList || Column == 0) &&
             (!HasOneOutline || Values[Part.Field].size() == 1));
        Owner.IsCount |= Part.IsCount && !Owner.IsList;
      }
}

void InputShape::forEachRule(const SplitInput &Input,
                             function_ref<void(Rule, bool)> Visit) const {
  for (const std::vector<Word> &Line : Input.Lines) {
    std::vector<int64_t> Values;
    std::vector<unsigned> Owners;
    for (const Word &Part : Line)
      if (!Part.IsCount && Fields[Part.Field].Holds == Field::Integer) {
        Values.push_back(integerIn(Part.Text).value_or(0));
        Owners.push_back(Part.Field);
      }
    if (Values.empty())
      continue;
    for (const Word &Count : Input.Lines[0])
      for (auto [Value, Owner] : zip(Values, Owners))
        if (Count.IsCount)
          Visit({WithinCount, Owner, Count.Field},
                Value <= integerIn(Count.Text));
    const unsigned First = Owners[0];
    // A short list can break a rule, but keeps one too easily to be evidence.
    auto VisitList = [&](Relation Kind, bool Holds) {
      if (Values.size() > 2 || !Holds)
        Visit({Kind, First, 0}, Holds);
    };
    if (Fields[First].IsList) {
      VisitList(Ascending, std::ranges::is_sorted(Values));
      VisitList(Descending, std::ranges::is_sorted(Values, std::greater()));
      VisitList(
          Permutation,
          std::ranges::is_permutation(
              Values, to_vector(seq<int64_t>(1, std::ssize(Values) + 1))));
    }
    for (size_t Left = 0; Left < Values.size() && !Fields[First].IsList; ++Left)
      for (size_t Right = 0; Right < Values.size(); ++Right) {
        Visit({AtMost, Owners[Left], Owners[Right]},
              Values[Left] <= Values[Right]);
        if (&Line != Input.Lines.data())
          Visit({Differs, Owners[Left], Owners[Right]},
                Values[Left] != Values[Right]);
      }
  }
}

InputShape::InputShape(ArrayRef<Test> Tests, const InputClues &Clues) {
  for (size_t Index = 0; Index < Tests.size();
       Index += Tests.size() / MaxSources + 1)
    if (Tests[Index].Input.size() <= MaxInputBytes)
      if (SplitInput Input(Tests[Index]); !Input.Lines.empty())
        Sources.push_back(std::move(Input));
  assignFields();
  markCounts();
  for (const SplitInput &Input : Sources)
    for (const std::vector<Word> &Line : Input.Lines)
      for (const Word &Part : Line)
        if (!Part.IsCount)
          Fields[Part.Field].Seen.push_back(Part.Text);
  for (Field &Part : Fields)
    Part.Holds = kindOf(Part.Seen, Clues);

  std::map<Rule, unsigned> Kept;
  std::set<Rule> Broken;
  for (const SplitInput &Input : Sources)
    forEachRule(Input, [&](Rule Tried, bool Holds) {
      ++Kept[Tried];
      if (!Holds)
        Broken.insert(Tried);
    });
  for (auto [Tried, Times] : Kept) {
    const Relation Kind = std::get<Relation>(Tried);
    if (!Broken.contains(Tried) &&
        Times >= (Kind == AtMost    ? OrderEvidence
                  : Kind == Differs ? DistinctEvidence
                                    : ListEvidence))
      Rules.insert(Tried);
  }
}

bool InputShape::keepsRules(const SplitInput &Input) const {
  bool KeepsAll = true;
  forEachRule(Input, [&](Rule Tried, bool Holds) {
    KeepsAll &= Holds || !Rules.contains(Tried);
  });
  return KeepsAll;
}

} // namespace relrepair::inputs
