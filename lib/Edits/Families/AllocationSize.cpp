// allocation-size: makes a block from malloc, calloc or realloc larger.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void allocationSize(const Node &At, Proposer &Out) {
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
  if (Count->Text.contains("sizeof"))
    return;
  const Type *Element = Pointer.Element;
  if (Callee != "calloc" && Count == &Size && Element &&
      Element->Class != TypeClass::Char && Element->Spelling != "void") {
    Out.replace(Size,
                Out.binary(operandText(Size, precedenceOf("*")), "*",
                           "sizeof(" + Element->Spelling + ")"),
                Feature::AllocationCountsBytes);
    return;
  }
  const int Sum = precedenceOf("+");
  Out.replace(
      *Count,
      fitted(Out.binary(operandText(*Count, Sum), "+", "1"), Sum, *Count),
      Feature::AllocationOneLarger);
}

} // namespace relrepair::edits
