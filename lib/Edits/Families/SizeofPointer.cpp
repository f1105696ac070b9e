// sizeof-pointer: the size of a pointer, where that of its target was meant.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void sizeofPointer(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::Sizeof) || At.Measured->Class != TypeClass::Pointer ||
      !At.Function)
    return;
  const Type &Element = *At.Measured->Element;
  const bool HasSize = Element.Class != TypeClass::Void;
  if (At.HiddenNames.empty()) {
    if (const size_t Star = At.Text.rfind('*');
        Star != llvm::StringRef::npos && HasSize)
      Out.replace(At,
                  At.Text.take_front(Star).rtrim() + At.Text.substr(Star + 1),
                  Feature::TargetMeasured);
    return;
  }
  llvm::StringRef Pointer = At.Text.drop_front(strlen("sizeof")).trim();
  if (Pointer.starts_with("("))
    Pointer = Pointer.drop_front().drop_back().trim();
  const std::string ElementSize = ("sizeof(*" + Pointer + ")").str();
  // In `sizeof(a) / sizeof(a[0])`, the whole quotient is the count.
  const bool Counts = At.Parent->isBinary({"/"}) && At.Part == Role::Left;
  if (!Counts && HasSize)
    Out.replace(At, ElementSize, Feature::TargetMeasured);
  if (!Counts && Element.Spelling == "char")
    Out.replace(At, "strlen(" + Pointer + ")", Feature::SizeBecomesCount);
  const int Product = precedenceOf("*");
  for (const Operand &Count :
       Out.scope().numbers(Point::before(At), limits::MaxTermOperands)) {
    if (Count.ValueType->Class != TypeClass::Integer)
      continue;
    const FeatureVector Features =
        Count.Features.with(Feature::SizeBecomesCount);
    if (Counts || !HasSize || Element.Class == TypeClass::Char)
      Out.replace(Counts ? *At.Parent : At, Count.Text, Features);
    else
      Out.replace(At,
                  fitted(Out.binary(Count.Text, "*", ElementSize), Product, At),
                  Features);
  }
}

} // namespace relrepair::edits
