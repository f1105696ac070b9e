// format-specifier: mends one conversion of a printf or scanf.
#include "../Format.h"
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

void mendRead(const FormattedArgument &Use, Proposer &Out) {
  const Type &Given = *Use.Argument->ValueType;
  if (Given.isNumber() &&
      (Use.Argument->Named || Use.Argument->is(NodeKind::Subscript)))
    Out.replace(*Use.Argument, "&" + Use.Argument->Text,
                Feature::AddressOfMended);
  if (Use.Spec.Letter == 'c')
    Out.replace(*Use.Format, Range::at(Use.Spec.Whole.Begin), " ",
                Feature::ScanSkipsBlanks);
  if (Use.Spec.Letter != 's')
    return;
  // A line is longer than a word, so it must not overrun the array.
  const bool NeedsWidth = Use.Spec.Whole.size() == 2 &&
                          Given.Class == TypeClass::Array &&
                          Given.Bits > CHAR_BIT;
  Out.replace(*Use.Format, Use.Spec.TypePart,
              (NeedsWidth ? std::to_string(Given.Bits / CHAR_BIT - 1) : "") +
                  "[^\\n]",
              Feature::ScanReadsLine);
}

void mendPrint(const FormattedArgument &Use, Proposer &Out) {
  const Node &Argument = *Use.Argument;
  if (Argument.isUnary({"&"}) && Use.Spec.Letter != 'p' &&
      Use.Spec.Letter != 's')
    Out.replace(Argument, Argument.TokenSpan, "", Feature::AddressOfMended);
  if (Argument.ValueType->isReal() &&
      llvm::StringRef("fge").contains(Use.Spec.Letter)) {
    for (int Digits : {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 15, 16}) {
      std::string Precision = "." + std::to_string(Digits);
      Out.replace(*Use.Format, Use.Spec.Precision, Precision,
                  Feature::PrecisionChanged)
          .Mistake = mistake("precision", Precision);
    }
    Out.replace(*Use.Format, Use.Spec.TypePart,
                Use.Spec.Letter == 'g' ? "f" : "g",
                Feature::RealNotationChanged);
  }
  if (!Argument.ValueType->isIntegral())
    return;
  if (Argument.ValueType->Bits <= 32)
    Out.replace(*Use.Format, Use.Spec.TypePart,
                Use.Spec.Letter == 'c' ? "d" : "c",
                Feature::CharacterConfusedWithNumber);
  if (Use.Spec.Letter == 'd')
    Out.replace(*Use.Format,
                {Use.Spec.Whole.Begin + 1, Use.Spec.TypePart.Begin}, "02",
                Feature::NumberPaddedWithZero)
        .Mistake = mistake("width", "02");
}

} // namespace

void formatSpecifier(const Node &At, Proposer &Out) {
  for (const FormattedArgument &Use : formattedArguments(At)) {
    const Type *Converted = Use.Argument->ValueType;
    if (Use.Reads && Converted->Element)
      Converted = Converted->Element;
    llvm::StringRef Fitting = conversionFor(Converted->Spelling, Use.Reads);
    llvm::StringRef Present = Use.Spec.TypePart.in(Out.tree().textOf(At.File));
    bool IsText = Use.Spec.Letter == 's' || Use.Spec.Letter == '[';
    if (!Fitting.empty() && !(IsText && Use.Argument->ValueType->isAddress()))
      Out.replace(*Use.Format, Use.Spec.TypePart, Fitting,
                  Feature::ConversionFitsArgument)
          .Mistake = mistake(Present, Fitting);
    if (Use.Reads)
      mendRead(Use, Out);
    else
      mendPrint(Use, Out);
  }
}

} // namespace relrepair::edits
