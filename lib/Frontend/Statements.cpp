// The tree builder's statements.
#include "TreeBuilder.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace relrepair {
namespace {

NodeKind kindOf(const Stmt &Statement) {
  switch (Statement.getStmtClass()) {
  case Stmt::DeclStmtClass:
    return NodeKind::Declaration;
  case Stmt::CompoundStmtClass:
    return NodeKind::Block;
  case Stmt::IfStmtClass:
    return NodeKind::If;
  case Stmt::WhileStmtClass:
    return NodeKind::While;
  case Stmt::DoStmtClass:
    return NodeKind::Do;
  case Stmt::ForStmtClass:
  case Stmt::CXXForRangeStmtClass:
    return NodeKind::For;
  case Stmt::SwitchStmtClass:
    return NodeKind::Switch;
  case Stmt::CaseStmtClass:
  case Stmt::DefaultStmtClass:
  case Stmt::LabelStmtClass:
    return NodeKind::Label;
  case Stmt::ReturnStmtClass:
    return NodeKind::Return;
  case Stmt::BreakStmtClass:
    return NodeKind::Break;
  case Stmt::ContinueStmtClass:
    return NodeKind::Continue;
  case Stmt::NullStmtClass:
    return NodeKind::Empty;
  default:
    return isa<Expr>(Statement) ? NodeKind::ExpressionStatement
                                : NodeKind::OtherStatement;
  }
}

/// Whether Clang's range for \p Statement stops short of its semicolon.
bool lacksSemicolon(const Stmt &Statement) {
  if (isa<CompoundStmt, DeclStmt, NullStmt, CXXTryStmt>(Statement))
    return false;
  if (!isa<IfStmt, WhileStmt, ForStmt, CXXForRangeStmt, SwitchStmt, SwitchCase,
           LabelStmt, AttributedStmt, CXXCatchStmt>(Statement))
    return true;
  const Stmt *Last = nullptr;
  for (const Stmt *Child : Statement.children())
    Last = Child ? Child : Last;
  return Last && lacksSemicolon(*Last);
}

} // namespace

void TreeBuilder::addStatement(const Stmt *Statement, Slot Where) {
  if (!Statement || isTooDeep(Where))
    return;
  // The compiler has written all of a coroutine but its body.
  if (const auto *Coroutine = dyn_cast<CoroutineBodyStmt>(Statement))
    Statement = Coroutine->getBody();
  SourceRange Written = Statement->getSourceRange();
  bool IsComplete = true;
  if (lacksSemicolon(*Statement)) {
    std::optional<Token> Following = Lexer::findNextToken(
        Sources.getExpansionRange(Written.getEnd()).getEnd(), Sources,
        Context.getLangOpts());
    IsComplete = Following && Following->is(tok::semi) && extentOf(Written);
    if (IsComplete)
      Written.setEnd(Following->getLocation());
  }
  NodeKind Kind = kindOf(*Statement);
  bool IsMacro = Statement->getBeginLoc().isMacroID();
  if (IsMacro && Statement->getEndLoc().isMacroID() &&
      Kind != NodeKind::Declaration && Kind != NodeKind::ExpressionStatement &&
      Kind != NodeKind::For && Kind != NodeKind::Label)
    Kind = NodeKind::OtherStatement;
  Node *Added = IsComplete ? add(Kind, Written, Where) : nullptr;
  if (Node *Holder = Added ? Added : Where.Parent;
      Holder && IsMacro && isa<ReturnStmt, GotoStmt>(Statement))
    Holder->HidesJump = true;
  if (Added && Kind == NodeKind::OtherStatement)
    addChildren(*Statement, Where.under(Added, Role::None));
  else
    addParts(*Statement, Added, Where);
}

/// A clause of a statement's head is an expression or a declaration.
void TreeBuilder::addClause(const Stmt *Clause, Slot Where) {
  if (const auto *Expression = dyn_cast_or_null<Expr>(Clause))
    addExpression(Expression, Where);
  else
    addStatement(Clause, Where);
}

void TreeBuilder::addParts(const Stmt &Statement, Node *Parent, Slot Where) {
  auto SlotFor = [&](Role Part) { return Where.under(Parent, Part); };
  auto AddCondition = [&](const auto *Head, bool Constant = false) {
    if (const DeclStmt *Declared = Head->getConditionVariableDeclStmt())
      addStatement(Declared, SlotFor(Role::None).frozen());
    else
      addExpression(Head->getCond(), SlotFor(Role::Condition).frozen(Constant));
  };
  if (const auto *Expression = dyn_cast<Expr>(&Statement)) {
    addExpression(Expression, SlotFor(Role::Operand));
  } else if (const auto *Block = dyn_cast<CompoundStmt>(&Statement)) {
    for (const Stmt *Item : Block->body())
      addStatement(Item, SlotFor(Role::Item));
  } else if (const auto *Declaration = dyn_cast<DeclStmt>(&Statement)) {
    for (const Decl *Declared : Declaration->decls())
      addDeclaration(*Declared, SlotFor(Role::None));
  } else if (const auto *If = dyn_cast<IfStmt>(&Statement)) {
    addClause(If->getInit(), SlotFor(Role::None));
    AddCondition(If, If->isConstexpr());
    addStatement(If->getThen(), SlotFor(Role::Then));
    addStatement(If->getElse(), SlotFor(Role::Else));
    if (Parent)
      setToken(*Parent, If->getElseLoc());
  } else if (const auto *While = dyn_cast<WhileStmt>(&Statement)) {
    AddCondition(While);
    addStatement(While->getBody(), SlotFor(Role::Body));
  } else if (const auto *Do = dyn_cast<DoStmt>(&Statement)) {
    addStatement(Do->getBody(), SlotFor(Role::Body));
    addExpression(Do->getCond(), SlotFor(Role::Condition));
  } else if (const auto *For = dyn_cast<ForStmt>(&Statement)) {
    addClause(For->getInit(), SlotFor(Role::Start));
    AddCondition(For);
    addExpression(For->getInc(), SlotFor(Role::Advance));
    addStatement(For->getBody(), SlotFor(Role::Body));
  } else if (const auto *RangeFor = dyn_cast<CXXForRangeStmt>(&Statement)) {
    addVariable(*RangeFor->getLoopVariable(), SlotFor(Role::None));
    addExpression(RangeFor->getRangeInit(), SlotFor(Role::None));
    addStatement(RangeFor->getBody(), SlotFor(Role::Body));
  } else if (const auto *Switch = dyn_cast<SwitchStmt>(&Statement)) {
    addExpression(Switch->getCond(), SlotFor(Role::Operand));
    addStatement(Switch->getBody(), SlotFor(Role::Body));
  } else if (const auto *Label = dyn_cast<SwitchCase>(&Statement)) {
    if (const auto *Case = dyn_cast<CaseStmt>(Label))
      addExpression(Case->getLHS(), SlotFor(Role::CaseValue).frozen());
    addStatement(Label->getSubStmt(), SlotFor(Role::Item));
  } else if (const auto *Named = dyn_cast<LabelStmt>(&Statement)) {
    addStatement(Named->getSubStmt(), SlotFor(Role::Item));
  } else if (const auto *Return = dyn_cast<ReturnStmt>(&Statement)) {
    addExpression(Return->getRetValue(), SlotFor(Role::Operand));
  } else {
    addChildren(Statement, SlotFor(Role::None));
  }
}

void TreeBuilder::addChildren(const Stmt &Parent, Slot Where) {
  if (const auto *Return = dyn_cast<CoreturnStmt>(&Parent)) {
    addExpression(Return->getOperand(), Where);
    return;
  }
  for (const Stmt *Child : Parent.children())
    if (const auto *Handler = dyn_cast_or_null<CXXCatchStmt>(Child))
      addStatement(Handler->getHandlerBlock(), Where);
    else
      addClause(Child, Where);
}

} // namespace relrepair
