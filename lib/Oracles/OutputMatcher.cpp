#include "relrepair/Oracles/OutputMatcher.h"
#include "llvm/ADT/StringExtras.h"
#include <cmath>

using namespace llvm;

namespace relrepair {
namespace {

constexpr StringLiteral Blanks = " \t\n\v\f\r";

/// A longer word is not read as a number.
constexpr size_t MaxNumberBytes = 400;

// A wrong output gets a closeness to the expected one, which lets the search
// see progress. The scores keep it between 0 and 1, the score of a pass.

/// Only the start of each output is scored.
constexpr size_t MaxScoredBytes = 2000;
/// Two different numbers score at most this, and less for each doubling of the
/// distance between them.
constexpr double NearNumberScore = 0.6;
constexpr double DecayPerDoubling = 0.2;
/// Two other words score the first value, plus the second times the share of
/// positions at which they agree.
constexpr double MinWordScore = 0.1;
constexpr double WordScoreRange = 0.7;
/// An output scores the first value, plus the second times the mean score of
/// its words.
constexpr double MinOutputScore = 0.2;
constexpr double OutputScoreRange = 0.75;

/// What a Perl-style escape means inside brackets; empty if it is not one.
StringRef classOf(char Letter) {
  switch (toLower(Letter)) {
  case 'd':
    return "0-9";
  case 's':
    return "[:space:]";
  case 'w':
    return "[:alnum:]_";
  default:
    return "";
  }
}

/// Rewrites the common Perl extensions into what llvm::Regex reads, and puts
/// the numbers of the capturing groups into \p Captures.
Expected<std::string> toPosix(StringRef Pattern,
                              std::vector<unsigned> &Captures) {
  std::string Posix;
  unsigned Groups = 0;
  bool InBrackets = false;
  while (!Pattern.empty()) {
    char Letter = Pattern.front();
    Pattern = Pattern.drop_front();
    if (Letter == '\\' && !Pattern.empty()) {
      Letter = Pattern.front();
      Pattern = Pattern.drop_front();
      StringRef Class = classOf(Letter);
      if (size_t Control = StringRef("nrt").find(Letter);
          Control != StringRef::npos)
        Posix += "\n\r\t"[Control];
      else if (!Class.empty() && !InBrackets)
        Posix += ((isUpper(Letter) ? "[^" : "[") + Class + "]").str();
      else if (!Class.empty() && isLower(Letter))
        Posix += Class;
      else if (isAlpha(Letter))
        return createStringError("\\" + Twine(Letter) +
                                 " is not supported here");
      else
        Posix += InBrackets ? std::string{'[', '.', Letter, '.', ']'}
                            : std::string{'\\', Letter};
      continue;
    }
    Posix += Letter;
    if (InBrackets && Letter == '[' && Pattern.starts_with(":") &&
        Pattern.contains(":]")) {
      Posix += Pattern.take_front(Pattern.find(":]") + 2);
      Pattern = Pattern.substr(Pattern.find(":]") + 2);
    } else if (Letter == '[' || Letter == ']') {
      InBrackets = Letter == '[';
    } else if (Letter == '(' && !InBrackets) {
      ++Groups;
      if (!Pattern.consume_front("?:"))
        Captures.push_back(Groups);
    }
  }
  return Posix;
}

/// Takes the next run of blanks or of other bytes off \p Text.
StringRef nextRun(StringRef &Text) {
  StringRef Run =
      Text.take_front(isSpace(Text.front()) ? Text.find_first_not_of(Blanks)
                                            : Text.find_first_of(Blanks));
  Text = Text.drop_front(Run.size());
  return Run;
}

std::optional<double> numberIn(StringRef Token) {
  double Value = 0;
  if (Token.size() > MaxNumberBytes ||
      Token.find_first_not_of("+-.eE0123456789") != StringRef::npos ||
      !to_float(Token, Value) || !std::isfinite(Value))
    return std::nullopt;
  return Value;
}

double wordSimilarity(StringRef Actual, StringRef Expected) {
  if (Actual == Expected)
    return 1;
  std::optional<double> Got = numberIn(Actual);
  std::optional<double> Wanted = numberIn(Expected);
  if (Got && Wanted)
    return NearNumberScore /
           (1 + DecayPerDoubling * std::log2(1 + std::abs(*Got - *Wanted)));
  size_t Same = 0;
  for (auto [Left, Right] : zip(Actual, Expected))
    Same += Left == Right ? 1 : 0;
  return MinWordScore +
         WordScoreRange * static_cast<double>(Same) /
             static_cast<double>(std::max(Actual.size(), Expected.size()));
}

/// Pairs the words from the front and from the back, and takes the better
/// score, so that one extra or missing word does not spoil all the pairs.
float closeness(StringRef Actual, StringRef Expected) {

  SmallVector<StringRef, 32> Got;
  SmallVector<StringRef, 32> Wanted;
  SplitString(Actual.take_front(MaxScoredBytes), Got);
  SplitString(Expected.take_front(MaxScoredBytes), Wanted);
  double Forward = 0;
  double Backward = 0;
  for (auto [Left, Right] : zip(Got, Wanted))
    Forward += wordSimilarity(Left, Right);
  for (auto [Left, Right] : zip(reverse(Got), reverse(Wanted)))
    Backward += wordSimilarity(Left, Right);
  auto Longest =
      static_cast<double>(std::max<size_t>({Got.size(), Wanted.size(), 1}));
  return static_cast<float>(MinOutputScore + OutputScoreRange *
                                                 std::max(Forward, Backward) /
                                                 Longest);
}

} // namespace

Expected<OutputMatcher> OutputMatcher::create(MatchMode Mode, StringRef Extract,
                                              std::optional<double> Tolerance) {
  OutputMatcher Matcher;
  Matcher.Mode = Mode;
  Matcher.Tolerance = Tolerance;
  if (Extract.empty())
    return Matcher;
  unsigned Flags =
      Regex::Newline |
      (Extract.consume_front("(?i)") ? Regex::IgnoreCase : Regex::NoFlags);
  Expected<std::string> Posix = toPosix(Extract, Matcher.Captures);
  std::string Problem = Posix ? "" : toString(Posix.takeError());
  if (Problem.empty())
    Matcher.Pattern = std::make_shared<Regex>(*Posix, Flags);
  if (!Matcher.Pattern || !Matcher.Pattern->isValid(Problem))
    return createStringError("--extract is not a valid pattern: " + Problem);
  if (Matcher.Captures.empty())
    Matcher.Captures.push_back(0);
  return Matcher;
}

/// One line for each match, with its captures side by side.
std::string OutputMatcher::extracted(StringRef Output) const {
  std::string Result;
  SmallVector<StringRef> Groups;
  while (!Output.empty() && Pattern->match(Output, &Groups)) {
    ListSeparator Space(" ");
    for (unsigned Group : Captures)
      if (Group < Groups.size() && Groups[Group].data())
        Result += (StringRef(Space) + Groups[Group]).str();
    Result += '\n';
    Output =
        Output.substr(std::max<size_t>(Groups[0].end() - Output.begin(), 1));
  }
  return Result;
}

std::string OutputMatcher::compared(StringRef Output) const {
  std::string Text = Pattern ? extracted(Output) : Output.str();
  if (Mode == MatchMode::Exact)
    return Text;
  std::string Result;
  StringRef Rest = StringRef(Text).rtrim(Blanks);
  while (!Rest.empty()) {
    StringRef Run = nextRun(Rest);
    if (!isSpace(Run.front())) {
      Result += Run;
    } else if (Mode == MatchMode::Tokens) {
      Result += Result.empty() ? "" : " ";
    } else {
      Result.append(Run.count('\n') + Run.count('\r') - Run.count("\r\n"),
                    '\n');
      Result += Run.substr(Run.find_last_of("\r\n") + 1);
    }
  }
  return Result;
}

bool OutputMatcher::isWithinTolerance(StringRef Actual,
                                      StringRef Expected) const {
  while (Tolerance && !Actual.empty() && !Expected.empty()) {
    StringRef Got = nextRun(Actual);
    StringRef Wanted = nextRun(Expected);
    if (Got == Wanted)
      continue;
    std::optional<double> Left = numberIn(Got);
    std::optional<double> Right = numberIn(Wanted);
    if (!Left || !Right ||
        std::abs(*Left - *Right) > *Tolerance * std::max(1.0, std::abs(*Right)))
      return false;
  }
  return Actual.empty() && Expected.empty();
}

Judgement OutputMatcher::judge(StringRef Actual, StringRef Expected) const {
  if (Actual == Expected || isWithinTolerance(Actual, Expected))
    return {true, 1};
  return {false, closeness(Actual, Expected)};
}

} // namespace relrepair
