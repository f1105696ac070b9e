// move-statement: moves a statement within its block, or across a loop's head.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void moveStatement(const Node &At, Proposer &Out) {
  constexpr int Reach = 4;
  if (!isItem(At) || !At.Parent->is(NodeKind::Block) || At.Text.size() > 400)
    return;
  for (int Distance = 1; Distance <= Reach; ++Distance) {
    double Cost = 3.2 + 0.3 * Distance;
    if (const Node *Later = sibling(At, Distance); Later && !isJump(*Later))
      proposeMove(At, {Later, Gap::Side::After}, Cost, Out);
    // Up by one is the statement above moved down.
    const Node *Earlier = sibling(At, -Distance);
    if (Earlier && (Distance > 1 || Earlier->Text.size() > 400) &&
        !Earlier->is(NodeKind::Declaration) && !Earlier->is(NodeKind::Label))
      proposeMove(At, {Earlier, Gap::Side::Before}, Cost, Out);
    const Node *Loop = sibling(At, Distance);
    const Node *Body =
        Loop && Loop->isLoop() ? Loop->child(Role::Body) : nullptr;
    if (Body && Body->is(NodeKind::Block) && !Body->Children.empty() &&
        isItem(*Body->Children.front()) && At.is(NodeKind::ExpressionStatement))
      proposeMove(At, {Body->Children.front(), Gap::Side::Before}, Cost, Out);
  }
  const Node *Owner = At.Parent->Parent;
  if (Owner && isItem(*Owner) && !sibling(At, -Reach / 2) && !isJump(At))
    proposeMove(At, {Owner, Gap::Side::Before}, 3.8, Out);
}

} // namespace relrepair::edits
