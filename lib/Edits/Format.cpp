#include "Format.h"
#include "Syntax.h"
#include "llvm/ADT/StringSwitch.h"

using llvm::StringRef;

namespace relrepair::edits {

std::vector<Conversion> parseFormat(StringRef Text, bool Reads) {
  std::vector<Conversion> Found;
  auto Skip = [&](size_t From, StringRef Letters) {
    return static_cast<unsigned>(
        std::min(Text.find_first_not_of(Letters, From), Text.size()));
  };
  for (size_t Start = Text.find('%'); Start != StringRef::npos;) {
    unsigned Dot = Skip(Start + 1, "-+ #0123456789*");
    unsigned Length = Skip(Dot, ".0123456789*");
    unsigned Letter = Text.substr(Length).starts_with("I64")
                          ? Length + 3
                          : Skip(Length, "hlLqjzt");
    size_t Last = Letter;
    if (Letter < Text.size() && Text[Letter] == '[')
      Last = Text.find(']', Letter + 2);
    if (Last >= Text.size())
      break;
    auto End = static_cast<unsigned>(Last + 1);
    unsigned Stars = Text.slice(Start, Length).count('*');
    unsigned Arguments = Reads ? Stars == 0 : Stars + 1;
    if (Text[Letter] != '%' && Text[Letter] != '"')
      Found.push_back({{static_cast<unsigned>(Start), End},
                       {Dot, Length},
                       {Length, End},
                       Text[Letter],
                       Arguments});
    Start = Text.find('%', End);
  }
  return Found;
}

std::vector<FormattedArgument> formattedArguments(const Node &Call) {
  std::vector<FormattedArgument> Found;
  StringRef Name = calleeName(Call);
  bool Reads = Name.ends_with("scanf");
  if (!Reads && !Name.ends_with("printf"))
    return Found;
  std::vector<const Node *> Arguments = argumentsOf(Call);
  // The format follows the stream, or the buffer and its size, if there is one.
  size_t Index = llvm::StringSwitch<size_t>(Name)
                     .Case("printf", 0)
                     .Case("scanf", 0)
                     .Case("snprintf", 2)
                     .Default(1);
  if (Index >= Arguments.size() || !Arguments[Index]->is(NodeKind::String))
    return Found;
  const Node *Format = Arguments[Index];
  for (Conversion Spec : parseFormat(Format->Text, Reads)) {
    Index += Spec.Arguments;
    if (Spec.Arguments == 0 || Index >= Arguments.size())
      continue;
    for (Range *Part : {&Spec.Whole, &Spec.Precision, &Spec.TypePart})
      *Part = {Part->Begin + Format->Span.Begin,
               Part->End + Format->Span.Begin};
    Found.push_back({Format, Spec, Arguments[Index], Reads});
  }
  return Found;
}

StringRef conversionFor(StringRef Spelling, bool Reads) {
  return llvm::StringSwitch<StringRef>(Spelling)
      .Case("char", "c")
      .Case("short", "hd")
      .Case("int", "d")
      .Case("unsigned int", "u")
      .Case("long", "ld")
      .Case("unsigned long", "lu")
      .Case("long long", "lld")
      .Case("unsigned long long", "llu")
      .Case("float", "f")
      .Case("double", Reads ? "lf" : "f")
      .Case("long double", "Lf")
      .Default("");
}

} // namespace relrepair::edits
