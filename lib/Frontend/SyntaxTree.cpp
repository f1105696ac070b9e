#include "relrepair/Frontend/SyntaxTree.h"
#include "llvm/ADT/STLExtras.h"

namespace relrepair {

bool Node::isBinary(std::initializer_list<llvm::StringRef> Operators) const {
  return is(NodeKind::Binary) && llvm::is_contained(Operators, Token);
}

bool Node::isUnary(std::initializer_list<llvm::StringRef> Operators) const {
  return is(NodeKind::Unary) && llvm::is_contained(Operators, Token);
}

bool Node::isComparison() const {
  return isBinary({"<", "<=", ">", ">=", "==", "!="});
}

bool Node::isAssignment() const {
  return is(NodeKind::Binary) && Token.ends_with("=") && !isComparison();
}

const Node *Node::child(Role Wanted) const {
  for (const Node *Child : Children)
    if (Child->Part == Wanted)
      return Child;
  return nullptr;
}

const Node &Node::withoutParentheses() const {
  const Node *Inner = this;
  while (Inner->is(NodeKind::Parentheses))
    Inner = Inner->Children.front();
  return *Inner;
}

bool Node::isInside(const Node &Ancestor) const {
  return File == Ancestor.File && Ancestor.Span.contains(Span);
}

bool isItem(const Node &Statement) { return Statement.Part == Role::Item; }

bool isBareBody(const Node &Statement) {
  return Statement.isStatement() && !Statement.is(NodeKind::Block) &&
         (Statement.Part == Role::Then || Statement.Part == Role::Else ||
          (Statement.Part == Role::Body && Statement.Parent->isLoop()));
}

/// Whether \p Part has a label that outside code can jump to.
static bool hasOpenLabel(const Node &Part, bool InSwitch) {
  bool IsCase =
      Part.Text.starts_with("case") || Part.Text.starts_with("default");
  if (Part.is(NodeKind::Label) && !(IsCase && InSwitch))
    return true;
  return llvm::any_of(Part.Children, [&](const Node *Child) {
    return hasOpenLabel(*Child, InSwitch || Part.is(NodeKind::Switch));
  });
}

bool isSelfContained(const Node &Statement) {
  return !Statement.is(NodeKind::Declaration) &&
         !hasOpenLabel(Statement, false);
}

} // namespace relrepair
