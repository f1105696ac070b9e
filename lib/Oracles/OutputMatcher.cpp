#include "relrepair/Oracles/OutputMatcher.h"
#include "llvm/ADT/StringExtras.h"
#include <cmath>

using namespace llvm;

namespace relrepair {
namespace {

constexpr StringLiteral Blanks = " \t\n\v\f\r";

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

/// Rewrites the common extensions into what llvm::Regex reads.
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
  if (Token.size() > 400 ||
      Token.find_first_not_of("+-.eE0123456789") != StringRef::npos ||
      !to_float(Token, Value) || !std::isfinite(Value))
    return std::nullopt;
  return Value;
}

double similarity(StringRef Actual, StringRef Expected) {
  if (Actual == Expected)
    return 1;
  std::optional<double> Got = numberIn(Actual);
  std::optional<double> Wanted = numberIn(Expected);
  if (Got && Wanted)
    return 0.6 / (1 + 0.2 * std::log2(1 + std::abs(*Got - *Wanted)));
  size_t Same = 0;
  for (auto [Left, Right] : zip(Actual, Expected))
    Same += Left == Right ? 1 : 0;
  return 0.1 +
         0.7 * static_cast<double>(Same) /
             static_cast<double>(std::max(Actual.size(), Expected.size()));
}

float closeness(StringRef Actual, StringRef Expected) {
  constexpr size_t MaxBytes = 2000;
  SmallVector<StringRef, 32> Got;
  SmallVector<StringRef, 32> Wanted;
  SplitString(Actual.take_front(MaxBytes), Got);
  SplitString(Expected.take_front(MaxBytes), Wanted);
  double Forward = 0;
  double Backward = 0;
  for (auto [Left, Right] : zip(Got, Wanted))
    Forward += similarity(Left, Right);
  for (auto [Left, Right] : zip(reverse(Got), reverse(Wanted)))
    Backward += similarity(Left, Right);
  auto Longest =
      static_cast<double>(std::max<size_t>({Got.size(), Wanted.size(), 1}));
  return static_cast<float>(0.2 + 0.75 * std::max(Forward, Backward) / Longest);
}

} // namespace

Expected<OutputMatcher> OutputMatcher::create(MatchMode Mode, StringRef Extract,
                                              std::optional<double> Tolerance) {
  OutputMatcher Made;
  Made.Mode = Mode;
  Made.Tolerance = Tolerance;
  if (Extract.empty())
    return Made;
  unsigned Flags =
      Regex::Newline |
      (Extract.consume_front("(?i)") ? Regex::IgnoreCase : Regex::NoFlags);
  Expected<std::string> Posix = toPosix(Extract, Made.Captures);
  std::string Problem = Posix ? "" : toString(Posix.takeError());
  if (Problem.empty())
    Made.Pattern = std::make_shared<Regex>(*Posix, Flags);
  if (!Made.Pattern || !Made.Pattern->isValid(Problem))
    return createStringError("--extract is not a valid pattern: " + Problem);
  if (Made.Captures.empty())
    Made.Captures.push_back(0);
  return Made;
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
