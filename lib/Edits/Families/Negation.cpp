// negation: adds or drops a !, a unary minus or a ~.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void negation(const Node &At, Proposer &Out) {
  if (At.isUnary({"!", "-", "~"}) && !At.Overloaded) {
    Out.replace(At, At.TokenSpan, "", Feature::NegationDropped);
    if (At.Children[0]->ValueType->isIntegral() &&
        !(At.Token == "-" && isLiteral(*At.Children[0])))
      Out.retype(At, At.Token == "~" ? "!" : "~", Feature::NegationRetyped);
    if (At.Token == "~")
      Out.retype(At, "-", Feature::NegationRetyped);
    return;
  }
  const Node *User = userOf(At);
  if (!At.isExpression() || At.is(NodeKind::Parentheses) || At.isComparison() ||
      isLiteral(At) || !User || User->isUnary({"!", "-"}))
    return;
  if (isTested(At))
    Out.replace(At, "!" + operandText(At, UnaryPrecedence),
                Feature::TestNegated);
  else if (isReadNumber(At) && At.ValueType->Signed && !isLogical(At) &&
           !isArithmetic(*User) && !User->is(NodeKind::Subscript))
    Out.replace(At,
                At.Text.starts_with("-")
                    ? ("-(" + At.Text + ")").str()
                    : "-" + operandText(At, UnaryPrecedence),
                Feature::NumberNegated);
}

} // namespace relrepair::edits
