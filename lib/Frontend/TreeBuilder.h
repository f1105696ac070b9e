// Copies one translation unit's AST into a SyntaxTree.
#ifndef RELREPAIR_LIB_FRONTEND_TREEBUILDER_H
#define RELREPAIR_LIB_FRONTEND_TREEBUILDER_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "clang/AST/ASTContext.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SmallBitVector.h"
#include <set>

namespace relrepair {

class TreeBuilder {
public:
  /// Leaves out the files that earlier units have put into \p Tree, unless
  /// they are \p Revisited.
  TreeBuilder(clang::ASTContext &Context, SyntaxTree &Tree,
              llvm::ArrayRef<unsigned> Revisited);
  void addDeclarations(const clang::DeclContext &Scope);

private:
  /// Where the next node goes.
  struct Slot {
    Node *Parent = nullptr;
    Role Part = Role::None;
    bool Frozen = false;
    unsigned Depth = 0;

    Slot under(Node *NewParent, Role NewPart) const;
    Slot frozen(bool Freeze = true) const {
      return {Parent, Part, Frozen || Freeze, Depth};
    }
  };
  struct Extent {
    unsigned File;
    Range Span;
  };

  // Types.cpp
  const Type *typeOf(clang::QualType Written);
  /// An `auto` variable of a template has the type that its instances deduce.
  const Type *typeOf(const clang::ValueDecl &Declared);
  const Type *typeOf(const clang::Expr &Written);
  void addMembers(const clang::RecordDecl &Record, Type &Into);

  // Symbols.cpp
  Signature signatureOf(const clang::FunctionDecl &Function);
  /// The place just before \p Location, if it is in the program's own text.
  std::optional<Replacement> placeAt(clang::SourceLocation Location);
  Symbol *symbolOf(const clang::ValueDecl &Declared);
  std::optional<Extent> extentOf(clang::SourceRange Written);
  /// Adds a node. Gives null if \p Written is not a range of one file's text.
  Node *add(NodeKind Kind, clang::SourceRange Written, Slot Where);
  bool isTooDeep(Slot Where);
  void setToken(Node &Owner, clang::SourceLocation Token);

  // Declarations.cpp
  void addDeclaration(const clang::Decl &Declared, Slot Where);
  void findOverloads(const clang::Decl &Declared);
  void findOverloads(const clang::Stmt *Code);
  void addFunction(const clang::FunctionDecl &Function, Slot Where);
  void addDeclaredPlaces(const clang::FunctionDecl &Function, Signature &Into);
  void addVariable(const clang::ValueDecl &Variable, Slot Where);
  void addDeclarator(const clang::ValueDecl &Variable, Slot Where);

  // Statements.cpp
  void addStatement(const clang::Stmt *Statement, Slot Where);
  void addParts(const clang::Stmt &Statement, Node *Parent, Slot Where);
  void addClause(const clang::Stmt *Clause, Slot Where);

  // Expressions.cpp
  void addExpression(const clang::Expr *Expression, Slot Where);
  /// Gives false, and does nothing, if \p Expression is not an operator.
  bool addOperator(const clang::Expr &Expression, Node &Result, Slot Where);
  void addOperands(const clang::Expr &Expression, Node &Result, Slot Where);
  /// As addOperator(), for constructors, `new`, `throw` and `sizeof`.
  bool addKeywordExpression(const clang::Expr &Expression, Node &Result,
                            Slot Where);
  void addArguments(const clang::FunctionDecl *Callee,
                    llvm::ArrayRef<const clang::Expr *> Arguments, Slot Where);
  void addHiddenNames(const clang::Stmt &Code, Node &Into);
  void addChildren(const clang::Stmt &Parent, Slot Where);
  void recordUse(Node &Result, const clang::ValueDecl &Declared);

  clang::ASTContext &Context;
  const clang::SourceManager &Sources;
  SyntaxTree &Tree;
  /// The files that earlier units have added.
  llvm::SmallBitVector TakenFiles;
  /// The file and the span of each earlier node in the revisited files.
  std::set<std::pair<unsigned, Range>> TakenSpans;
  llvm::DenseMap<clang::FileID, int> FileIndices;
  llvm::DenseMap<const clang::Type *, const Type *> Types;
  llvm::DenseMap<const clang::Decl *, Symbol *> Symbols;
  llvm::DenseMap<const clang::DeclContext *, unsigned> Families;
  /// The operators of templates that call a function in some instantiation.
  llvm::DenseSet<clang::SourceLocation> OverloadedInInstances;
  /// The last declaration that is not a statement. It is extended when the next
  /// variable belongs to it too, as in `int a, b;`.
  Node *OpenDeclaration = nullptr;
};

} // namespace relrepair

#endif
