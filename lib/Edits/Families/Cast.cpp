// cast: makes an operation wide or real, or drops a cast.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

/// Whether the type of \p Literal becomes that of a sum or of a variable.
static bool givesItsType(const Node &Literal) {
  const Node &User = *Literal.Parent;
  if (Literal.Part == Role::Initializer && User.is(NodeKind::Variable))
    return User.Parent->Text.starts_with("auto ");
  return Literal.Part == Role::Argument &&
         User.ValueType == Literal.ValueType &&
         llvm::is_contained(
             {"accumulate", "reduce", "inner_product", "transform_reduce"},
             calleeName(User));
}

void cast(const Node &At, Proposer &Out) {
  if (At.is(NodeKind::Integer) && At.Parent &&
      llvm::all_of(At.Text, llvm::isDigit) && givesItsType(At))
    for (llvm::StringRef Suffix : {".0", "LL"})
      Out.replace(At, At.Text + Suffix, Feature::DeducedTypeWidened);
  if (At.is(NodeKind::Cast) && At.ValueType->isNumber() &&
      At.Children[0]->ValueType->isNumber() && !At.Text.ends_with("}"))
    Out.replace(At,
                fitted(At.Children[0]->Text, precedenceOf(*At.Children[0]), At),
                Feature::CastDropped);
  if (!At.isBinary({"+", "*", "/", "<<"}) || !hasIntegralOperands(At) ||
      !isReadNumber(At))
    return;
  const Node &Left = *At.Children[0];
  auto Convert = [&](llvm::StringRef To, llvm::StringRef Suffix,
                     Feature Purpose) {
    if (Left.is(NodeKind::Integer) &&
        Left.Text.find_first_not_of("0123456789") == llvm::StringRef::npos)
      Out.replace(Left, Left.Text + Suffix, Purpose);
    else
      Out.replace(Left, "(" + To + ")" + operandText(Left, UnaryPrecedence),
                  Purpose);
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
    Convert("double", ".0", Feature::DivisionMadeReal);
  if (At.Token != "/" && At.ValueType->Bits < 64 && !Left.isBinary({At.Token}))
    Convert("long long", "LL",
            At.Token == "+" ? Feature::SumWidened : Feature::ProductWidened);
}

} // namespace relrepair::edits
