// bitwise-operator: one of & | ^ for another, or && for & and || for |.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void bitwiseOperator(const Node &At, Proposer &Out) {
  if (!At.isBinary({"&", "|", "^"}) || !hasIntegralOperands(At))
    return;
  for (llvm::StringRef Token : {"&", "|", "^"})
    Out.retype(At, Token, Feature::BitwiseOperatorRetyped);
  // A constant is a mask, and makes no sense as a clause.
  if (At.Token != "^" && !isLiteral(*At.Children[1]))
    Out.retype(At, At.Token == "&" ? "&&" : "||",
               Feature::BitwiseBecomesLogical);
}

} // namespace relrepair::edits
