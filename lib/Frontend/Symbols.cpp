// The tree builder's symbols and source ranges.
#include "TreeBuilder.h"
#include "relrepair/Frontend/ClangSession.h"
#include "clang/AST/DeclCXX.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace relrepair {
namespace {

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

bool hasField(const CXXRecordDecl *Class, DeclarationName Name) {
  if (!Class || !Class->hasDefinition())
    return false;
  return llvm::any_of(Class->lookup(Name), llvm::IsaPred<FieldDecl>) ||
         llvm::any_of(Class->bases(), [&](const CXXBaseSpecifier &Base) {
           return !Base.getType()->isDependentType() &&
                  hasField(Base.getType()->getAsCXXRecordDecl(), Name);
         });
}

} // namespace

TreeBuilder::TreeBuilder(ASTContext &Context, SyntaxTree &Tree,
                         llvm::ArrayRef<unsigned> Revisited)
    : Context(Context), Sources(Context.getSourceManager()), Tree(Tree),
      TakenFiles(Tree.Files.size()) {
  for (const Node &Earlier : Tree.Nodes)
    if (llvm::is_contained(Revisited, Earlier.File))
      TakenSpans.emplace(Earlier.File, Earlier.Span);
    else
      TakenFiles.set(Earlier.File);
  Tree.IsCxx |= Context.getLangOpts().CPlusPlus;
  Tree.OrdersOperands |= Context.getLangOpts().CPlusPlus17;
}

TreeBuilder::Slot TreeBuilder::Slot::under(Node *NewParent,
                                           Role NewPart) const {
  // Code that a macro wrote has no node, so the code inside it goes to the
  // nearest node above, with no role.
  return NewParent ? Slot{NewParent, NewPart, Frozen, Depth + 1}
                   : Slot{Parent, Role::None, Frozen, Depth};
}

Signature TreeBuilder::signatureOf(const FunctionDecl &Function) {
  Signature Found;
  for (const ParmVarDecl *Declared : Function.parameters())
    Found.Parameters.push_back(
        {typeOf(Declared->getType()), Declared->getType()->isReferenceType()});
  Found.DeclarationCount = llvm::range_size(Function.redecls());
  Found.IsOverloaded =
      Context.getLangOpts().CPlusPlus &&
      llvm::hasNItemsOrMore(
          Function.getDeclContext()->getRedeclContext()->lookup(
              Function.getDeclName()),
          2);
  if (const auto *Method = dyn_cast<CXXMethodDecl>(&Function)) {
    Found.IsConst = Method->isConst();
    Found.IsVirtual = Method->isVirtual();
    Found.HasThis = Method->isInstance();
  }
  return Found;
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
  Known->ValueType = typeOf(Declared);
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
  if (const auto *Tag = dyn_cast<TagDecl>(Declared.getDeclContext()))
    Known->Owner = typeOf(Context.getTypeDeclType(cast<TypeDecl>(Tag)));
  Known->IsPublic =
      Declared.getAccess() == AS_public || Declared.getAccess() == AS_none;
  Known->IsReference = Declared.getType()->isReferenceType();
  if (const auto *Method = dyn_cast<CXXMethodDecl>(Declared.getDeclContext()))
    Known->HidesField = Method->isInstance() && Declared.getIdentifier() &&
                        hasField(Method->getParent(), Declared.getDeclName());
  if (const auto *Function = dyn_cast<FunctionDecl>(&Declared);
      Function && !Known->FromLibrary)
    Known->Callable = signatureOf(*Function);
  return Known;
}

std::optional<Replacement> TreeBuilder::placeAt(SourceLocation Location) {
  std::optional<Extent> Found =
      Location.isFileID() ? extentOf(Location) : std::nullopt;
  if (!Found)
    return std::nullopt;
  return Replacement{Found->File, Range::at(Found->Span.Begin), ""};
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
  Node &Added = Tree.Nodes.emplace_back();
  Added.Kind = Kind;
  Added.Part = Where.Part;
  Added.Frozen =
      Where.Frozen || (Sources.isMacroArgExpansion(Written.getBegin()) &&
                       Sources.isMacroArgExpansion(Written.getEnd()));
  Added.File = Found->File;
  Added.Span = Found->Span;
  Added.IsRepeat = TakenSpans.contains({Found->File, Found->Span}) ||
                   (Where.Parent && Where.Parent->IsRepeat &&
                    !Where.Parent->Text.contains('#'));
  Added.Text = Added.Span.in(Tree.textOf(Added.File));
  Added.ValueType = Added.UsedAs = typeOf(Context.VoidTy);
  if (Node *Parent = Where.Parent) {
    Added.Parent = Parent;
    Added.Function = Parent->is(NodeKind::Function) ? Parent : Parent->Function;
    Parent->Children.push_back(&Added);
  }
  return &Added;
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
