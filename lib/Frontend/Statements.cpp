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
  SourceRange Written = Statement->getSourceRange();
  bool Whole = true;
  if (lacksSemicolon(*Statement)) {
    std::optional<Token> Next = Lexer::findNextToken(
        Sources.getExpansionRange(Written.getEnd()).getEnd(), Sources,
        Context.getLangOpts());
    Whole = Next && Next->is(tok::semi) && extentOf(Written);
    if (Whole)
      Written.setEnd(Next->getLocation());
  }
  NodeKind Kind = kindOf(*Statement);
  bool IsMacro = Statement->getBeginLoc().isMacroID();
  if (IsMacro && Statement->getEndLoc().isMacroID() &&
      Kind != NodeKind::Declaration && Kind != NodeKind::ExpressionStatement &&
      Kind != NodeKind::For && Kind != NodeKind::Label)
    Kind = NodeKind::OtherStatement;
  Node *Made = Whole ? add(Kind, Written, Where) : nullptr;
  if (Made && Kind == NodeKind::OtherStatement)
    addChildren(*Statement, Where.under(Made, Role::None));
  else
    addParts(*Statement, Made, Where);
}

/// A clause of a statement's head is an expression or a declaration.
void TreeBuilder::addClause(const Stmt *Clause, Slot Where) {
  if (const auto *Expression = dyn_cast_or_null<Expr>(Clause))
    addExpression(Expression, Where);
  else
    addStatement(Clause, Where);
}

void TreeBuilder::addParts(const Stmt &Statement, Node *Made, Slot Where) {
  auto As = [&](Role Part) { return Where.under(Made, Part); };
  auto AddCondition = [&](const auto *Head, bool Constant = false) {
    if (const DeclStmt *Declared = Head->getConditionVariableDeclStmt())
      addStatement(Declared, As(Role::None).frozen());
    else
      addExpression(Head->getCond(), As(Role::Condition).frozen(Constant));
  };
  if (const auto *Expression = dyn_cast<Expr>(&Statement)) {
    addExpression(Expression, As(Role::Operand));
  } else if (const auto *Block = dyn_cast<CompoundStmt>(&Statement)) {
    for (const Stmt *Item : Block->body())
      addStatement(Item, As(Role::Item));
  } else if (const auto *Declaration = dyn_cast<DeclStmt>(&Statement)) {
    for (const Decl *Declared : Declaration->decls())
      addDeclaration(*Declared, As(Role::None));
  } else if (const auto *If = dyn_cast<IfStmt>(&Statement)) {
    addClause(If->getInit(), As(Role::None));
    AddCondition(If, If->isConstexpr());
    addStatement(If->getThen(), As(Role::Then));
    addStatement(If->getElse(), As(Role::Else));
    if (Made)
      setToken(*Made, If->getElseLoc());
  } else if (const auto *While = dyn_cast<WhileStmt>(&Statement)) {
    AddCondition(While);
    addStatement(While->getBody(), As(Role::Body));
  } else if (const auto *Do = dyn_cast<DoStmt>(&Statement)) {
    addStatement(Do->getBody(), As(Role::Body));
    addExpression(Do->getCond(), As(Role::Condition));
  } else if (const auto *For = dyn_cast<ForStmt>(&Statement)) {
    addClause(For->getInit(), As(Role::Start));
    AddCondition(For);
    addExpression(For->getInc(), As(Role::Advance));
    addStatement(For->getBody(), As(Role::Body));
  } else if (const auto *Each = dyn_cast<CXXForRangeStmt>(&Statement)) {
    addVariable(*Each->getLoopVariable(), As(Role::None));
    addExpression(Each->getRangeInit(), As(Role::None));
    addStatement(Each->getBody(), As(Role::Body));
  } else if (const auto *Switch = dyn_cast<SwitchStmt>(&Statement)) {
    addExpression(Switch->getCond(), As(Role::Operand));
    addStatement(Switch->getBody(), As(Role::Body));
  } else if (const auto *Label = dyn_cast<SwitchCase>(&Statement)) {
    if (const auto *Case = dyn_cast<CaseStmt>(Label))
      addExpression(Case->getLHS(), As(Role::CaseValue).frozen());
    addStatement(Label->getSubStmt(), As(Role::Item));
  } else if (const auto *Named = dyn_cast<LabelStmt>(&Statement)) {
    addStatement(Named->getSubStmt(), As(Role::Item));
  } else if (const auto *Return = dyn_cast<ReturnStmt>(&Statement)) {
    addExpression(Return->getRetValue(), As(Role::Operand));
  } else {
    addChildren(Statement, As(Role::None));
  }
}

void TreeBuilder::addChildren(const Stmt &Parent, Slot Where) {
  for (const Stmt *Child : Parent.children())
    if (const auto *Handler = dyn_cast_or_null<CXXCatchStmt>(Child))
      addStatement(Handler->getHandlerBlock(), Where);
    else
      addClause(Child, Where);
}

} // namespace relrepair
