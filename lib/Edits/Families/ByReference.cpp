// by-reference: a parameter or a loop's variable that is changed as a copy.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

/// Whether a reference of type \p Wanted can be bound to \p Argument.
bool isBindable(const Node &Argument, const Type *Wanted) {
  return Argument.ValueType == Wanted && !Argument.IsConst &&
         ((Argument.Named && !Argument.Named->ReadOnly) ||
          Argument.is(NodeKind::Subscript) || Argument.isUnary({"*"}));
}

bool isChangedCopy(const Node &Variable, const Node &Owner) {
  return Variable.Named && !Variable.Named->IsReference &&
         !Variable.Named->ReadOnly && !Variable.Text.contains('[') &&
         modifies(Owner, *Variable.Named);
}

/// The replacements for the parameter at \p Index; none if it must be a copy.
std::vector<Replacement> referenceAt(const Symbol &Function, size_t Index) {
  const Signature &Callable = Function.Callable;
  if (!Callable.isEditable() || Callable.IsVirtual ||
      Index >= Callable.Parameters.size())
    return {};
  const Parameter &Changed = Callable.Parameters[Index];
  for (const Node *Use : Function.Uses) {
    const std::vector<const Node *> Arguments = argumentsOf(*Use->Parent);
    if (Index >= Arguments.size() ||
        !isBindable(*Arguments[Index], Changed.ValueType))
      return {};
  }
  std::vector<Replacement> Parts = Changed.NamePlaces;
  for (Replacement &Part : Parts)
    Part.Text = "&";
  return Parts;
}

void changeParameters(const Node &Function, Proposer &Out) {
  std::vector<Replacement> All;
  size_t Changed = 0;
  for (auto [Index, Known] :
       llvm::enumerate(Function.Named->Callable.Parameters))
    for (const Node *Declaration : Function.Children) {
      if (!Declaration->is(NodeKind::Declaration) ||
          Declaration->Children.empty())
        continue;
      const Node &Variable = *Declaration->Children[0];
      if (!llvm::is_contained(
              Known.NamePlaces,
              Replacement{Variable.File, Range::at(Variable.Span.Begin), ""}) ||
          !isChangedCopy(Variable, Function))
        continue;
      const std::vector<Replacement> Parts =
          referenceAt(*Function.Named, Index);
      Out.propose(nullptr, Parts, Feature::CopyBecomesReference);
      llvm::append_range(All, Parts);
      Changed += Parts.empty() ? 0 : 1;
    }
  // A swap needs both of its parameters changed.
  if (Changed > 1)
    Out.propose(nullptr, All,
                {Feature::CopyBecomesReference, Feature::InAllDeclarations});
}

} // namespace

void byReference(const Node &At, Proposer &Out) {
  if (!Out.tree().IsCxx)
    return;
  if (At.is(NodeKind::Function) && At.Named && At.Token != "main")
    changeParameters(At, Out);
  if (!At.is(NodeKind::Variable) || !At.Function || !At.Parent->Parent)
    return;
  const Node &Owner = *At.Parent->Parent;
  const bool IsLoopVariable =
      Owner.is(NodeKind::For) && At.Parent->Part != Role::Start;
  // As in `auto row = rows[i];`, after which the row is changed.
  const Node *Source = At.child(Role::Initializer);
  const bool CopiesElement = At.ValueType->Class == TypeClass::Record &&
                             Source && isBindable(*Source, At.ValueType);
  if ((IsLoopVariable || CopiesElement) && isChangedCopy(At, Owner))
    Out.replace(At, Range::at(At.Span.Begin), "&",
                Feature::CopyBecomesReference)
        .Mistake = mistake("", "&");
}

} // namespace relrepair::edits
