// The tree builder's functions and variables.
#include "TreeBuilder.h"
#include "clang/AST/DeclFriend.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/TypeLoc.h"
#include "clang/Basic/SourceManager.h"

using namespace clang;

namespace relrepair {
namespace {

const Expr *initializerOf(const ValueDecl &Variable) {
  if (const auto *Enumerator = dyn_cast<EnumConstantDecl>(&Variable))
    return Enumerator->getInitExpr();
  if (const auto *Field = dyn_cast<FieldDecl>(&Variable))
    return Field->getInClassInitializer();
  const auto *Var = dyn_cast<VarDecl>(&Variable);
  return Var && !isa<ParmVarDecl>(Var) ? Var->getInit() : nullptr;
}

bool needsConstant(const ValueDecl &Variable, const ASTContext &Context) {
  const auto *Var = dyn_cast<VarDecl>(&Variable);
  return !Var || !Var->hasLocalStorage() ||
         Var->mightBeUsableInConstantExpressions(Context);
}

} // namespace

void TreeBuilder::addDeclarations(const DeclContext &Scope) {
  // Declarations in a reused preamble are not the user's, so none is loaded.
  for (const Decl *Declared : Scope.noload_decls())
    if (!Declared->isImplicit() &&
        !Sources.isInSystemHeader(Declared->getLocation()))
      addDeclaration(*Declared, {});
}

void TreeBuilder::findOverloads(const Stmt *Code) {
  if (!Code)
    return;
  if (const auto *Call = dyn_cast<CXXOperatorCallExpr>(Code))
    OverloadedInInstances.insert(Call->getOperatorLoc());
  for (const Stmt *Child : Code->children())
    findOverloads(Child);
}

void TreeBuilder::findOverloads(const Decl &Declared) {
  if (const auto *Template = dyn_cast<FunctionTemplateDecl>(&Declared))
    for (const FunctionDecl *Function : Template->specializations())
      findOverloads(Function->getBody());
  if (const auto *Template = dyn_cast<ClassTemplateDecl>(&Declared))
    for (const CXXRecordDecl *Class : Template->specializations())
      for (const CXXMethodDecl *Method : Class->methods())
        findOverloads(Method->getBody());
}

void TreeBuilder::addDeclaration(const Decl &Declared, Slot Where) {
  if (const auto *Template = dyn_cast<TemplateDecl>(&Declared)) {
    if (extentOf(Declared.getLocation()))
      findOverloads(Declared);
    if (const NamedDecl *Pattern = Template->getTemplatedDecl())
      addDeclaration(*Pattern, Where);
  } else if (const auto *Friend = dyn_cast<FriendDecl>(&Declared)) {
    if (const NamedDecl *Befriended = Friend->getFriendDecl())
      addDeclaration(*Befriended, Where);
  } else if (const auto *Function = dyn_cast<FunctionDecl>(&Declared)) {
    addFunction(*Function, Where);
  } else if (isa<VarDecl, FieldDecl, EnumConstantDecl>(Declared)) {
    addVariable(cast<ValueDecl>(Declared), Where);
  } else if (isa<NamespaceDecl, LinkageSpecDecl>(Declared)) {
    addDeclarations(*cast<DeclContext>(&Declared));
  } else if (const auto *Tag = dyn_cast<TagDecl>(&Declared)) {
    const auto *Record = dyn_cast<CXXRecordDecl>(Tag);
    if (Record &&
        isTemplateInstantiation(Record->getTemplateSpecializationKind()))
      return;
    for (const Decl *Member : Tag->decls())
      if (!Member->isImplicit())
        addDeclaration(*Member, Where.under(Where.Parent, Role::None));
  }
}

void TreeBuilder::addDeclaredPlaces(const FunctionDecl &Function,
                                    Signature &Into) {
  const FunctionTypeLoc Written = Function.getFunctionTypeLoc();
  std::optional<Replacement> End =
      Written ? placeAt(Written.getRParenLoc()) : std::nullopt;
  if (!End)
    return;
  Into.ListEnds.push_back({End->File, Range::at(End->Span.End + 1), ""});
  for (auto [Declared, Known] :
       llvm::zip(Function.parameters(), Into.Parameters))
    if (std::optional<Replacement> Name = placeAt(Declared->getLocation()))
      Known.NamePlaces.push_back(*Name);
}

void TreeBuilder::addFunction(const FunctionDecl &Function, Slot Where) {
  if (Function.isTemplateInstantiation())
    return;
  Node *FunctionNode =
      add(NodeKind::Function, Function.getSourceRange(), Where);
  if (!FunctionNode)
    return;
  Symbol *Declared = symbolOf(Function);
  if (!Declared->Declaration)
    Declared->Declaration = FunctionNode;
  FunctionNode->Named = Declared;
  FunctionNode->ValueType = typeOf(Function.getReturnType());
  setToken(*FunctionNode, Function.getLocation());
  addDeclaredPlaces(Function, Declared->Callable);
  if (!Function.doesThisDeclarationHaveABody() || Function.isDefaulted())
    return;
  Where = Where.frozen(Function.isConstexpr());
  for (const ParmVarDecl *Parameter : Function.parameters())
    addVariable(*Parameter, Where.under(FunctionNode, Role::None));
  if (const auto *Constructor = dyn_cast<CXXConstructorDecl>(&Function))
    for (const CXXCtorInitializer *Member : Constructor->inits())
      if (Member->isWritten()) {
        const FieldDecl *Field = Member->getAnyMember();
        bool IsCopied = Field && Field->getType()->isArithmeticType();
        addExpression(Member->getInit(),
                      Where.under(FunctionNode,
                                  IsCopied ? Role::Initializer : Role::None));
      }
  addStatement(Function.getBody(), Where.under(FunctionNode, Role::Body));
}

void TreeBuilder::addVariable(const ValueDecl &Variable, Slot Where) {
  if (Where.Parent && Where.Parent->is(NodeKind::Declaration)) {
    addDeclarator(Variable, Where);
    return;
  }
  std::optional<Extent> Found = extentOf(Variable.getSourceRange());
  if (!Found)
    return;
  if (OpenDeclaration && OpenDeclaration->File == Found->File &&
      OpenDeclaration->Span.Begin == Found->Span.Begin) {
    OpenDeclaration->Span.End = Found->Span.End;
    OpenDeclaration->Text = OpenDeclaration->Span.in(Tree.textOf(Found->File));
  } else {
    OpenDeclaration =
        add(NodeKind::Declaration, Variable.getSourceRange(), Where);
  }
  if (Node *Declaration = OpenDeclaration)
    addDeclarator(Variable, Where.under(Declaration, Role::None));
}

void TreeBuilder::addDeclarator(const ValueDecl &Variable, Slot Where) {
  Node *VariableNode =
      add(NodeKind::Variable, {Variable.getLocation(), Variable.getEndLoc()},
          Where);
  if (!VariableNode)
    return;
  Symbol *Declared = symbolOf(Variable);
  if (!Declared->Declaration)
    Declared->Declaration = VariableNode;
  VariableNode->Named = Declared;
  VariableNode->ValueType = Declared->ValueType;
  setToken(*VariableNode, Variable.getLocation());

  const auto *Declarator = dyn_cast<DeclaratorDecl>(&Variable);
  if (Declarator && Declarator->getTypeSourceInfo())
    for (auto Array = Declarator->getTypeSourceInfo()
                          ->getTypeLoc()
                          .getUnqualifiedLoc()
                          .getAs<ArrayTypeLoc>();
         Array; Array = Array.getElementLoc().getAs<ArrayTypeLoc>())
      addExpression(Array.getSizeExpr(),
                    Where.under(VariableNode, Role::Extent).frozen());

  if (const auto *Field = dyn_cast<FieldDecl>(&Variable))
    addExpression(Field->getBitWidth(),
                  Where.under(VariableNode, Role::Width).frozen());

  // Only `T x = value` has an initializer that a scalar switch can replace.
  const auto *Var = dyn_cast<VarDecl>(&Variable);
  bool IsCopied = !Var || (Var->getInitStyle() == VarDecl::CInit &&
                           !Var->getType()->isReferenceType());
  if (!Var || !Var->isCXXForRangeDecl())
    addExpression(
        initializerOf(Variable),
        Where.under(VariableNode, IsCopied ? Role::Initializer : Role::None)
            .frozen(needsConstant(Variable, Context)));
}

} // namespace relrepair
