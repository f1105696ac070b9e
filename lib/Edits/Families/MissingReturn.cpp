// missing-return: keeps a result that is computed and then dropped.
#include "../Exits.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

bool convertsTo(const Type &From, const Type &To) {
  return &From == &To || (From.isNumber() && To.isNumber());
}

/// Whether the function ends after \p Statement.
bool endsFunction(const Node &Statement) {
  const Node &Parent = *Statement.Parent;
  if (&Parent == Statement.Function)
    return true;
  return (Parent.is(NodeKind::If) || (Parent.is(NodeKind::Block) &&
                                      Parent.Children.back() == &Statement)) &&
         endsFunction(Parent);
}

bool canFallOff(const Node &Function, const SyntaxTree &Tree) {
  return llvm::any_of(Tree.Warnings, [&](const CodeWarning &Warning) {
    return Warning.File == Function.File &&
           Warning.Offset + 1 == Function.Span.End &&
           Warning.Message.ends_with("[-Wreturn-type]");
  });
}

void returnAtEnd(const Node &Last, Proposer &Out) {
  const Type &Result = *Last.Function->ValueType;
  const Gap Where{&Last, Gap::Side::After};
  for (const Exit &Way : exitsAt(Where, Out))
    if (Way.Statements.size() == 1)
      proposeInsertion(Where, Way.Statements[0],
                       Way.Features.with(Feature::ReturnAppended), Out);
  for (const Operand &Value : Out.scope().variables(Where.point()))
    if (convertsTo(*Value.ValueType, Result))
      proposeInsertion(Where, "return " + Value.Text + ";",
                       Value.Features.with(Feature::ReturnAppended), Out);
  if (Last.Function->Named && Last.Function->Named->Callable.HasThis &&
      Last.Function->Named->Owner == &Result)
    proposeInsertion(Where, "return *this;", Feature::ReturnAppended, Out);
}

} // namespace

void missingReturn(const Node &At, Proposer &Out) {
  if (!At.isStatement() || !At.Function)
    return;
  const Node &Function = *At.Function;
  if (isItem(At) && At.Parent->Parent == &Function && !sibling(At, 1) &&
      canFallOff(Function, Out.tree()))
    returnAtEnd(At, Out);
  const Node *Value = expressionOf(At);
  if (!Value || Value->ValueType->Class == TypeClass::Void ||
      isOutput(*Value) || Value->isAssignment() || Value->isUnary({"++", "--"}))
    return;
  const Node *Callee = Value->child(Role::Callee);
  if (convertsTo(*Value->ValueType, *Function.ValueType) &&
      Function.Token != "main" &&
      (endsFunction(At) || (Callee && Callee->Named == Function.Named)))
    Out.replace(At, Range::at(At.Span.Begin), "return ",
                Feature::ResultReturned)
        .Mistake = mistake("", "return");
  // As in `toupper(c);`, `insert(root, key);` or `x + 1;`.
  const std::vector<const Node *> Arguments = argumentsOf(*Value);
  const Node *Target = Arguments.empty() ? nullptr : Arguments[0];
  if (isArithmetic(*Value))
    Target = Value->Children[0];
  if (Target && (Target->Named || Target->is(NodeKind::Subscript)) &&
      !Target->IsConst && !Target->IsBound &&
      !(Target->Named && Target->Named->ReadOnly) &&
      convertsTo(*Value->ValueType, *Target->ValueType) && isPure(*Target))
    Out.replace(*Value, Out.binary(Target->Text, "=", Value->Text),
                Feature::ResultAssigned)
        .Mistake = mistake("", "assign");
}

} // namespace relrepair::edits
