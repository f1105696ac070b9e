// Writes the patch as a unified diff.
#include "relrepair/Report/Result.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr size_t ContextLines = 3;

using Lines = std::vector<std::string>;

/// Splits \p Text into lines that keep their line ends.
Lines linesOf(StringRef Text) {
  Lines Split;
  while (!Text.empty()) {
    size_t Size = std::min(Text.find('\n'), Text.size() - 1) + 1;
    Split.push_back(Text.take_front(Size).str());
    Text = Text.drop_front(Size);
  }
  return Split;
}

/// A change to whole lines: the old lines [First, End), counted from 0, are
/// replaced by New.
struct Block {
  size_t First;
  size_t End;
  Lines New;
};

/// Joins replacements on the same or adjacent lines into blocks, and drops the
/// unchanged lines at both ends of each block. \p Parts must be sorted.
std::vector<Block> blocksOf(StringRef Text, const Lines &Old,
                            ArrayRef<Replacement> Parts) {
  LineTable Table(Text);
  std::vector<Block> Blocks;
  while (!Parts.empty()) {
    unsigned First = Table.line(Parts.front().Span.Begin);
    unsigned Last = First;
    size_t Count = 0;
    for (; Count < Parts.size() &&
           Table.line(Parts[Count].Span.Begin) <= Last + 1;
         ++Count)
      Last = Table.line(Parts[Count].Span.End);
    Range Window{Table.start(First), Last < Table.size()
                                         ? Table.start(Last + 1)
                                         : static_cast<unsigned>(Text.size())};
    Block Changed{First - 1, std::min<size_t>(Last, Old.size()),
                  linesOf(replaceIn(Text, Window, Parts.take_front(Count)))};
    Parts = Parts.drop_front(Count);
    while (Changed.First < Changed.End && !Changed.New.empty() &&
           Old[Changed.End - 1] == Changed.New.back()) {
      --Changed.End;
      Changed.New.pop_back();
    }
    while (Changed.First < Changed.End && !Changed.New.empty() &&
           Old[Changed.First] == Changed.New.front()) {
      ++Changed.First;
      Changed.New.erase(Changed.New.begin());
    }
    if (Changed.First < Changed.End || !Changed.New.empty())
      Blocks.push_back(std::move(Changed));
  }
  return Blocks;
}

/// Writes one hunk, and gives the number of lines by which it grows the file.
ptrdiff_t writeHunk(const Lines &Old, ArrayRef<Block> Blocks,
                    ptrdiff_t EarlierGrowth, raw_ostream &Out) {
  std::string Body;
  size_t NewCount = 0;
  auto Add = [&](char Sign, ArrayRef<std::string> Added) {
    for (const std::string &Line : Added)
      Body += Sign + Line +
              (Line.ends_with('\n') ? "" : "\n\\ No newline at end of file\n");
    NewCount += Sign == '-' ? 0 : Added.size();
  };
  auto OldLines = [&](size_t First, size_t End) {
    return ArrayRef(Old).slice(First, End - First);
  };
  size_t First =
      Blocks.front().First - std::min(Blocks.front().First, ContextLines);
  size_t End = std::min(Blocks.back().End + ContextLines, Old.size());
  size_t FirstUnwritten = First;
  for (const Block &Changed : Blocks) {
    Add(' ', OldLines(FirstUnwritten, Changed.First));
    Add('-', OldLines(Changed.First, Changed.End));
    Add('+', Changed.New);
    FirstUnwritten = Changed.End;
  }
  Add(' ', OldLines(FirstUnwritten, End));
  Out << "@@ -" << First + 1 << ',' << End - First << " +"
      << First + 1 + EarlierGrowth << ',' << NewCount << " @@\n"
      << Body;
  return static_cast<ptrdiff_t>(NewCount - (End - First));
}

/// Writes a header line that both patch and git can read: a tab ends a name
/// that has spaces, and a name with special characters is quoted.
void writeName(StringRef Prefix, StringRef Name, raw_ostream &Out) {
  if (none_of(Name, [](char Letter) {
        return Letter == '"' || Letter == '\\' ||
               (Letter >= 0 && !isPrint(Letter));
      })) {
    Out << Prefix << Name << (Name.contains(' ') ? "\t\n" : "\n");
    return;
  }
  Out << Prefix.drop_back(2) << '"' << Prefix.take_back(2);
  Out.write_escaped(Name) << "\"\n";
}

} // namespace

void writeDiff(const Result &Found, raw_ostream &Out) {
  std::vector<Replacement> All = replacementsOf(Found.changes());
  for (auto [File, Source] : enumerate(Found.Original)) {
    std::vector<Replacement> InFile = All;
    erase_if(InFile, [Index = File](const Replacement &Part) {
      return Part.File != Index;
    });
    Lines Old = linesOf(Source.Text);
    std::vector<Block> Blocks = blocksOf(Source.Text, Old, InFile);
    if (Blocks.empty())
      continue;
    writeName("--- a/", Found.shown(Source.Path), Out);
    writeName("+++ b/", Found.shown(Source.Path), Out);
    ptrdiff_t Growth = 0;
    for (ArrayRef<Block> Rest = Blocks; !Rest.empty();) {
      size_t Count = 1;
      while (Count < Rest.size() &&
             Rest[Count].First <= Rest[Count - 1].End + 2 * ContextLines)
        ++Count;
      Growth += writeHunk(Old, Rest.take_front(Count), Growth, Out);
      Rest = Rest.drop_front(Count);
    }
  }
}

} // namespace relrepair
