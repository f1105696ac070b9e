// erase-in-loop: keeps a loop in step with the container that it erases from.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// Moves the loop's increment into an else beside the erasure.
void advanceOnlyIfKept(const Node &Statement, const Node &Loop,
                       const Replacement &Assignment, Proposer &Out) {
  const Node &Advance = *Loop.child(Role::Advance);
  const Node &Branch = isItem(Statement) ? *Statement.Parent : Statement;
  const Node &If = *Branch.Parent;
  if (Branch.Part != Role::Then || If.child(Role::Else))
    return;
  const std::string Step = (Advance.Text + ";").str();
  std::vector<Replacement> Parts{Assignment, {Loop.File, Advance.Span, ""}};
  if (sibling(If, 1)) {
    // The statements after the if must not see the erased element either.
    llvm::append_range(
        Parts, insertion({&Statement, Gap::Side::After}, "continue;", Out));
    llvm::append_range(
        Parts,
        insertion({If.Parent->Children.back(), Gap::Side::After}, Step, Out));
  } else {
    llvm::append_range(Parts, insertion({&If, Gap::Side::AsElse}, Step, Out));
  }
  Out.propose(&Loop, Parts, Feature::LoopFollowsErasure);
}

} // namespace

void eraseInLoop(const Node &At, Proposer &Out) {
  const Node *Call = expressionOf(At);
  const Node *Loop = loopAround(At);
  if (!Call || !Loop || calleeName(*Call) != "erase")
    return;
  const std::vector<const Node *> Arguments = argumentsOf(*Call);
  const Node *Advance = Loop->child(Role::Advance);
  const Node *Stepped =
      Advance && Advance->isUnary({"++"}) ? Advance->Children[0] : nullptr;
  if (Arguments.empty())
    return;
  const Node &Position = *Arguments[0];
  if (Stepped && Stepped->Named && Stepped->ValueType->isIntegral() &&
      anyNode(Position,
              [&](const Node &Part) { return Part.Named == Stepped->Named; }))
    proposeInsertion({&At, Gap::Side::After}, (Stepped->Text + "--;").str(),
                     Feature::LoopFollowsErasure, Out);
  if (!Position.is(NodeKind::Name) || Position.ValueType != Call->ValueType ||
      Position.ValueType->isNumber())
    return;
  const Replacement Assignment{At.File, Call->Span,
                               Out.binary(Position.Text, "=", Call->Text)};
  if (Stepped && Stepped->Named == Position.Named) {
    advanceOnlyIfKept(At, *Loop, Assignment, Out);
    return;
  }
  Out.propose(&At, Assignment, Feature::LoopFollowsErasure);
  // In a while loop, the increment usually follows the if.
  const Node &Branch = isItem(At) ? *At.Parent : At;
  const Node *Following =
      Branch.Part == Role::Then && !Branch.Parent->child(Role::Else)
          ? sibling(*Branch.Parent, 1)
          : nullptr;
  if (Following && expressionOf(*Following) &&
      expressionOf(*Following)->isUnary({"++"}))
    Out.propose(
        Loop,
        {Assignment, {At.File, Range::at(Following->Span.Begin), "else "}},
        Feature::LoopFollowsErasure);
}

} // namespace relrepair::edits
