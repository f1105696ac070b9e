// The patch as a unified diff.
#include "relrepair/Report/Result.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr size_t Context = 3;

using Lines = std::vector<std::string>;

/// Each line keeps its line end.
Lines linesOf(StringRef Text) {
  Lines Found;
  while (!Text.empty()) {
    size_t Size = std::min(Text.find('\n'), Text.size() - 1) + 1;
    Found.push_back(Text.take_front(Size).str());
    Text = Text.drop_front(Size);
  }
  return Found;
}

/// The old lines [First, End), from 0, become New.
struct Block {
  size_t First;
  size_t End;
  Lines New;
};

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
    Block Next{First - 1, std::min<size_t>(Last, Old.size()),
               linesOf(replaceIn(Text, Window, Parts.take_front(Count)))};
    Parts = Parts.drop_front(Count);
    while (Next.First < Next.End && !Next.New.empty() &&
           Old[Next.End - 1] == Next.New.back()) {
      --Next.End;
      Next.New.pop_back();
    }
    while (Next.First < Next.End && !Next.New.empty() &&
           Old[Next.First] == Next.New.front()) {
      ++Next.First;
      Next.New.erase(Next.New.begin());
    }
    if (Next.First < Next.End || !Next.New.empty())
      Blocks.push_back(std::move(Next));
  }
  return Blocks;
}

/// Writes one hunk, and gives the number of lines by which it grows the file.
ptrdiff_t writeHunk(const Lines &Old, ArrayRef<Block> Blocks, ptrdiff_t Shift,
                    raw_ostream &Out) {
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
  size_t First = Blocks.front().First - std::min(Blocks.front().First, Context);
  size_t End = std::min(Blocks.back().End + Context, Old.size());
  size_t Done = First;
  for (const Block &Next : Blocks) {
    Add(' ', OldLines(Done, Next.First));
    Add('-', OldLines(Next.First, Next.End));
    Add('+', Next.New);
    Done = Next.End;
  }
  Add(' ', OldLines(Done, End));
  Out << "@@ -" << First + 1 << ',' << End - First << " +" << First + 1 + Shift
      << ',' << NewCount << " @@\n"
      << Body;
  return static_cast<ptrdiff_t>(NewCount - (End - First));
}

/// A tab ends a name that has spaces, for both patch and git.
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
    std::vector<Replacement> Own = All;
    erase_if(Own, [Index = File](const Replacement &Part) {
      return Part.File != Index;
    });
    Lines Old = linesOf(Source.Text);
    std::vector<Block> Blocks = blocksOf(Source.Text, Old, Own);
    if (Blocks.empty())
      continue;
    writeName("--- a/", Found.shown(Source.Path), Out);
    writeName("+++ b/", Found.shown(Source.Path), Out);
    ptrdiff_t Shift = 0;
    for (ArrayRef<Block> Rest = Blocks; !Rest.empty();) {
      size_t Count = 1;
      while (Count < Rest.size() &&
             Rest[Count].First <= Rest[Count - 1].End + 2 * Context)
        ++Count;
      Shift += writeHunk(Old, Rest.take_front(Count), Shift, Out);
      Rest = Rest.drop_front(Count);
    }
  }
}

} // namespace relrepair
