// braces: makes a body end one statement later or earlier.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// A statement that is indented like its new neighbour was surely meant there.
double costOfJoining(const Node &Moved, const Node &Neighbour,
                     const Proposer &Out) {
  bool Aligned = indentationOf(Moved, Out) == indentationOf(Neighbour, Out);
  const Node *Former = sibling(Moved, -1);
  bool WasAligned =
      !Former || indentationOf(Moved, Out) == indentationOf(*Former, Out);
  return Aligned && !WasAligned ? 1.8 : 3.4;
}

/// The last statement of the last body of \p Owner, or null.
const Node *tailOf(const Node &Owner) {
  if ((!Owner.is(NodeKind::If) && !Owner.isLoop()) || Owner.Children.empty())
    return nullptr;
  const Node *Body =
      Owner.is(NodeKind::Do) ? Owner.child(Role::Body) : Owner.Children.back();
  if (Body && Body->is(NodeKind::Block))
    Body = Body->Children.empty() ? nullptr : Body->Children.back();
  return Body && (isItem(*Body) || isBareBody(*Body)) ? Body : nullptr;
}

} // namespace

void braces(const Node &At, Proposer &Out) {
  if (!isItem(At) || !At.Parent->is(NodeKind::Block))
    return;
  double Depth = 0;
  if (const Node *Previous = sibling(At, -1))
    for (const Node *Tail = tailOf(*Previous); Tail;
         Tail = tailOf(*Tail), Depth += 0.4)
      if (!(Tail->Part == Role::Else && Tail->is(NodeKind::If)))
        proposeMove(
            At, {Tail, isJump(*Tail) ? Gap::Side::Before : Gap::Side::After},
            costOfJoining(At, *Tail, Out) + Depth, Out);
  if (sibling(At, 1))
    return;
  Depth = 0;
  for (const Node *Owner = At.Parent->Parent;
       Owner && Owner->isStatement() && Depth < 0.5; Owner = Owner->Parent)
    if (isItem(*Owner) && Owner->Parent->is(NodeKind::Block)) {
      proposeMove(At, {Owner, Gap::Side::After},
                  costOfJoining(At, *Owner, Out) + Depth, Out);
      Depth += 0.4;
    }
}

} // namespace relrepair::edits
