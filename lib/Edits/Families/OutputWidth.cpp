// output-width: the width, padding and precision that the expected output has.
#include "../Format.h"
#include "../Layout.h"
#include "../Printing.h"
#include "../Syntax.h"
#include "../Visitors.h"

using llvm::StringRef;

namespace relrepair::edits {
namespace {

/// As printf writes them: the widths with their flags, and the precisions.
struct FieldLayouts {
  std::vector<std::string> Widths, Precisions;
};

void addChoice(std::vector<std::string> &Choices, StringRef Flag, size_t Size) {
  const std::string Text = (Flag + llvm::Twine(Size)).str();
  if (!llvm::is_contained(Choices, Text) &&
      Choices.size() < 2 * limits::MaxLayoutChoices)
    Choices.push_back(Text);
}

/// One blank beside a field may be a separator or padding.
void addFields(StringRef Line, FieldLayouts &Found) {
  for (bool IsFirst = true; !Line.empty(); IsFirst = false) {
    const size_t Before = Line.size() - Line.ltrim(' ').size();
    const StringRef Word = Line.substr(Before).split(' ').first;
    Line = Line.substr(Before + Word.size());
    const size_t After = Line.size() - Line.ltrim(' ').size();
    if (Before > (IsFirst ? 0 : 1)) {
      addChoice(Found.Widths, "", Word.size() + Before);
      addChoice(Found.Widths, "", Word.size() + Before - 1);
    }
    if (After > 1) {
      addChoice(Found.Widths, "-", Word.size() + After);
      addChoice(Found.Widths, "-", Word.size() + After - 1);
    }
    for (StringRef Rest = Word.drop_until(llvm::isDigit); !Rest.empty();
         Rest = Rest.drop_while(llvm::isDigit).drop_until(llvm::isDigit)) {
      const StringRef Digits = Rest.take_while(llvm::isDigit);
      if (Digits.size() > 1 && Digits.front() == '0')
        addChoice(Found.Widths, "0", Digits.size());
      if (Digits.begin() > Word.begin() && Digits.begin()[-1] == '.')
        addChoice(Found.Precisions, ".", Digits.size());
    }
  }
}

FieldLayouts expectedLayouts(const Proposer &Out) {
  FieldLayouts Found;
  for (const Mismatch &Seen : Out.mismatches())
    for (StringRef Line : linesOnlyIn(Seen.Expected, Seen.Actual))
      addFields(Line, Found);
  return Found;
}

void mendFormat(llvm::ArrayRef<FormattedArgument> Uses, Proposer &Out) {
  const Node &Format = *Uses[0].Format;
  const StringRef Source = Out.tree().textOf(Format.File);
  const FieldLayouts Wanted = expectedLayouts(Out);
  // The same change to all conversions of the format, by its name.
  std::map<std::string, std::vector<Replacement>> Together;
  for (const FormattedArgument &Use : Uses) {
    const Range Width{Use.Spec.Whole.Begin + 1, Use.Spec.Precision.Begin};
    const StringRef Old = Width.in(Source);
    if (Old.contains('*'))
      continue;
    auto Change = [&](Range Span, const std::string &New,
                      const std::string &Name) {
      Together[Name].push_back({Format.File, Span, New});
      if (Span == Width)
        Out.replace(Format, Span, New, Feature::FieldWidthChanged).Mistake =
            mistake("width", Name);
    };
    for (const std::string &New : Wanted.Widths)
      if (New.front() != '0' || Use.Argument->ValueType->isNumber())
        Change(Width, New, New);
    if (!Old.empty())
      Change(Width, "", "none");
    if (!Old.empty() && llvm::isDigit(Old.front()) && Old.front() != '0' &&
        Use.Argument->ValueType->isNumber())
      Change(Width, "0" + Old.str(), "zeros");
    if (Use.Spec.Letter == 'f')
      for (const std::string &New : Wanted.Precisions)
        Change(Use.Spec.Precision, New, New);
  }
  for (const auto &[Name, Parts] : Together)
    if (Parts.size() > 1)
      Out.propose(&Format, Parts,
                  {Feature::FieldWidthChanged, Feature::InAllConversions});
}

/// Inserts manipulators before \p Value. The stand-in makes \p Calls on the
/// stream instead, as the schema may lack their header.
void manipulate(const Print &Item, const Node &Value,
                llvm::ArrayRef<std::string> Manipulators,
                llvm::ArrayRef<std::string> Calls, Proposer &Out) {
  const StringRef Stream = Item.Stream->Text;
  const StringRef Prefix = Stream.drop_back(strlen("cout"));
  std::string Text;
  for (const std::string &Name : Manipulators)
    Text += (Prefix + Name + " << ").str();
  std::vector<Replacement> Parts{
      {Value.File, Range::at(Value.Span.Begin), Text}};
  const auto Header = inclusion(Value.File, {"<iomanip>"}, Out);
  if (Header)
    Parts.push_back(*Header);
  Edit &Proposed = Out.propose(&Value, Parts, Feature::FieldWidthChanged);
  Proposed.Mistake = mistake("", Text);
  if (!Header || !Out.tree().OrdersOperands)
    return;
  std::string Code = "(";
  for (const std::string &Call : Calls)
    Code += (Stream + "." + Call + ",").str();
  Proposed.Code = standIn(Value, Code + Value.Text + ")");
}

void mendStream(const Print &Item, Proposer &Out) {
  const FieldLayouts Wanted = expectedLayouts(Out);
  for (const Node *Value : Item.Items) {
    const Type &Printed = *Value->ValueType;
    if (isLiteral(*Value) ||
        !(Printed.isNumber() ||
          StringRef(Printed.Spelling).contains("basic_string")))
      continue;
    for (StringRef Width : Wanted.Widths) {
      std::vector<std::string> Manipulators;
      std::vector<std::string> Calls;
      if (Width.consume_front("0")) {
        Manipulators = {"setfill('0')"};
        Calls = {"fill('0')"};
      } else if (Width.consume_front("-")) {
        Manipulators = {"left"};
        Calls = {"setf(std::ios::left,std::ios::adjustfield)"};
      }
      Manipulators.push_back(("setw(" + Width + ")").str());
      Calls.push_back(("width(" + Width + ")").str());
      manipulate(Item, *Value, Manipulators, Calls, Out);
    }
    for (StringRef Precision : Wanted.Precisions)
      if (const std::string Digits = Precision.drop_front().str();
          Printed.isReal())
        manipulate(Item, *Value, {"fixed", "setprecision(" + Digits + ")"},
                   {"setf(std::ios::fixed,std::ios::floatfield)",
                    "precision(" + Digits + ")"},
                   Out);
  }
}

} // namespace

void outputWidth(const Node &At, Proposer &Out) {
  if (Out.mismatches().empty())
    return;
  if (const std::vector<FormattedArgument> Uses = formattedArguments(At);
      !Uses.empty() && !Uses[0].Reads)
    mendFormat(Uses, Out);
  if (const std::optional<Print> Item = Print::of(At); Item && Item->Stream)
    mendStream(*Item, Out);
}

} // namespace relrepair::edits
