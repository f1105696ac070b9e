// bitwise-operator: one of & | ^ for another, or for its logical twin.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void bitwiseOperator(const Node &At, Proposer &Out) {
  if (!At.isBinary({"&", "|", "^"}) || !hasIntegralOperands(At))
    return;
  for (llvm::StringRef Token : {"&", "|", "^"})
    Out.retype(At, Token, 2.4);
  if (At.Token != "^")
    Out.retype(At, At.Token == "&" ? "&&" : "||", 2.4);
}

} // namespace relrepair::edits
