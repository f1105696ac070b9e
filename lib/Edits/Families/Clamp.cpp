// clamp: keeps a difference from going below zero.
#include "../Layout.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {
namespace {

bool subtracts(const Node &Code) {
  return anyNode(Code, [](const Node &Part) {
    return (Part.isBinary({"-", "-="}) || Part.isUnary({"--"})) &&
           Part.ValueType->isNumber() && !Part.Parent->is(NodeKind::Subscript);
  });
}

/// The variable into which \p Statement puts a difference, or null.
const Node *differenceSetBy(const Node &Statement) {
  const Node *Whole = expressionOf(Statement);
  if (Statement.is(NodeKind::Declaration) && !Statement.Children.empty()) {
    const Node *Declared = Statement.Children.back();
    return Declared->is(NodeKind::Variable) &&
                   Declared->child(Role::Initializer) && subtracts(*Declared)
               ? Declared
               : nullptr;
  }
  return Whole && (Whole->isAssignment() || Whole->isUnary({"--"})) &&
                 isPure(*Whole->Children[0]) && subtracts(*Whole)
             ? Whole->Children[0]
             : nullptr;
}

} // namespace

void clamp(const Node &At, Proposer &Out) {
  const Node *Target = At.Function ? differenceSetBy(At) : nullptr;
  if (!Target || (Target->Named && Target->Named->ReadOnly))
    return;
  const Type &Held = *Target->ValueType;
  if (!Held.isReal() && !(Held.Class == TypeClass::Integer && Held.Signed))
    return;
  const llvm::StringRef Name =
      Target->is(NodeKind::Variable) ? Target->Token : Target->Text;
  for (Gap Where : gapsOf(At))
    if (Where.Placed == Gap::Side::After)
      proposeInsertion(Where,
                       withBody(Out.ifHead(Out.binary(Name, "<", "0")),
                                Out.binary(Name, "=", "0") + ";", Out),
                       FeatureVector(Feature::DifferenceClamped)
                           .with(Feature::InsertionNeedsBraces, isBareBody(At)),
                       Out);
}

} // namespace relrepair::edits
