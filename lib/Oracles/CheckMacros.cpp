// Reads from the definition of a home-made check what it prints on a failure.
#include "relrepair/Oracles/CheckReports.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr StringLiteral CheckWords[] = {"check",  "assert", "test",
                                        "expect", "verify", "require"};
/// Shorter text could be part of any line.
constexpr size_t MinMessageLetters = 4;

/// The length of the literal or the single character that \p Text starts with.
size_t tokenSize(StringRef Text) {
  if (Text[0] != '"' && Text[0] != '\'')
    return 1;
  size_t Size = 1;
  while (Size < Text.size() && Text[Size] != Text[0] && Text[Size] != '\n')
    Size += Text[Size] == '\\' ? 2 : 1;
  return std::min(Size + 1, Text.size());
}

/// Removes and gives the start of \p Text: a bracketed group, or else all up to
/// a semicolon.
StringRef takeGroup(StringRef &Text) {
  Text = Text.ltrim();
  const bool IsBracketed = Text.starts_with("(") || Text.starts_with("{");
  size_t Size = 0;
  for (int Depth = 0; Size < Text.size();) {
    const char Letter = Text[Size];
    Size += tokenSize(Text.substr(Size));
    Depth += Letter == '(' || Letter == '{'   ? 1
             : Letter == ')' || Letter == '}' ? -1
                                              : 0;
    if (Depth <= 0 && (IsBracketed || Letter == ';'))
      break;
  }
  const StringRef Group = Text.take_front(Size);
  Text = Text.substr(Size);
  return Group;
}

/// The longest run of plain text in the string literals of \p Code.
StringRef longestTextIn(StringRef Code) {
  StringRef Longest;
  for (size_t Size = 0; !Code.empty(); Code = Code.substr(Size)) {
    Size = tokenSize(Code);
    for (StringRef Rest = Code[0] == '"' ? Code.slice(1, Size - 1) : "";
         !Rest.empty();) {
      const StringRef Plain = Rest.take_front(Rest.find_first_of("%\\"));
      if (count_if(Plain, isAlpha) > count_if(Longest, isAlpha))
        Longest = Plain;
      Rest = Rest.substr(Plain.size());
      Rest = Rest.starts_with("%")
                 ? Rest.substr(Rest.find_first_of("diuxXfgescp%", 1)).substr(1)
                 : Rest.substr(2);
    }
  }
  return Longest;
}

/// What \p Body prints in the branch for a false condition, and in no other.
std::string failureMessageOf(StringRef Body) {
  for (size_t At = 0; (At = Body.find("if", At)) != StringRef::npos; ++At) {
    StringRef Rest = Body.substr(At + 2);
    if ((At > 0 && isWordLetter(Body[At - 1])) ||
        !Rest.ltrim().starts_with("("))
      continue;
    const StringRef Condition = takeGroup(Rest);
    const StringRef Then = takeGroup(Rest);
    Rest = Rest.ltrim();
    const StringRef Else = Rest.consume_front("else") ? takeGroup(Rest) : "";
    const bool IsNegated = Condition.ltrim("( ").starts_with("!") ||
                           Condition.contains("!=") ||
                           (Else.empty() && !Then.contains("return"));
    const StringRef Text = longestTextIn(IsNegated      ? Then
                                         : Else.empty() ? Rest
                                                        : Else);
    if (static_cast<size_t>(count_if(Text, isAlpha)) >= MinMessageLetters &&
        Body.count(Text) == 1 && !Text.contains_insensitive("pass"))
      return Text.str();
  }
  return "";
}

} // namespace

std::optional<std::vector<std::string>> failureMessagesIn(StringRef Source,
                                                          StringRef Name) {
  const std::string Text =
      replaceAll(replaceAll(Source, "\r\n", "\n"), "\\\n", " ");
  std::vector<StringRef> Bodies;
  for (StringRef Line : split(Text, '\n')) {
    Line = directiveIn(Line);
    if (!Line.consume_front("define"))
      continue;
    const StringRef Defined = Line.ltrim().take_while(isWordLetter);
    if (Name.empty() ? any_of(CheckWords,
                              [&](StringRef Word) {
                                return Defined.contains_insensitive(Word);
                              }) &&
                           Line.contains("(")
                     : Defined == Name)
      Bodies.push_back(Line);
  }
  for (size_t At = 0;
       !Name.empty() && (At = Text.find(Name, At)) != std::string::npos; ++At)
    if (StringRef Rest = StringRef(Text).substr(At + Name.size());
        (At == 0 || !isWordLetter(Text[At - 1])) &&
        takeGroup(Rest).starts_with("(") && Rest.ltrim().starts_with("{"))
      Bodies.push_back(takeGroup(Rest));
  if (!Name.empty() && Bodies.empty())
    return std::nullopt;
  std::vector<std::string> Messages;
  for (StringRef Body : Bodies)
    if (std::string Message = failureMessageOf(Body); !Message.empty())
      Messages.push_back(std::move(Message));
  return Messages;
}

} // namespace relrepair
