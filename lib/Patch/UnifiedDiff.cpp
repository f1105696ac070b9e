#include "relrepair/Patch/UnifiedDiff.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

using TextLines = ArrayRef<StringRef>;

/// Git writes a name with special characters as a C string.
std::string unquotedName(StringRef Quoted) {
  std::string Name;
  while (!Quoted.empty() && Quoted.front() != '"') {
    unsigned Code = 0;
    if (!Quoted.consume_front("\\") || Quoted.empty()) {
      Name += Quoted.take_front();
      Quoted = Quoted.substr(1);
    } else if (!Quoted.take_front(3).getAsInteger(8, Code)) {
      Name += static_cast<char>(Code);
      Quoted = Quoted.substr(3);
    } else {
      const size_t Control = StringRef("tnr").find(Quoted.front());
      Name += Control == StringRef::npos ? Quoted.front() : "\t\n\r"[Control];
      Quoted = Quoted.drop_front();
    }
  }
  return Name;
}

std::string pathInHeader(StringRef Line) {
  StringRef Name = Line.substr(strlen("--- ")).ltrim();
  if (Name.consume_front("\""))
    return unquotedName(Name);
  // A time follows a tab, which pasting may have turned into blanks. `diff -N`
  // dates a missing file to the start of 1970.
  auto [Path, Time] = Name.split(Name.contains('\t') ? "\t" : "  ");
  Path = Path.rtrim();
  return Path == "/dev/null" || Time.ltrim().starts_with("1970-01-01") ||
                 Time.ltrim().starts_with("1969-12-31")
             ? ""
             : Path.str();
}

bool startsFileHeader(TextLines Rest) {
  return Rest.size() > 2 && Rest[0].starts_with("--- ") &&
         Rest[1].starts_with("+++ ") && Rest[2].starts_with("@@");
}

/// Reads "-12,3" or "+12". The count is 1 if it is left out.
std::pair<unsigned, unsigned> rangeAfter(StringRef Head, char Sign) {
  auto [Start, Size] = Head.split(Sign).second.split(' ').first.split(',');
  std::pair<unsigned, unsigned> Numbers{0, 1};
  to_integer(Start, Numbers.first, 10);
  to_integer(Size, Numbers.second, 10);
  return Numbers;
}

DiffHunk takeHunk(TextLines &Rest) {
  const StringRef Head = Rest.front().drop_front(2).split("@@").first;
  const auto [Start, OldCount] = rangeAfter(Head, '-');
  const unsigned NewCount = rangeAfter(Head, '+').second;
  DiffHunk Hunk{Start};
  unsigned Old = 0;
  unsigned New = 0;
  size_t WithoutLastBlanks = 0;
  for (Rest = Rest.drop_front(); !Rest.empty(); Rest = Rest.drop_front()) {
    const StringRef Line = Rest.front();
    if (Line.starts_with("\\") && !Hunk.Lines.empty()) {
      Hunk.Lines.back().IsUnterminated = true;
      continue;
    }
    // Mail and editors drop the blank of an empty line of context.
    const char Sign = Line.empty() ? ' ' : Line.front();
    const bool IsCounted = Old >= OldCount && New >= NewCount;
    if (!StringRef(" +-").contains(Sign) || startsFileHeader(Rest) ||
        (IsCounted && (Line.rtrim() == "--" || Line == "---")) ||
        (Old == OldCount && New == NewCount && Line.empty()))
      break;
    Hunk.Lines.push_back({Sign, Line.substr(1).str()});
    Old += Sign == '+' ? 0 : 1;
    New += Sign == '-' ? 0 : 1;
    if (!(IsCounted ? Line.trim() : Line).empty())
      WithoutLastBlanks = Hunk.Lines.size();
  }
  Hunk.Lines.resize(WithoutLastBlanks);
  return Hunk;
}

/// The lines of \p Text. Inside a Markdown fence, they lose its indentation.
std::vector<StringRef> diffLinesOf(StringRef Text) {
  std::vector<StringRef> Lines;
  size_t Margin = 0;
  for (StringRef Line : split(Text, Text.contains('\n') ? '\n' : '\r')) {
    Line = Line.rtrim('\r');
    const size_t Blanks = Line.size() - Line.ltrim(' ').size();
    // With one blank more than the margin, it is a line of context.
    if (Line.substr(Blanks).starts_with("```") && Blanks != Margin + 1) {
      Margin = Margin == 0 ? Blanks : 0;
      Lines.push_back(Line.substr(Blanks));
    } else {
      Lines.push_back(Line.substr(std::min(Margin, Blanks)));
    }
  }
  return Lines;
}

bool areEqualWithoutBlanks(StringRef First, StringRef Second) {
  auto Visible = [](StringRef Text) {
    return make_filter_range(Text,
                             [](char Letter) { return !isSpace(Letter); });
  };
  return equal(Visible(First), Visible(Second));
}

/// The index in \p Lines, nearest to \p Wanted, at which \p Old stand.
std::optional<size_t> findLines(TextLines Lines, TextLines Old, size_t Wanted) {
  auto Distance = [&](size_t At) {
    return std::max(At, Wanted) - std::min(At, Wanted);
  };
  for (bool IsExact : {true, false}) {
    std::optional<size_t> Best;
    for (size_t At = 0; At + Old.size() <= Lines.size(); ++At)
      if ((!Best || Distance(At) < Distance(*Best)) &&
          std::ranges::equal(Lines.slice(At, Old.size()), Old,
                             [&](StringRef Ours, StringRef Theirs) {
                               return IsExact
                                          ? Ours.rtrim("\r\n") == Theirs
                                          : areEqualWithoutBlanks(Ours, Theirs);
                             }))
        Best = At;
    if (Best)
      return Best;
  }
  return std::nullopt;
}

} // namespace

Expected<std::vector<FileDiff>> parseUnifiedDiff(StringRef Text) {
  const std::vector<StringRef> Lines = diffLinesOf(Text);
  std::vector<FileDiff> Files;
  bool AwaitsHeader = false;
  for (TextLines Rest = Lines; !Rest.empty();) {
    StringRef Line = Rest.front();
    if (startsFileHeader(Rest)) {
      if (!std::exchange(AwaitsHeader, false))
        Files.emplace_back();
      Files.back() = {pathInHeader(Rest[0]), pathInHeader(Rest[1])};
      Rest = Rest.drop_front(2);
    } else if (Line.starts_with("@@@")) {
      return createStringError("it is the combined diff of a merge; give the "
                               "diff against one parent");
    } else if (Line.starts_with("@@")) {
      if (Files.empty() || AwaitsHeader)
        return createStringError(
            "the hunk on line " + Twine(Lines.size() - Rest.size() + 1) +
            " has no '---' and '+++' lines that name its file");
      Files.back().Hunks.push_back(takeHunk(Rest));
    } else {
      if (Line.consume_front("diff --git ")) {
        const size_t Middle = Line.rfind(" b/");
        Files.push_back(
            {Line.take_front(Middle).str(), Line.substr(Middle + 1).str()});
        AwaitsHeader = true;
      }
      Rest = Rest.drop_front();
    }
  }
  if (Files.empty())
    return createStringError("it holds no unified diff, as 'git diff' or "
                             "'diff -u' writes one");
  return Files;
}

std::optional<std::vector<Replacement>>
placeHunk(const DiffHunk &Hunk, StringRef Text, unsigned File) {
  std::vector<StringRef> Lines;
  for (StringRef Rest = Text; !Rest.empty();
       Rest = Rest.substr(Lines.back().size()))
    Lines.push_back(
        Rest.take_front(std::min(Rest.find('\n'), Rest.size() - 1) + 1));
  const StringRef ByteOrderMark = "\xEF\xBB\xBF";
  if (!Lines.empty())
    Lines[0].consume_front(ByteOrderMark);
  std::vector<StringRef> Old;
  for (const DiffLine &Line : Hunk.Lines)
    if (Line.Sign != '+')
      Old.emplace_back(Line.Text).consume_front(ByteOrderMark);
  // With no old lines, the head names the line after which the new ones go.
  std::optional<size_t> At = findLines(
      Lines, Old, Old.empty() ? Hunk.Line : std::max(Hunk.Line, 1U) - 1);
  if (!At || (Old.empty() && *At != Hunk.Line))
    return std::nullopt;
  const StringRef Newline = Text.contains("\r\n") ? "\r\n" : "\n";
  auto OffsetOf = [&](size_t Index) {
    return static_cast<unsigned>(
        Index < Lines.size() ? Lines[Index].data() - Text.data() : Text.size());
  };
  std::vector<Replacement> Runs;
  bool IsInRun = false;
  for (const DiffLine &Line : Hunk.Lines) {
    if (Line.Sign != ' ' && !IsInRun)
      Runs.push_back({File, Range::at(OffsetOf(*At)), ""});
    IsInRun = Line.Sign != ' ';
    *At += Line.Sign == '+' ? 0 : 1;
    if (Line.Sign == '-')
      Runs.back().Span.End = OffsetOf(*At);
    if (Line.Sign != '+')
      continue;
    Replacement &Run = Runs.back();
    if (Run.Text.empty() && Run.Span.Begin == Text.size() && !Text.empty() &&
        !Text.ends_with("\n"))
      Run.Text = Newline;
    StringRef Added = Line.Text;
    Added.consume_front(ByteOrderMark);
    Run.Text += (Added + (Line.IsUnterminated ? "" : Newline)).str();
  }
  erase_if(Runs, [&](const Replacement &Run) {
    return Run.Span.in(Text) == Run.Text;
  });
  return Runs;
}

} // namespace relrepair
