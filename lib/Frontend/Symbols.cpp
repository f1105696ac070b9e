// The tree builder's types, symbols and source ranges.
#include "TreeBuilder.h"
#include "relrepair/Frontend/ClangSession.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace relrepair {
namespace {

TypeClass classify(const clang::Type &Canonical) {
  if (Canonical.isDependentType() || Canonical.isUndeducedType())
    return TypeClass::Dependent;
  if (Canonical.isVoidType())
    return TypeClass::Void;
  if (Canonical.isBooleanType())
    return TypeClass::Bool;
  if (Canonical.isCharType())
    return TypeClass::Char;
  if (Canonical.isEnumeralType())
    return TypeClass::Enum;
  if (Canonical.isIntegerType())
    return TypeClass::Integer;
  if (Canonical.isRealFloatingType())
    return TypeClass::Real;
  if (Canonical.isPointerType())
    return TypeClass::Pointer;
  if (Canonical.isArrayType())
    return TypeClass::Array;
  return Canonical.isRecordType() ? TypeClass::Record : TypeClass::Other;
}

SymbolKind kindOf(const ValueDecl &Declared) {
  if (isa<ParmVarDecl>(Declared))
    return SymbolKind::Parameter;
  if (isa<FunctionDecl>(Declared))
    return SymbolKind::Function;
  if (isa<EnumConstantDecl>(Declared))
    return SymbolKind::Enumerator;
  if (isa<FieldDecl>(Declared))
    return SymbolKind::Field;
  return Declared.getDeclContext()->isFunctionOrMethod() ? SymbolKind::Local
                                                         : SymbolKind::Global;
}

} // namespace

TreeBuilder::TreeBuilder(ASTContext &Context, SyntaxTree &Tree)
    : Context(Context), Sources(Context.getSourceManager()), Tree(Tree),
      TakenFiles(Tree.Files.size()) {
  for (const Node &Earlier : Tree.Nodes)
    TakenFiles.set(Earlier.File);
  Tree.IsCxx |= Context.getLangOpts().CPlusPlus;
  Tree.OrdersOperands |= Context.getLangOpts().CPlusPlus17;
}

TreeBuilder::Slot TreeBuilder::Slot::under(Node *NewParent,
                                           Role NewPart) const {
  // What a macro wrote has no node; the code inside it keeps no role.
  return NewParent ? Slot{NewParent, NewPart, Frozen, Depth + 1}
                   : Slot{Parent, Role::None, Frozen, Depth};
}

const Type *TreeBuilder::typeOf(QualType Written) {
  if (Written.isNull())
    Written = Context.DependentTy;
  const clang::Type *Canonical =
      Written.getNonReferenceType().getCanonicalType().getTypePtr();
  if (const Type *Known = Types.lookup(Canonical))
    return Known;
  Type &Made = Tree.Types.emplace_back();
  Made.Class = classify(*Canonical);
  Made.Spelling =
      QualType(Canonical, 0).getAsString(Context.getPrintingPolicy());
  if (Made.isNumber()) {
    Made.Bits = Context.getTypeSize(Canonical);
    Made.Signed = !Canonical->isUnsignedIntegerType();
  }
  if (Made.Class == TypeClass::Array && Canonical->isConstantArrayType() &&
      !Canonical->isIncompleteType() && Canonical->isConstantSizeType())
    Made.Bits = Context.getTypeSize(Canonical);
  if (Made.Class == TypeClass::Pointer)
    Made.Element = typeOf(Canonical->getPointeeType());
  if (Made.Class == TypeClass::Array)
    Made.Element = typeOf(cast<ArrayType>(Canonical)->getElementType());
  return Types[Canonical] = &Made;
}

Symbol *TreeBuilder::symbolOf(const ValueDecl &Declared) {
  Symbol *&Known = Symbols[Declared.getCanonicalDecl()];
  if (Known)
    return Known;
  Known = &Tree.Symbols.emplace_back();
  Known->Kind = kindOf(Declared);
  Known->Name = Declared.getNameAsString();
  if (Known->Kind == SymbolKind::Function)
    Known->QualifiedName = Declared.getQualifiedNameAsString();
  Known->ValueType = typeOf(Declared.getType());
  Known->FromLibrary = Declared.getLocation().isInvalid() ||
                       Declared.isImplicit() ||
                       Sources.isInSystemHeader(Declared.getLocation());
  Known->ReadOnly =
      Known->Kind == SymbolKind::Enumerator ||
      Declared.getType().getNonReferenceType().isConstant(Context);
  Known->Family =
      Families
          .try_emplace(Declared.getDeclContext()->getPrimaryContext(),
                       Tree.Symbols.size())
          .first->second;
  return Known;
}

std::optional<TreeBuilder::Extent> TreeBuilder::extentOf(SourceRange Written) {
  if (Written.isInvalid())
    return std::nullopt;
  CharSourceRange Characters = Lexer::makeFileCharRange(
      CharSourceRange::getTokenRange(Written), Sources, Context.getLangOpts());
  if (Characters.isInvalid())
    return std::nullopt;
  auto [Id, Begin] = Sources.getDecomposedLoc(Characters.getBegin());
  auto [Entry, IsNew] = FileIndices.try_emplace(Id);
  if (IsNew)
    Entry->second = fileIndexOf(Sources, Characters.getBegin(), Tree.Files);
  if (Entry->second < 0 || TakenFiles[Entry->second])
    return std::nullopt;
  return Extent{static_cast<unsigned>(Entry->second),
                {Begin, Sources.getFileOffset(Characters.getEnd())}};
}

Node *TreeBuilder::add(NodeKind Kind, SourceRange Written, Slot Where) {
  std::optional<Extent> Found = extentOf(Written);
  if (!Found || Found->Span.empty())
    return nullptr;
  if (const Node *Parent = Where.Parent) {
    // A macro may repeat its argument, and a file may be included mid-body.
    auto Repeats = [&](const Node *Earlier) {
      return Earlier->Span.overlaps(Found->Span);
    };
    bool FromMacro = Written.getBegin().isMacroID();
    if (Parent->File != Found->File || !Parent->Span.contains(Found->Span) ||
        (FromMacro && llvm::any_of(Parent->Children, Repeats)))
      return nullptr;
  }
  Node &Made = Tree.Nodes.emplace_back();
  Made.Kind = Kind;
  Made.Part = Where.Part;
  Made.Frozen =
      Where.Frozen || (Sources.isMacroArgExpansion(Written.getBegin()) &&
                       Sources.isMacroArgExpansion(Written.getEnd()));
  Made.File = Found->File;
  Made.Span = Found->Span;
  Made.Text = Made.Span.in(Tree.textOf(Made.File));
  Made.ValueType = Made.UsedAs = typeOf(Context.VoidTy);
  if (Node *Parent = Where.Parent) {
    Made.Parent = Parent;
    Made.Function = Parent->is(NodeKind::Function) ? Parent : Parent->Function;
    Parent->Children.push_back(&Made);
  }
  return &Made;
}

bool TreeBuilder::isTooDeep(Slot Where) {
  if (Where.Depth >= SyntaxTree::MaxDepth)
    Tree.TooDeep = Where.Parent;
  return Tree.TooDeep != nullptr;
}

void TreeBuilder::setToken(Node &Owner, SourceLocation Token) {
  if (Token.isInvalid() || Sources.isMacroBodyExpansion(Token))
    return;
  std::optional<Extent> Found = extentOf(Token);
  if (!Found || Found->File != Owner.File || !Owner.Span.contains(Found->Span))
    return;
  Owner.TokenSpan = Found->Span;
  Owner.Token = Found->Span.in(Tree.textOf(Owner.File));
}

} // namespace relrepair
