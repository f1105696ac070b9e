// swap-operands: exchanges two operands, arguments or branches.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

void exchange(const Node &Scope, const Node &First, const Node &Second,
              int Precedence, Feature Kind, Proposer &Out) {
  Out.propose(&Scope,
              {{Scope.File, First.Span, operandText(Second, Precedence)},
               {Scope.File, Second.Span, operandText(First, Precedence)}},
              Kind);
}

bool isStorage(const Node &At) {
  return At.is(NodeKind::Subscript) || (At.Named && !At.Named->ReadOnly);
}

} // namespace

void swapOperands(const Node &At, Proposer &Out) {
  if (At.isBinary({"-", "/", "%", "<<", ">>"}) && hasNumberOperands(At))
    exchange(At, *At.Children[0], *At.Children[1], precedenceOf(At) + 1,
             Feature::OperandsSwapped, Out);
  // The order of two tests matters when one guards the other.
  if (isLogical(At) && anyNode(*At.Children[0], [](const Node &Part) {
        return Part.is(NodeKind::Subscript) || Part.is(NodeKind::Member) ||
               Part.isBinary({"/", "%"}) || Part.isUnary({"*"});
      }))
    exchange(At, *At.Children[0], *At.Children[1], precedenceOf(At),
             Feature::ClausesSwapped, Out);
  if (At.isBinary({"="}) && hasNumberOperands(At) &&
      isStorage(*At.Children[1]) && !At.Children[1]->IsConst)
    exchange(At, *At.Children[0], *At.Children[1], 0,
             Feature::AssignmentReversed, Out);
  if (At.is(NodeKind::Conditional))
    exchange(At, *At.child(Role::Then), *At.child(Role::Else), precedenceOf(At),
             Feature::BranchesSwapped, Out);
  if (At.is(NodeKind::Subscript) && At.Children[0]->is(NodeKind::Subscript))
    exchange(At, *At.Children[0]->Children[1], *At.Children[1], 0,
             Feature::IndicesSwapped, Out);
  if (!At.is(NodeKind::Call) && !At.is(NodeKind::Construction))
    return;
  std::vector<const Node *> Arguments = argumentsOf(At);
  for (size_t First = 0; First < Arguments.size(); ++First)
    for (size_t Second = First + 1;
         Second <
         std::min(Arguments.size(), First + limits::MaxSwapDistance + 1);
         ++Second)
      if (Arguments[First]->UsedAs == Arguments[Second]->UsedAs &&
          Arguments[First]->IsBound == Arguments[Second]->IsBound &&
          !Arguments[First]->is(NodeKind::String))
        exchange(At, *Arguments[First], *Arguments[Second], 0,
                 Feature::ArgumentsSwapped, Out);
}

} // namespace relrepair::edits
