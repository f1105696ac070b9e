#include "ResizeInput.h"

using namespace llvm;

namespace relrepair::inputs {
namespace {

using Line = std::vector<Word>;

/// Whether \p Holds is true of line \p Index of each source or, with
/// \p AllRows, of every line after the first.
bool holdsOfLine(ArrayRef<SplitInput> Sources, size_t Index, bool AllRows,
                 function_ref<bool(const SplitInput &, const Line &)> Holds) {
  return all_of(Sources, [&](const SplitInput &Input) {
    return Index < Input.Lines.size() &&
           all_of(
               ArrayRef(Input.Lines)
                   .drop_front(Index)
                   .take_front(AllRows ? SIZE_MAX : 1),
               [&](const Line &Row) { return Holds(Input, Row); });
  });
}

/// Erases or repeats random items after the first \p Fixed.
template <typename Items>
void setSize(Items &List, size_t Fixed, size_t Size, std::mt19937_64 &Random) {
  auto Any = [&] { return Fixed + Random() % (List.size() - Fixed); };
  while (List.size() > Fixed + Size)
    List.erase(List.begin() + Any());
  while (List.size() < Fixed + Size) {
    auto Copy = List[Any()];
    List.insert(List.begin() + Any(), std::move(Copy));
  }
}

} // namespace

std::vector<Dimension> dimensionsOf(ArrayRef<SplitInput> Sources) {
  std::vector<Dimension> Found;
  if (Sources.empty())
    return Found;
  const size_t Lines = Sources[0].Lines.size();
  const bool HasRows = any_of(Sources, [&](const SplitInput &Input) {
    return Input.Lines.size() != Lines;
  });
  for (size_t Column = 0; all_of(Sources,
                                 [&](const SplitInput &Input) {
                                   return !Input.HasArguments &&
                                          Column < Input.Lines[0].size();
                                 });
       ++Column) {
    auto SizeIn = [&](const SplitInput &Input) {
      return integerIn(Input.Lines[0][Column].Text).value_or(0);
    };
    Dimension Counted{Column};
    for (const SplitInput &Input : Sources) {
      Counted.CountsRows &= SizeIn(Input) + 1 == std::ssize(Input.Lines);
      Counted.Min = std::min(Counted.Min, SizeIn(Input));
      Counted.Max = std::max(Counted.Max, SizeIn(Input));
    }
    for (size_t Index = 1; Index < (HasRows ? 2 : Lines); ++Index)
      if (holdsOfLine(Sources, Index, HasRows,
                      [&](const SplitInput &Input, const Line &Row) {
                        return std::ssize(Row) == SizeIn(Input);
                      }))
        Counted.Lists.insert(Index);
      else if (holdsOfLine(Sources, Index, HasRows,
                           [&](const SplitInput &Input, const Line &Row) {
                             return Row.size() == 1 &&
                                    std::ssize(Row[0].Text) == SizeIn(Input);
                           }))
        Counted.Strings.insert(Index);
    Counted.HasRows = HasRows;
    // A number that is the same in all tests may fit a size by chance.
    if (Counted.Min > 0 && Counted.Min < Counted.Max &&
        (Counted.CountsRows || !Counted.Lists.empty() ||
         !Counted.Strings.empty()))
      Found.push_back(std::move(Counted));
  }
  return Found;
}

void resize(SplitInput &Input, const Dimension &Which, size_t Size,
            std::mt19937_64 &Random) {
  Input.Lines[0][Which.Column].Text = std::to_string(Size);
  if (Which.CountsRows)
    setSize(Input.Lines, 1, Size, Random);
  for (size_t Index = 1; Index < Input.Lines.size(); ++Index) {
    Line &Row = Input.Lines[Index];
    const size_t Key = Which.HasRows ? 1 : Index;
    if (Which.Strings.contains(Key))
      setSize(Row[0].Text, 0, Size, Random);
    if (!Which.Lists.contains(Key))
      continue;
    const std::string LineBreak = Row[0].Gap;
    setSize(Row, 0, Size, Random);
    for (Word &Part : Row)
      Part.Gap = &Part == Row.data() ? LineBreak : " ";
  }
}

} // namespace relrepair::inputs
