// shadowed-name: reaches a field or a variable that an inner name hides.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

bool hidesAnother(const Node &Variable, const Proposer &Out) {
  const Symbol &Inner = *Variable.Named;
  return Inner.HidesField ||
         llvm::any_of(Out.scope().variables(Point::before(*Variable.Parent)),
                      [&](const Operand &Outer) {
                        return Outer.Text == Inner.Name && Outer.Assignable &&
                               Outer.ValueType == Inner.ValueType;
                      });
}

/// Turns `int x = 1;` into `x = 1;`, and drops `int x;`.
void dropDeclaration(const Node &Declaration, Proposer &Out) {
  const Node &Variable = *Declaration.Children[0];
  if (!Variable.is(NodeKind::Variable) || !Variable.Named ||
      Variable.Named->ReadOnly || Variable.Named->IsReference ||
      !hidesAnother(Variable, Out))
    return;
  const Node *Value = Variable.child(Role::Initializer);
  if (Variable.Children.empty() || (!Value && Variable.child(Role::Extent)))
    Out.propose(Declaration.Parent, removal(Declaration, Out),
                Feature::ShadowingDeclarationDropped);
  else if (Value && Variable.ValueType->Class != TypeClass::Array)
    Out.replace(*Declaration.Parent,
                {Declaration.Span.Begin, Variable.Span.Begin}, "",
                Feature::ShadowingDeclarationDropped)
        .Mistake = mistake("declaration", "");
}

} // namespace

void shadowedName(const Node &At, Proposer &Out) {
  if (At.is(NodeKind::Declaration) && isItem(At) && At.Children.size() == 1)
    dropDeclaration(At, Out);
  if (!At.is(NodeKind::Name) || !At.Named->HidesField || !At.Function ||
      !statementAround(At) ||
      (isWritten(At) && At.Function->Named &&
       At.Function->Named->Callable.IsConst))
    return;
  Out.replace(At, "this->" + At.Text,
              FeatureVector(Feature::HiddenFieldNamed)
                  .with(Feature::HiddenFieldIsRead, !isWritten(At)))
      .Mistake = mistake("", isWritten(At) ? "this->=" : "this->");
}

} // namespace relrepair::edits
