// initialize-variable: gives a local variable a first value.
#include "../Layout.h"
#include "../Visitors.h"

namespace relrepair::edits {

void initializeVariable(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::Variable) || At.Named->Kind != SymbolKind::Local ||
      At.Text.find_first_of("=({") != llvm::StringRef::npos ||
      !isItem(*At.Parent) || At.Parent->Text.starts_with("extern"))
    return;
  // C++ forbids a jump past an initialisation.
  if (Out.tree().IsCxx &&
      llvm::any_of(At.Parent->Parent->Children, [&](const Node *Item) {
        return Item->is(NodeKind::Label) && Item->Span.Begin > At.Span.Begin;
      }))
    return;
  auto Propose = [&](llvm::StringRef Value, double Cost) -> Edit & {
    Edit &Made = Out.replace(At, Range::at(At.Span.End),
                             Out.binary("", "=", Value), Cost);
    Made.Mistake = mistake("uninitialized", Value);
    return Made;
  };
  const Type &Own = *At.ValueType;
  auto IsConstant = [](const Node *Extent) {
    return Extent->Value.has_value();
  };
  if (Own.Class == TypeClass::Array && llvm::all_of(At.Children, IsConstant) &&
      Own.Element->Class != TypeClass::Record)
    Propose("{0}", 2.2);
  if (Own.Class == TypeClass::Pointer)
    Propose("0", 2.2);
  if (!Own.isNumber())
    return;
  // Assigning later is the same unless the declaration itself reads the value.
  bool AssignLater = !At.Frozen && !At.Parent->Text.starts_with("static") &&
                     llvm::none_of(At.Named->Uses, [&](const Node *Use) {
                       return Use->isInside(*At.Parent);
                     });
  StandIns Code = Gap{At.Parent, Gap::Side::After}.code(
      (At.Token + "=(int)" + argument(0) + ";").str());
  for (auto [Value, Cost] : {std::pair{0, 1.6},
                             {1, 2.6},
                             {-1, 3.6},
                             {INT32_MAX, 3.8},
                             {-INT32_MAX, 3.9}}) {
    if (Own.Bits < 32 && std::abs(Value) > 1)
      continue;
    Edit &Made = Propose(std::to_string(Value), Cost);
    Made.Code = AssignLater ? Code : nullptr;
    Made.Arguments[0] = Value;
  }
}

} // namespace relrepair::edits
