// cast: makes an operation wide or real, or drops a cast.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void cast(const Node &At, Proposer &Out) {
  if (At.is(NodeKind::Cast) && At.ValueType->isNumber() &&
      At.Children[0]->ValueType->isNumber())
    Out.replace(At,
                fitted(At.Children[0]->Text, precedenceOf(*At.Children[0]), At),
                3.2);
  if (!At.isBinary({"+", "*", "/", "<<"}) || !hasIntegralOperands(At) ||
      !isReadNumber(At))
    return;
  const Node &Left = *At.Children[0];
  auto Convert = [&](llvm::StringRef To, llvm::StringRef Suffix, double Cost) {
    if (Left.is(NodeKind::Integer) &&
        Left.Text.find_first_not_of("0123456789") == llvm::StringRef::npos)
      Out.replace(Left, Left.Text + Suffix, Cost);
    else
      Out.replace(Left, "(" + To + ")" + operandText(Left, UnaryPrecedence),
                  Cost);
  };
  // The result must be able to use the new type: not an index or a remainder.
  const Node *Whole = &At;
  while (Whole->Parent->is(NodeKind::Parentheses) ||
         Whole->Parent->isBinary({"+", "-", "*", "/"}))
    Whole = Whole->Parent;
  if (Whole->Parent->is(NodeKind::Subscript))
    return;
  if (At.Token == "/" &&
      (Whole->UsedAs->isReal() || Whole->Parent->isComparison()))
    Convert("double", ".0", 2.6);
  if (At.Token != "/" && At.ValueType->Bits < 64 && !Left.isBinary({At.Token}))
    Convert("long long", "LL", At.Token == "+" ? 3.6 : 2.6);
}

} // namespace relrepair::edits
