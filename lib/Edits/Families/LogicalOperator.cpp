// logical-operator: && for ||, and back.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

/// In `i < n, j < m`, the first test has no effect.
static void replaceComma(const Node &Comma, Proposer &Out) {
  const Node &Left = *Comma.Children[0];
  const Node &Right = *Comma.Children[1];
  if (!isTested(Comma) || !isPure(Left))
    return;
  for (llvm::StringRef Operator : {"&&", "||"}) {
    const int Precedence = precedenceOf(Operator);
    Out.replace(Comma,
                Out.binary(operandText(Left, Precedence), Operator,
                           operandText(Right, Precedence)),
                FeatureVector(Feature::CommaBecomesLogical)
                    .with(Feature::ClauseIsAlternative, Operator == "||"))
        .Mistake = mistake(",", Operator);
  }
}

void logicalOperator(const Node &At, Proposer &Out) {
  if (At.isBinary({","}) && !At.Overloaded && At.ValueType->isIntegral() &&
      At.Children[0]->ValueType->isIntegral())
    replaceComma(At, Out);
  if (!isLogical(At))
    return;
  // `x == 1 && x == 2` never holds, and `x != 1 || x != 2` always does.
  const Node *Left = &At.Children[0]->withoutParentheses();
  if (Left->isBinary({At.Token}))
    Left = &Left->Children[1]->withoutParentheses();
  const Node &Right = At.Children[1]->withoutParentheses();
  if (Right.isBinary({At.Token == "||" ? "==" : "!="}) &&
      isInValueList(*Left) && isInValueList(Right) &&
      Left->Children[0]->Text == Right.Children[0]->Text)
    return;
  llvm::StringRef Other = At.Token == "&&" ? "||" : "&&";
  Out.retype(At, Other, Feature::LogicalOperatorRetyped);
  if (At.Parent && At.Parent->Token == At.Token)
    return;
  // A whole chain with the wrong operator is one slip.
  std::vector<Replacement> Chain;
  for (const Node *Link = &At; Link->isBinary({At.Token});
       Link = Link->Children[0])
    Chain.push_back({At.File, Link->TokenSpan, Other.str()});
  if (Chain.size() > 1)
    Out.propose(&At, Chain,
                {Feature::LogicalOperatorRetyped, Feature::AlongWholeChain});
}

} // namespace relrepair::edits
