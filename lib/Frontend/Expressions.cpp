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
  return isa<clang::StringLiteral>(Expression) ? NodeKind::String
                                               : NodeKind::OtherExpression;
}

/// Whether a macro invoked at \p Span wrote all of \p Expression.
bool isOneMacro(const Expr &Expression, Range Span,
                const SourceManager &Sources) {
  SourceLocation Begin = Expression.getBeginLoc();
  if (!Begin.isMacroID() || !Expression.getEndLoc().isMacroID())
    return false;
  // Only a macro's argument is spelled at the place where it is expanded.
  bool IsArgument =
      !Sources.isMacroBodyExpansion(Begin) &&
      Sources.getFileOffset(Sources.getSpellingLoc(Begin)) == Span.Begin;
  return !IsArgument && Sources.getFileLoc(Expression.getExprLoc()) ==
                            Sources.getFileLoc(Begin);
}

std::optional<int64_t> constantOf(const Expr &Expression,
                                  const ASTContext &Context) {
  Expr::EvalResult Evaluated;
  if (Expression.getType().isNull() || Expression.isValueDependent() ||
      !Expression.getType()->isIntegralOrEnumerationType() ||
      !Expression.EvaluateAsInt(Evaluated, Context))
    return std::nullopt;
  return Evaluated.Val.getInt().tryExtValue();
}

} // namespace

void TreeBuilder::recordUse(Node &Result, const ValueDecl &Declared) {
  Symbol *Named = symbolOf(Declared);
  Named->Uses.push_back(&Result);
  Result.Named = Named;
}

void TreeBuilder::addHiddenNames(const Stmt &Code, Node &Into) {
  if (const auto *Reference = dyn_cast<DeclRefExpr>(&Code))
    Into.HiddenNames.push_back(symbolOf(*Reference->getDecl()));
  for (const Stmt *Child : Code.children())
    if (Child)
      addHiddenNames(*Child, Into);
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
  Node *Result = InsideSameMacro ? nullptr
                                 : add(leafKindOf(Written),
                                       Written.getSourceRange(), Where);
  if (!Result) {
    if (Where.Parent && isa<DeclRefExpr, UnaryExprOrTypeTraitExpr>(Written))
      addHiddenNames(Written, *Where.Parent);
    addChildren(Written, Where.under(nullptr, Role::None).frozen());
    return;
  }
  Result->ValueType = typeOf(Written);
  Result->UsedAs = typeOf(*Expression);
  Result->IsConst =
      !Written.getType().isNull() && Written.getType().isConstQualified();
  if (isOneMacro(Written, Result->Span, Sources)) {
    Result->Kind = NodeKind::Macro;
    if (isa<DeclRefExpr>(Written))
      addHiddenNames(Written, *Result);
    addChildren(Written, Where.under(Result, Role::None).frozen());
  } else if (!addOperator(Written, *Result, Where) &&
             !addKeywordExpression(Written, *Result, Where)) {
    addOperands(Written, *Result, Where);
  }
  if (Result->Children.empty())
    Result->Value = constantOf(Written, Context);
}

bool TreeBuilder::addOperator(const Expr &Expression, Node &Result,
                              Slot Where) {
  const Expr *Left = nullptr;
  const Expr *Right = nullptr;
  SourceLocation Operator;
  bool IsSubscript = false;
  if (const auto *Binary = dyn_cast<clang::BinaryOperator>(&Expression)) {
    Left = Binary->getLHS();
    Right = Binary->getRHS();
    Operator = Binary->getOperatorLoc();
  } else if (const auto *Unary = dyn_cast<clang::UnaryOperator>(&Expression)) {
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
    Result.Overloaded = true;
  } else if (const auto *Call = dyn_cast<CXXOperatorCallExpr>(&Expression);
             Call && Call->getOperator() != OO_Call &&
             Call->getOperator() != OO_Arrow) {
    IsSubscript = Call->getOperator() == OO_Subscript;
    Left = Call->getArg(0);
    if (Call->isInfixBinaryOp() || (IsSubscript && Call->getNumArgs() == 2))
      Right = Call->getArg(1);
    Operator = Call->getOperatorLoc();
    const FunctionDecl *Callee = Call->getDirectCallee();
    Result.Overloaded = true;
    Result.FromLibrary =
        Callee && Sources.isInSystemHeader(Callee->getLocation());
    // Its symbol shows that the type has this operator.
    if (Callee && !Result.FromLibrary)
      symbolOf(*Callee);
  } else {
    return false;
  }
  addExpression(Left, Where.under(&Result, Right ? Role::Left : Role::Operand));
  addExpression(Right, Where.under(&Result, Role::Right));
  Result.Overloaded |= OverloadedInInstances.contains(Operator);
  if (!IsSubscript)
    setToken(Result, Operator);
  // Edit families rely on these kinds of node having all their operands.
  bool Complete = Right ? Result.child(Role::Left) && Result.child(Role::Right)
                        : Result.child(Role::Operand) != nullptr;
  if (Complete && IsSubscript && Right)
    Result.Kind = NodeKind::Subscript;
  else if (Complete && !Result.Token.empty())
    Result.Kind = Right ? NodeKind::Binary : NodeKind::Unary;
  return true;
}

void TreeBuilder::addArguments(const FunctionDecl *Callee,
                               ArrayRef<const Expr *> Arguments, Slot Where) {
  // A template's `T &&` takes a variable by reference, but a value as well.
  if (const FunctionTemplateDecl *Template =
          Callee ? Callee->getPrimaryTemplate() : nullptr)
    Callee = Template->getTemplatedDecl();
  for (auto [Index, Argument] : llvm::enumerate(Arguments)) {
    const size_t First = Tree.Nodes.size();
    addExpression(Argument, Where);
    if (!Callee || Index >= Callee->getNumParams() ||
        First == Tree.Nodes.size())
      continue;
    const QualType Wanted = Callee->getParamDecl(Index)->getType();
    Tree.Nodes[First].IsBound =
        Wanted->isLValueReferenceType() &&
        !Wanted.getNonReferenceType().isConstQualified();
  }
}

bool TreeBuilder::addKeywordExpression(const Expr &Expression, Node &Result,
                                       Slot Where) {
  auto SlotFor = [&](Role Part) { return Where.under(&Result, Part); };
  if (const auto *Construct = dyn_cast<CXXConstructExpr>(&Expression)) {
    Result.Kind = NodeKind::Construction;
    addArguments(Construct->getConstructor(),
                 {Construct->getArgs(), Construct->getNumArgs()},
                 SlotFor(Role::Argument));
  } else if (const auto *New = dyn_cast<CXXNewExpr>(&Expression)) {
    Result.Kind = NodeKind::New;
    addExpression(New->getArraySize().value_or(nullptr), SlotFor(Role::Count));
    addExpression(New->getInitializer(), SlotFor(Role::None));
  } else if (const auto *Throw = dyn_cast<CXXThrowExpr>(&Expression)) {
    Result.Kind = NodeKind::Throw;
    addExpression(Throw->getSubExpr(), SlotFor(Role::None));
  } else if (const auto *Size = dyn_cast<UnaryExprOrTypeTraitExpr>(&Expression);
             Size && Size->getKind() == UETT_SizeOf) {
    Result.Kind = NodeKind::Sizeof;
    Result.Measured = typeOf(Size->getTypeOfArgument());
    addHiddenNames(*Size, Result);
  } else {
    return false;
  }
  return true;
}

void TreeBuilder::addOperands(const Expr &Expression, Node &Result,
                              Slot Where) {
  auto SlotFor = [&](Role Part) { return Where.under(&Result, Part); };
  auto SetKindIfHas = [&](NodeKind Kind, Role Needed) {
    if (Result.child(Needed))
      Result.Kind = Kind;
  };
  if (const auto *Reference = dyn_cast<DeclRefExpr>(&Expression)) {
    Result.Kind = NodeKind::Name;
    setToken(Result, Reference->getLocation());
    recordUse(Result, *Reference->getDecl());
  } else if (const auto *Member = dyn_cast<MemberExpr>(&Expression)) {
    Result.Kind =
        Member->isImplicitAccess() ? NodeKind::Name : NodeKind::Member;
    setToken(Result, Member->getMemberLoc());
    recordUse(Result, *Member->getMemberDecl());
    // A smart pointer stands for the pointer that its operator gives.
    const Expr *Base = Member->getBase();
    if (const auto *Arrow =
            dyn_cast<CXXOperatorCallExpr>(Base->IgnoreImplicit());
        Arrow && Arrow->getOperator() == OO_Arrow)
      Base = Arrow->getArg(0);
    if (!Member->isImplicitAccess())
      addExpression(Base, SlotFor(Role::Operand));
  } else if (const auto *Parentheses = dyn_cast<ParenExpr>(&Expression)) {
    addExpression(Parentheses->getSubExpr(), SlotFor(Role::Operand));
    SetKindIfHas(NodeKind::Parentheses, Role::Operand);
  } else if (const auto *Choice = dyn_cast<ConditionalOperator>(&Expression)) {
    addExpression(Choice->getCond(), SlotFor(Role::Condition));
    addExpression(Choice->getTrueExpr(), SlotFor(Role::Then));
    addExpression(Choice->getFalseExpr(), SlotFor(Role::Else));
    if (Result.child(Role::Then) && Result.child(Role::Else))
      SetKindIfHas(NodeKind::Conditional, Role::Condition);
  } else if (const auto *Cast = dyn_cast<ExplicitCastExpr>(&Expression)) {
    addExpression(Cast->getSubExprAsWritten(), SlotFor(Role::Operand));
    SetKindIfHas(NodeKind::Cast, Role::Operand);
  } else if (const auto *Call = dyn_cast<CallExpr>(&Expression)) {
    if (!isa<CXXOperatorCallExpr>(Call))
      addExpression(Call->getCallee(), SlotFor(Role::Callee));
    addArguments(
        isa<CXXOperatorCallExpr>(Call) ? nullptr : Call->getDirectCallee(),
        {Call->getArgs(), Call->getNumArgs()}, SlotFor(Role::Argument));
    SetKindIfHas(NodeKind::Call, Role::Callee);
  } else if (const auto *Lambda = dyn_cast<LambdaExpr>(&Expression)) {
    Node *Function =
        add(NodeKind::Function, Lambda->getSourceRange(), SlotFor(Role::None));
    if (!Function)
      return;
    Function->ValueType = typeOf(Lambda->getCallOperator()->getReturnType());
    for (const ParmVarDecl *Parameter : Lambda->getCallOperator()->parameters())
      addVariable(*Parameter, Where.under(Function, Role::None));
    addStatement(Lambda->getBody(), Where.under(Function, Role::Body));
  } else if (const auto *Suspend =
                 dyn_cast<CoroutineSuspendExpr>(&Expression)) {
    // Its other children are calls that the compiler has written.
    const auto *Yield =
        dyn_cast<CallExpr>(Suspend->getOperand()->IgnoreImplicit());
    addExpression(isa<CoyieldExpr>(Suspend) && Yield && Yield->getNumArgs() == 1
                      ? Yield->getArg(0)
                      : Suspend->getOperand(),
                  SlotFor(Role::Operand));
  } else if (isa<InitListExpr>(Expression)) {
    addChildren(Expression, SlotFor(Role::Initializer));
  } else if (!isa<UnaryExprOrTypeTraitExpr, CXXNoexceptExpr>(Expression)) {
    // The last statement of `({ ... })` is its value, and must stay last.
    addChildren(Expression,
                SlotFor(Role::None).frozen(isa<StmtExpr>(Expression)));
  }
}

} // namespace relrepair
