// braces: makes a body end one statement later or earlier.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// The features of moving \p Moved next to \p Neighbour, across \p ExtraLevels
/// more than one level of nesting.
FeatureVector moveFeatures(const Node &Moved, const Node &Neighbour,
                           int ExtraLevels, const Proposer &Out) {
  bool Aligned = indentationOf(Moved, Out) == indentationOf(Neighbour, Out);
  const Node *Former = sibling(Moved, -1);
  bool WasAligned =
      !Former || indentationOf(Moved, Out) == indentationOf(*Former, Out);
  return FeatureVector(Feature::BodyEndMoved)
      .with(Feature::IndentationAgrees, Aligned && !WasAligned)
      .with(Feature::ExtraNestingCrossed, ExtraLevels);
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
  // Move the statement into each of the bodies that end just before it.
  int Depth = 0;
  if (const Node *Previous = sibling(At, -1))
    for (const Node *Tail = tailOf(*Previous); Tail;
         Tail = tailOf(*Tail), ++Depth)
      if (!(Tail->Part == Role::Else && Tail->is(NodeKind::If)))
        proposeMove(
            At, {Tail, isJump(*Tail) ? Gap::Side::Before : Gap::Side::After},
            moveFeatures(At, *Tail, Depth, Out), Out);
  if (sibling(At, 1))
    return;
  // It is the last of its block, so move it out of the bodies around it.
  Depth = 0;
  for (const Node *Owner = At.Parent->Parent;
       Owner && Owner->isStatement() && Depth < limits::MaxLevelsOutward;
       Owner = Owner->Parent)
    if (isItem(*Owner) && Owner->Parent->is(NodeKind::Block)) {
      proposeMove(At, {Owner, Gap::Side::After},
                  moveFeatures(At, *Owner, Depth, Out), Out);
      ++Depth;
    }
}

} // namespace relrepair::edits
