// delete-statement: removes a statement, or the test around one.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include <cmath>

namespace relrepair::edits {

void deleteStatement(const Node &At, Proposer &Out) {
  if (At.isBinary({","}) && isDiscarded(At)) {
    Out.replace(At, At.Children[0]->Text, Feature::CommaOperandDeleted);
    Out.replace(At, At.Children[1]->Text, Feature::CommaOperandDeleted);
  }
  if (!At.isStatement() || At.is(NodeKind::Empty) || !isSelfContained(At))
    return;
  if (isItem(At)) {
    int Statements = 0;
    forEachNode(At, [&](const Node &Part) {
      Statements += Part.is(NodeKind::ExpressionStatement);
    });
    Edit &Proposed = Out.propose(
        &At, removal(At, Out),
        FeatureVector(Feature::StatementDeleted)
            .with(Feature::DeletedSize, std::log2(std::max(1, Statements)))
            .with(Feature::DeletesOutput,
                  At.is(NodeKind::ExpressionStatement) &&
                      !At.Children.empty() && isOutput(*At.Children[0])));
    Proposed.Code = standIn(At, ";");
    Proposed.Mistake = mistake(At.Text, "");
  }
  const Node *Then = At.child(Role::Then);
  if (At.is(NodeKind::If) && Then && At.child(Role::Condition) &&
      !At.child(Role::Else) && !At.child(Role::None))
    Out.replace(At, {At.Span.Begin, Then->Span.Begin}, "",
                At.Part == Role::Else ? Feature::ElseIfBecomesElse
                                      : Feature::GuardDeleted);
}

} // namespace relrepair::edits
