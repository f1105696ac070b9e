// Copies one translation unit's AST into a SyntaxTree.
#ifndef RELREPAIR_LIB_FRONTEND_TREEBUILDER_H
#define RELREPAIR_LIB_FRONTEND_TREEBUILDER_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "clang/AST/ASTContext.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/SmallBitVector.h"

namespace relrepair {

class TreeBuilder {
public:
  /// Leaves out the files that earlier units have put into \p Tree.
  TreeBuilder(clang::ASTContext &Context, SyntaxTree &Tree);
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

  // Symbols.cpp
  const Type *typeOf(clang::QualType Written);
  Symbol *symbolOf(const clang::ValueDecl &Declared);
  std::optional<Extent> extentOf(clang::SourceRange Written);
  /// Null if \p Written is not a stretch of one file's text.
  Node *add(NodeKind Kind, clang::SourceRange Written, Slot Where);
  bool isTooDeep(Slot Where);
  void setToken(Node &Owner, clang::SourceLocation Token);

  // Declarations.cpp
  void addDeclaration(const clang::Decl &Declared, Slot Where);
  void addFunction(const clang::FunctionDecl &Function, Slot Where);
  void addVariable(const clang::ValueDecl &Variable, Slot Where);
  void addDeclarator(const clang::ValueDecl &Variable, Slot Where);

  // Statements.cpp
  void addStatement(const clang::Stmt *Statement, Slot Where);
  void addParts(const clang::Stmt &Statement, Node *Made, Slot Where);
  void addClause(const clang::Stmt *Clause, Slot Where);

  // Expressions.cpp
  void addExpression(const clang::Expr *Expression, Slot Where);
  bool addOperator(const clang::Expr &Expression, Node &Made, Slot Where);
  void addOperands(const clang::Expr &Expression, Node &Made, Slot Where);
  void addChildren(const clang::Stmt &Parent, Slot Where);
  void name(Node &Made, const clang::ValueDecl &Declared);

  clang::ASTContext &Context;
  const clang::SourceManager &Sources;
  SyntaxTree &Tree;
  llvm::SmallBitVector TakenFiles;
  llvm::DenseMap<clang::FileID, int> FileIndices;
  llvm::DenseMap<const clang::Type *, const Type *> Types;
  llvm::DenseMap<const clang::Decl *, Symbol *> Symbols;
  llvm::DenseMap<const clang::DeclContext *, unsigned> Families;
  /// The last declaration outside a function; `int a, b;` shares one.
  Node *OpenDeclaration = nullptr;
};

} // namespace relrepair

#endif
