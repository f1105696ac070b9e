#include "AnswerShape.h"
#include "Tuning.h"
#include "llvm/ADT/StringExtras.h"
#include <set>

using namespace llvm;
using namespace relrepair::inputs;

namespace relrepair {
namespace {

/// The whole parts of the numbers in \p Text, with their signs.
std::set<StringRef> numbersIn(StringRef Text) {
  std::set<StringRef> Numbers;
  for (size_t At = 0; (At = Text.find_if(isDigit, At)) != StringRef::npos;) {
    const size_t End = std::min(Text.find_if_not(isDigit, At), Text.size());
    const char Before = At > 0 ? Text[At - 1] : ' ';
    if (Before != '.')
      Numbers.insert(Text.slice(Before == '-' ? At - 1 : At, End));
    At = End;
  }
  return Numbers;
}

std::set<StringRef> numbersIn(const Test &Asked) {
  std::set<StringRef> Numbers = numbersIn(Asked.Input);
  for (StringRef Argument : Asked.Arguments)
    Numbers.merge(numbersIn(Argument));
  return Numbers;
}

size_t countWords(StringRef Text) {
  SmallVector<StringRef> Words;
  SplitString(Text, Words);
  return Words.size();
}

bool hasControls(StringRef Text) {
  return any_of(
      Text, [](char Letter) { return !isPrint(Letter) && !isSpace(Letter); });
}

/// -1 often says that there is no answer.
bool isNegative(StringRef Number) {
  return Number.starts_with("-") && Number != "-1";
}

} // namespace

AnswerShape::AnswerShape(ArrayRef<Test> Tests) {
  std::set<size_t> Lengths;
  size_t Copies = 0;
  bool AllCopy = true;
  for (const Test &Given : Tests) {
    const StringRef Answer = Given.Expected ? StringRef(*Given.Expected) : "";
    const std::set<StringRef> Numbers = numbersIn(Answer);
    Lengths.insert(countWords(Answer));
    MayHaveControls |= hasControls(Answer);
    MayBeNegative |= any_of(Numbers, isNegative);
    for (StringRef Number : Numbers)
      MaxDigits = std::max(MaxDigits, Number.size());
    Copies += Numbers.empty() ? 0 : 1;
    AllCopy = AllCopy && std::ranges::includes(numbersIn(Given), Numbers);
  }
  MayBeEmpty = Lengths.contains(0);
  CopiesNumbers = AllCopy && Copies >= CopyEvidence;
  if (Lengths.size() == 1 && Tests.size() >= LengthEvidence)
    Words = *Lengths.begin();
}

bool AnswerShape::fits(const Test &Asked, StringRef Answer) const {
  const size_t Length = countWords(Answer);
  if ((Length == 0 && !MayBeEmpty) || Length != Words.value_or(Length) ||
      (hasControls(Answer) && !MayHaveControls && !hasControls(Asked.Input)))
    return false;
  const std::set<StringRef> Given = numbersIn(Asked);
  const bool AllowsNegative =
      MayBeNegative ||
      any_of(Given, [](StringRef Number) { return Number.starts_with("-"); });
  return all_of(numbersIn(Answer), [&](StringRef Number) {
    return Given.contains(Number) ||
           (!CopiesNumbers && (AllowsNegative || !isNegative(Number)) &&
            Number.size() <
                std::max(GarbageDigits, MaxDigits + ExtraGarbageDigits));
  });
}

} // namespace relrepair
