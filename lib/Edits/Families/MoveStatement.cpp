// move-statement: moves a statement within its block, or across a loop's head.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void moveStatement(const Node &At, Proposer &Out) {
  if (!isItem(At) || !At.Parent->is(NodeKind::Block) ||
      At.Text.size() > limits::MaxMovedLength)
    return;
  for (int Distance = 1; Distance <= limits::MaxMoveDistance; ++Distance) {
    FeatureVector Features = FeatureVector(Feature::StatementMoved)
                                 .with(Feature::MoveDistance, Distance);
    if (const Node *Later = sibling(At, Distance); Later && !isJump(*Later))
      proposeMove(At, {Later, Gap::Side::After}, Features, Out);
    // Moving up by one is the same as moving the statement above down, which is
    // proposed anyway unless that statement is too long.
    const Node *Earlier = sibling(At, -Distance);
    if (Earlier &&
        (Distance > 1 || Earlier->Text.size() > limits::MaxMovedLength) &&
        !Earlier->is(NodeKind::Declaration) && !Earlier->is(NodeKind::Label))
      proposeMove(At, {Earlier, Gap::Side::Before}, Features, Out);
    const Node *Loop = sibling(At, Distance);
    const Node *Body =
        Loop && Loop->isLoop() ? Loop->child(Role::Body) : nullptr;
    if (Body && Body->is(NodeKind::Block) && !Body->Children.empty() &&
        isItem(*Body->Children.front()) && At.is(NodeKind::ExpressionStatement))
      proposeMove(At, {Body->Children.front(), Gap::Side::Before}, Features,
                  Out);
  }
  const Node *Owner = At.Parent->Parent;
  if (Owner && isItem(*Owner) && !sibling(At, -limits::HoistableStatements) &&
      !isJump(At))
    proposeMove(At, {Owner, Gap::Side::Before}, Feature::StatementHoisted, Out);
}

} // namespace relrepair::edits
