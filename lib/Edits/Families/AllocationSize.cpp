// allocation-size: makes a block from new, malloc, calloc or realloc larger.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

static void addElement(const Node &Count, Proposer &Out) {
  const int Sum = precedenceOf("+");
  Out.replace(Count,
              fitted(Out.binary(operandText(Count, Sum), "+", "1"), Sum, Count),
              Feature::AllocationOneLarger);
}

static void enlargeNew(const Node &New, Proposer &Out) {
  if (const Node *Count = New.child(Role::Count))
    addElement(*Count, Out);
  // `new int(n)` makes one element with the value n.
  else if (New.Text.ends_with(")") && New.Children.size() == 1 &&
           New.ValueType->Element && New.ValueType->Element->isNumber() &&
           New.Children[0]->ValueType->Class == TypeClass::Integer)
    Out.replace(New,
                New.Text.split('(').first + "[" + New.Children[0]->Text + "]",
                Feature::AllocationCountsBytes);
}

void allocationSize(const Node &At, Proposer &Out) {
  if (At.is(NodeKind::New))
    enlargeNew(At, Out);
  if (!At.is(NodeKind::Call))
    return;
  const llvm::StringRef Callee = calleeName(At);
  const std::vector<const Node *> Arguments = argumentsOf(At);
  if (!llvm::is_contained({"malloc", "calloc", "realloc"}, Callee) ||
      Arguments.size() != (Callee == "malloc" ? 1 : 2))
    return;
  const Node *User = userOf(At);
  const Type &Pointer =
      User && User->is(NodeKind::Cast) ? *User->ValueType : *At.UsedAs;
  const Node &Size = *Arguments[Callee == "realloc" ? 1 : 0];
  auto IsSizeof = [](const Node *Part) {
    return Part->Text.starts_with("sizeof");
  };
  // In `n * sizeof(T)`, the number of elements is the other factor.
  const Node *Count = &Size;
  if (Size.isBinary({"*"}) && llvm::count_if(Size.Children, IsSizeof) == 1)
    Count = Size.Children[IsSizeof(Size.Children[0]) ? 1 : 0];
  const Type *Element = Pointer.Element;
  forEachNode(At, [&](const Node &Part) {
    if (Part.is(NodeKind::Sizeof) && Element && Element->isNumber() &&
        Part.Measured->isNumber() && Part.Measured->Bits < Element->Bits)
      Out.replace(Part, "sizeof(" + Element->Spelling + ")",
                  Feature::AllocationCountsBytes);
  });
  if (Count->Text.contains("sizeof"))
    return;
  if (Callee != "calloc" && Count == &Size && Element &&
      Element->Class != TypeClass::Char && Element->Spelling != "void") {
    Out.replace(Size,
                Out.binary(operandText(Size, precedenceOf("*")), "*",
                           "sizeof(" + Element->Spelling + ")"),
                Feature::AllocationCountsBytes);
    return;
  }
  addElement(*Count, Out);
}

} // namespace relrepair::edits
