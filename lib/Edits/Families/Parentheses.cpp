// parentheses: groups operands differently.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// Whether \p At is an operator on numbers that parentheses could regroup.
bool isChainOperator(const Node &At) {
  return At.is(NodeKind::Binary) && hasNumberOperands(At) && At.Token != "," &&
         !At.isAssignment();
}

void enclose(const Node &Scope, Range Span, Feature Kind, Proposer &Out) {
  Out.replace(Scope, Span, "(" + Span.in(Out.tree().textOf(Scope.File)) + ")",
              Kind);
}

/// Regroups neighbouring operands whose operators are of one kind.
void regroup(const Node &At, bool (*InChain)(const Node &), Proposer &Out) {
  if (!InChain(At) || (At.Parent && InChain(*At.Parent)))
    return;
  std::vector<const Node *> Operands;
  bool OneOperator = true;
  forEachNode(At, [&](const Node &Part) {
    const Node *Outer = &Part;
    while (Outer != &At && InChain(*Outer->Parent))
      Outer = Outer->Parent;
    if (Outer == &At && !InChain(Part))
      Operands.push_back(&Part);
    else if (Outer == &At)
      OneOperator &=
          Part.Token == At.Token && Part.isBinary({"+", "*", "&&", "||"});
  });
  if (OneOperator || Operands.size() > limits::MaxRegroupedOperands)
    return;
  for (size_t First = 0; First < Operands.size(); ++First)
    for (size_t Last = First + 1; Last < Operands.size(); ++Last) {
      Range Span{Operands[First]->Span.Begin, Operands[Last]->Span.End};
      if (!anyNode(At, [&](const Node &Part) { return Part.Span == Span; }))
        enclose(At, Span, Feature::OperandsRegrouped, Out);
    }
}

bool isNumericOperator(const Node &At) {
  return isChainOperator(At) && !isLogical(At) && !At.isComparison();
}

} // namespace

void parentheses(const Node &At, Proposer &Out) {
  regroup(At, isLogical, Out);
  regroup(At, isNumericOperator, Out);
  // The comparison binds tighter than was meant in `x & 1 == 0` and `c =
  // getchar() != EOF`.
  if (At.isBinary({"&", "|", "^", "="}) && At.Children[1]->isComparison() &&
      (At.Token != "=" || isTested(At)))
    enclose(At, {At.Span.Begin, At.Children[1]->Children[0]->Span.End},
            Feature::PrecedenceTrapMended, Out);
  if (At.is(NodeKind::Parentheses) && At.Parent &&
      isChainOperator(*At.Parent) && isChainOperator(*At.Children[0]) &&
      precedenceOf(*At.Children[0]) <
          precedenceOf(*At.Parent) + (At.Part == Role::Right))
    Out.replace(*At.Parent, At.Span, At.Children[0]->Text,
                Feature::ParenthesesDropped);
}

} // namespace relrepair::edits
