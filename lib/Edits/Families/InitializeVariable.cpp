// initialize-variable: gives a local variable a first value.
#include "../Extremes.h"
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
  auto Propose = [&](llvm::StringRef Value, Feature Kind) -> Edit & {
    Edit &Proposed = Out.replace(At, Range::at(At.Span.End),
                                 Out.binary("", "=", Value), Kind);
    Proposed.Mistake = mistake("uninitialized", Value);
    return Proposed;
  };
  const Type &Declared = *At.ValueType;
  auto IsConstant = [](const Node *Extent) {
    return Extent->Value.has_value();
  };
  if (Declared.Class == TypeClass::Array &&
      llvm::all_of(At.Children, IsConstant) &&
      Declared.Element->Class != TypeClass::Record)
    Propose("{0}", Feature::InitializedToZeros);
  if (Declared.Class == TypeClass::Pointer)
    Propose("0", Feature::InitializedToNull);
  if (!Declared.isNumber())
    return;
  // The stand-in assigns the value after the declaration. That means the same
  // unless the variable is static or the declaration itself reads it.
  bool AssignLater = !At.Frozen && !At.Parent->Text.starts_with("static") &&
                     llvm::none_of(At.Named->Uses, [&](const Node *Use) {
                       return Use->isInside(*At.Parent);
                     });
  StandIns Code = Gap{At.Parent, Gap::Side::After}.code(
      (At.Token + "=(int)" + argument(0) + ";").str());
  for (auto [Value, Kind] : {std::pair{0, Feature::InitializedToZero},
                             {1, Feature::InitializedToOne},
                             {-1, Feature::InitializedToMinusOne},
                             {INT32_MAX, Feature::InitializedToIntMax},
                             {-INT32_MAX, Feature::InitializedToMinusIntMax}}) {
    if ((Declared.Bits < 32 && std::abs(Value) > 1) ||
        (Declared.Class == TypeClass::Bool && Value < 0))
      continue;
    Edit &Proposed = Propose(Out.number(Value, Declared), Kind);
    Proposed.Features.add(Feature::StartsRunningExtreme,
                          startsRunningExtreme(At.Named, Value));
    Proposed.Code = AssignLater ? Code : nullptr;
    Proposed.Arguments[0] = Value;
  }
}

} // namespace relrepair::edits
