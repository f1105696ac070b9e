// assignment-operator: one plain or compound assignment for another.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void assignmentOperator(const Node &At, Proposer &Out) {
  if (!At.isAssignment() || !hasNumberOperands(At))
    return;
  bool WasPlain = At.Token == "=";
  if (WasPlain && At.Part == Role::Start)
    return;
  for (llvm::StringRef Token : {"=", "+=", "-="})
    Out.retype(At, Token,
               WasPlain ? Feature::AssignmentBecomesAdditive
                        : Feature::CompoundAssignmentRetyped);
  if (WasPlain && isLiteral(*At.Children[1]))
    return;
  for (llvm::StringRef Token : {"*=", "/="})
    Out.retype(At, Token, Feature::AssignmentBecomesMultiplicative);
  if (WasPlain || !hasIntegralOperands(At))
    return;
  Out.retype(At, "%=", Feature::AssignmentBecomesMultiplicative);
  if (At.isBinary({"&=", "|=", "^=", "<<=", ">>="}))
    for (llvm::StringRef Token : {"&=", "|=", "^=", "<<=", ">>="})
      Out.retype(At, Token, Feature::BitwiseAssignmentRetyped);
}

} // namespace relrepair::edits
