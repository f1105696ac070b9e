// increment-operator: ++ for --, and prefix for postfix.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void incrementOperator(const Node &At, Proposer &Out) {
  if (!At.isUnary({"++", "--"}) || At.Overloaded)
    return;
  Out.retype(At, At.Token == "++" ? "--" : "++", Feature::IncrementReversed);
  const Node &Counter = *At.Children[0];
  if (isDiscarded(At)) {
    Out.replace(At,
                Out.binary(Counter.Text, At.Token == "++" ? "+=" : "-=", "2"),
                Feature::IncrementBecomesTwo);
    return;
  }
  if (At.TokenSpan.Begin == At.Span.Begin)
    Out.replace(At, operandText(Counter, UnaryPrecedence + 1) + At.Token,
                Feature::IncrementChangesSide);
  else
    Out.replace(At,
                fitted((At.Token + Counter.Text).str(), UnaryPrecedence, At),
                Feature::IncrementChangesSide);
  Out.replace(At, Counter.Text, Feature::IncrementDropped);
}

} // namespace relrepair::edits
