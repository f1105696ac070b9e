// delete-statement: removes a statement, or the test around one.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"
#include <cmath>

namespace relrepair::edits {

void deleteStatement(const Node &At, Proposer &Out) {
  if (At.isBinary({","}) && isDiscarded(At)) {
    Out.replace(At, At.Children[0]->Text, 3.4);
    Out.replace(At, At.Children[1]->Text, 3.4);
  }
  if (!At.isStatement() || At.is(NodeKind::Empty) || !isSelfContained(At))
    return;
  if (isItem(At)) {
    // Deleting much code passes weak tests too easily to be cheap.
    int Statements = 0;
    forEachNode(At, [&](const Node &Part) {
      Statements += Part.is(NodeKind::ExpressionStatement);
    });
    Edit &Made = Out.propose(&At, removal(At, Out),
                             3.1 + 0.6 * std::log2(std::max(1, Statements)));
    Made.Code = standIn(At, ";");
    Made.Mistake = mistake(At.Text, "");
  }
  const Node *Then = At.child(Role::Then);
  if (At.is(NodeKind::If) && Then && At.child(Role::Condition) &&
      !At.child(Role::Else) && !At.child(Role::None))
    Out.replace(At, {At.Span.Begin, Then->Span.Begin}, "",
                At.Part == Role::Else ? 2.8 : 3.5);
}

} // namespace relrepair::edits
