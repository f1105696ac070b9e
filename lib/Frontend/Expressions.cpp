// The tree builder's expressions.
#include "TreeBuilder.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace relrepair {
namespace {

/// Strips what the compiler added, keeping the parentheses that were written.
const Expr &asWritten(const Expr &Expression) {
  const Expr *Current = Expression.IgnoreImplicit();
  const Expr *Inner = nullptr;
  if (const auto *Construct = dyn_cast<CXXConstructExpr>(Current)) {
    if (Construct->getNumArgs() > 0)
      Inner = Construct->getArg(0);
  } else if (const auto *Call = dyn_cast<CXXMemberCallExpr>(Current)) {
    Inner = Call->getImplicitObjectArgument();
  } else if (const auto *List = dyn_cast<CXXStdInitializerListExpr>(Current)) {
    Inner = List->getSubExpr();
  } else if (const auto *Braces = dyn_cast<InitListExpr>(Current)) {
    if (Braces->getSyntacticForm())
      return *Braces->getSyntacticForm();
  }
  if (Inner && Inner->getSourceRange() == Current->getSourceRange())
    return asWritten(*Inner);
  return *Current;
}

NodeKind leafKindOf(const Expr &Expression) {
  if (isa<IntegerLiteral, CXXBoolLiteralExpr>(Expression))
    return NodeKind::Integer;
  if (isa<FloatingLiteral>(Expression))
    return NodeKind::Real;
  if (isa<CharacterLiteral>(Expression))
    return NodeKind::Character;
  return isa<StringLiteral>(Expression) ? NodeKind::String
                                        : NodeKind::OtherExpression;
}

/// Whether a macro invoked at \p Span wrote all of \p Expression.
bool isOneMacro(const Expr &Expression, Range Span,
                const SourceManager &Sources) {
  SourceLocation Begin = Expression.getBeginLoc();
  if (!Begin.isMacroID() || !Expression.getEndLoc().isMacroID())
    return false;
  // An argument is spelled where it stands; a macro's body is not.
  bool IsArgument =
      !Sources.isMacroBodyExpansion(Begin) &&
      Sources.getFileOffset(Sources.getSpellingLoc(Begin)) == Span.Begin;
  return !IsArgument && Sources.getFileLoc(Expression.getExprLoc()) ==
                            Sources.getFileLoc(Begin);
}

std::optional<int64_t> constantOf(const Expr &Expression,
                                  const ASTContext &Context) {
  Expr::EvalResult Result;
  if (Expression.isValueDependent() ||
      !Expression.getType()->isIntegralOrEnumerationType() ||
      !Expression.EvaluateAsInt(Result, Context))
    return std::nullopt;
  return Result.Val.getInt().tryExtValue();
}

} // namespace

void TreeBuilder::name(Node &Made, const ValueDecl &Declared) {
  Symbol *Named = symbolOf(Declared);
  Named->Uses.push_back(&Made);
  Made.Named = Named;
}

void TreeBuilder::addExpression(const Expr *Expression, Slot Where) {
  if (!Expression || isTooDeep(Where) ||
      isa<CXXDefaultArgExpr, CXXDefaultInitExpr>(Expression))
    return;
  const Expr &Written = asWritten(*Expression);
  const auto *Construct = dyn_cast<CXXConstructExpr>(&Written);
  if (Construct && Construct->getParenOrBraceRange().isInvalid())
    return;
  bool InsideSameMacro = Where.Parent && Where.Parent->is(NodeKind::Macro);
  if (std::optional<Extent> Found = extentOf(Written.getSourceRange()))
    InsideSameMacro = InsideSameMacro && Found->Span == Where.Parent->Span;
  Node *Made = InsideSameMacro
                   ? nullptr
                   : add(leafKindOf(Written), Written.getSourceRange(), Where);
  if (!Made) {
    addChildren(Written, Where.under(nullptr, Role::None).frozen());
    return;
  }
  Made->ValueType = typeOf(Written.getType());
  Made->UsedAs = typeOf(Expression->getType());
  if (isOneMacro(Written, Made->Span, Sources)) {
    Made->Kind = NodeKind::Macro;
    addChildren(Written, Where.under(Made, Role::None).frozen());
  } else if (!addOperator(Written, *Made, Where)) {
    addOperands(Written, *Made, Where);
  }
  if (Made->Children.empty())
    Made->Value = constantOf(Written, Context);
}

bool TreeBuilder::addOperator(const Expr &Expression, Node &Made, Slot Where) {
  const Expr *Left = nullptr;
  const Expr *Right = nullptr;
  SourceLocation Operator;
  bool IsSubscript = false;
  if (const auto *Binary = dyn_cast<BinaryOperator>(&Expression)) {
    Left = Binary->getLHS();
    Right = Binary->getRHS();
    Operator = Binary->getOperatorLoc();
  } else if (const auto *Unary = dyn_cast<UnaryOperator>(&Expression)) {
    Left = Unary->getSubExpr();
    Operator = Unary->getOperatorLoc();
  } else if (const auto *Index = dyn_cast<ArraySubscriptExpr>(&Expression)) {
    Left = Index->getLHS();
    Right = Index->getRHS();
    IsSubscript = true;
  } else if (const auto *Rewritten =
                 dyn_cast<CXXRewrittenBinaryOperator>(&Expression)) {
    Left = Rewritten->getLHS();
    Right = Rewritten->getRHS();
    Operator = Rewritten->getOperatorLoc();
    Made.Overloaded = true;
  } else if (const auto *Call = dyn_cast<CXXOperatorCallExpr>(&Expression);
             Call && Call->getOperator() != OO_Call &&
             Call->getOperator() != OO_Arrow) {
    IsSubscript = Call->getOperator() == OO_Subscript;
    Left = Call->getArg(0);
    if (Call->isInfixBinaryOp() || (IsSubscript && Call->getNumArgs() == 2))
      Right = Call->getArg(1);
    Operator = Call->getOperatorLoc();
    const FunctionDecl *Callee = Call->getDirectCallee();
    Made.Overloaded = true;
    Made.FromLibrary =
        Callee && Sources.isInSystemHeader(Callee->getLocation());
  } else {
    return false;
  }
  addExpression(Left, Where.under(&Made, Right ? Role::Left : Role::Operand));
  addExpression(Right, Where.under(&Made, Role::Right));
  if (!IsSubscript)
    setToken(Made, Operator);
  // Families may count on these kinds having all their operands.
  bool Complete = Right ? Made.child(Role::Left) && Made.child(Role::Right)
                        : Made.child(Role::Operand) != nullptr;
  if (Complete && IsSubscript && Right)
    Made.Kind = NodeKind::Subscript;
  else if (Complete && !Made.Token.empty())
    Made.Kind = Right ? NodeKind::Binary : NodeKind::Unary;
  return true;
}

void TreeBuilder::addOperands(const Expr &Expression, Node &Made, Slot Where) {
  auto As = [&](Role Part) { return Where.under(&Made, Part); };
  auto Become = [&](NodeKind Kind, Role Needed) {
    if (Made.child(Needed))
      Made.Kind = Kind;
  };
  if (const auto *Reference = dyn_cast<DeclRefExpr>(&Expression)) {
    Made.Kind = NodeKind::Name;
    setToken(Made, Reference->getLocation());
    name(Made, *Reference->getDecl());
  } else if (const auto *Member = dyn_cast<MemberExpr>(&Expression)) {
    Made.Kind = Member->isImplicitAccess() ? NodeKind::Name : NodeKind::Member;
    setToken(Made, Member->getMemberLoc());
    name(Made, *Member->getMemberDecl());
    if (!Member->isImplicitAccess())
      addExpression(Member->getBase(), As(Role::Operand));
  } else if (const auto *Parentheses = dyn_cast<ParenExpr>(&Expression)) {
    addExpression(Parentheses->getSubExpr(), As(Role::Operand));
    Become(NodeKind::Parentheses, Role::Operand);
  } else if (const auto *Choice = dyn_cast<ConditionalOperator>(&Expression)) {
    addExpression(Choice->getCond(), As(Role::Condition));
    addExpression(Choice->getTrueExpr(), As(Role::Then));
    addExpression(Choice->getFalseExpr(), As(Role::Else));
    if (Made.child(Role::Then) && Made.child(Role::Else))
      Become(NodeKind::Conditional, Role::Condition);
  } else if (const auto *Cast = dyn_cast<ExplicitCastExpr>(&Expression)) {
    addExpression(Cast->getSubExprAsWritten(), As(Role::Operand));
    Become(NodeKind::Cast, Role::Operand);
  } else if (const auto *Call = dyn_cast<CallExpr>(&Expression)) {
    if (!isa<CXXOperatorCallExpr>(Call))
      addExpression(Call->getCallee(), As(Role::Callee));
    for (const Expr *Argument : Call->arguments())
      addExpression(Argument, As(Role::Argument));
    Become(NodeKind::Call, Role::Callee);
  } else if (const auto *Lambda = dyn_cast<LambdaExpr>(&Expression)) {
    Node *Function =
        add(NodeKind::Function, Lambda->getSourceRange(), As(Role::None));
    if (!Function)
      return;
    Function->ValueType = typeOf(Lambda->getCallOperator()->getReturnType());
    for (const ParmVarDecl *Parameter : Lambda->getCallOperator()->parameters())
      addVariable(*Parameter, Where.under(Function, Role::None));
    addStatement(Lambda->getBody(), Where.under(Function, Role::Body));
  } else if (isa<InitListExpr>(Expression)) {
    addChildren(Expression, As(Role::Initializer));
  } else if (!isa<UnaryExprOrTypeTraitExpr, CXXNoexceptExpr>(Expression)) {
    // The last statement of `({ ... })` is its value, and must stay last.
    addChildren(Expression, As(Role::None).frozen(isa<StmtExpr>(Expression)));
  }
}

} // namespace relrepair
