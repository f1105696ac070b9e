// relational-operator: retypes one comparison.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void relationalOperator(const Node &At, Proposer &Out) {
  if (!At.isComparison())
    return;
  bool WasEquality = At.isBinary({"==", "!="});
  const Type &Compared = *At.Children[0]->ValueType;
  // Few iterators have an order, and pointers are rarely ordered by mistake.
  bool Ordered = !WasEquality || (!At.Overloaded && !Compared.isAddress());
  const FeatureVector Context =
      FeatureVector().with(Feature::BreaksValueList, isInValueList(At));
  for (llvm::StringRef Token : {"<", "<=", ">", ">=", "==", "!="}) {
    bool IsEquality = Token == "==" || Token == "!=";
    if ((!IsEquality && !Ordered) || !Out.scope().hasOperator(At, Token))
      continue;
    if (!WasEquality && Token.front() == At.Token.front())
      Out.retype(At, Token, Feature::BoundaryMoved).Mistake =
          mistake("boundary", Token.drop_front());
    else if (WasEquality == IsEquality)
      Out.retype(At, Token,
                 Context.with(Feature::ComparisonReversed)
                     .with(Feature::AlsoMovesBoundary,
                           Token.size() != At.Token.size()));
    else
      Out.retype(At, Token,
                 Context.with(WasEquality ? Feature::EqualityBecomesOrder
                                          : Feature::OrderBecomesEquality));
  }
}

} // namespace relrepair::edits
