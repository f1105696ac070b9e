// The part of Clang's AST that edits need, as plain values over the text.
//
// A node exists only for code that is written out in one of the program's
// files. Nothing here depends on Clang's headers or outlives a parse.
#ifndef RELREPAIR_FRONTEND_SYNTAXTREE_H
#define RELREPAIR_FRONTEND_SYNTAXTREE_H

#include "relrepair/Patch/Source.h"
#include "llvm/ADT/SmallVector.h"
#include <cstdint>
#include <deque>
#include <optional>

namespace relrepair {

struct Node;

enum class TypeClass : uint8_t {
  Void,
  Bool,
  Char,
  Integer,
  Real,
  Enum,
  Pointer,
  Array,
  Record,
  Dependent,
  Other,
};

/// Unqualified and canonical: equal types are the same object.
struct Type {
  TypeClass Class = TypeClass::Other;
  uint64_t Bits = 0; ///< Of a number, or an array of known size.
  bool Signed = false;
  const Type *Element = nullptr; ///< Of a pointer or an array.
  std::string Spelling;

  bool isIntegral() const {
    return Class == TypeClass::Bool || Class == TypeClass::Char ||
           Class == TypeClass::Integer;
  }
  bool isReal() const { return Class == TypeClass::Real; }
  bool isNumber() const { return isIntegral() || isReal(); }
  bool isAddress() const {
    return Class == TypeClass::Pointer || Class == TypeClass::Array;
  }
};

enum class SymbolKind : uint8_t {
  Local,
  Parameter,
  Global,
  Field,
  Enumerator,
  Function,
};

struct Symbol {
  SymbolKind Kind = SymbolKind::Local;
  std::string Name;
  std::string QualifiedName; ///< Of a function only.
  /// With references removed; for a function, its signature.
  const Type *ValueType = nullptr;
  bool ReadOnly = false;
  /// The record, enumeration or namespace that declares it, as an identity.
  unsigned Family = 0;
  /// Null if it is declared outside the program's files.
  const Node *Declaration = nullptr;
  std::vector<const Node *> Uses;
  /// It is declared in a system header.
  bool FromLibrary = false;
};

enum class NodeKind : uint8_t {
  Function,
  Variable, ///< One declarator, or an enumerator.
  // Statements. Their text includes the closing semicolon.
  Declaration,
  Block,
  If,
  While,
  Do,
  For,
  Switch,
  Label, ///< A case, default or named label with its statement.
  Return,
  Break,
  Continue,
  Empty,
  ExpressionStatement,
  OtherStatement,
  // Expressions.
  Binary,
  Unary,
  Conditional,
  Parentheses,
  Call,
  Subscript,
  Member,
  Cast,
  Name,
  Integer,
  Real,
  Character,
  String,
  Macro, ///< One whole macro invocation.
  OtherExpression,
};

/// What a node is to its parent.
enum class Role : uint8_t {
  None,
  Item, ///< Of a block, or the statement after a label.
  Condition,
  Then,
  Else,
  Body,
  Start, ///< The first clause of a for loop.
  Advance,
  Left,
  Right,
  Operand,
  Callee,
  Argument,
  Initializer,
  Extent,
  CaseValue,
};

struct Node {
  NodeKind Kind = NodeKind::OtherExpression;
  Role Part = Role::None;
  /// No run-time switch can stand here: a constant, or a macro's argument.
  bool Frozen = false;
  /// A Binary or Unary that calls an operator function.
  bool Overloaded = false;
  /// That operator function is in a system header.
  bool FromLibrary = false;
  unsigned File = 0;
  Range Span;
  /// The operator, the declared or member name, or an If's `else`.
  Range TokenSpan;
  llvm::StringRef Text;
  llvm::StringRef Token;
  /// Before implicit conversions; for a Function, the result. Never null.
  const Type *ValueType = nullptr;
  /// For an expression, the type after implicit conversions.
  const Type *UsedAs = nullptr;
  /// Named by a Name or Member, declared by a Variable or Function.
  const Symbol *Named = nullptr;
  /// For literals, macros and names that are integer constants.
  std::optional<int64_t> Value;
  const Node *Parent = nullptr;
  /// The innermost Function around it, lambdas included.
  const Node *Function = nullptr;
  llvm::SmallVector<const Node *, 2> Children;

  bool is(NodeKind Wanted) const { return Kind == Wanted; }
  bool isStatement() const {
    return NodeKind::Declaration <= Kind && Kind <= NodeKind::OtherStatement;
  }
  bool isExpression() const { return Kind >= NodeKind::Binary; }
  bool isLoop() const {
    return is(NodeKind::While) || is(NodeKind::Do) || is(NodeKind::For);
  }
  /// A Binary whose operator is one of \p Operators.
  bool isBinary(std::initializer_list<llvm::StringRef> Operators) const;
  bool isUnary(std::initializer_list<llvm::StringRef> Operators) const;
  bool isComparison() const;
  bool isAssignment() const;
  /// The first child with that role, or null.
  const Node *child(Role Wanted) const;
  const Node &withoutParentheses() const;
  bool isInside(const Node &Ancestor) const;
};

/// Stands in a block, or right after a label.
bool isItem(const Node &Statement);
/// The body of an if, else or loop, without braces around it.
bool isBareBody(const Node &Statement);
/// Holds no label or declaration that code outside it needs.
bool isSelfContained(const Node &Statement);

/// An object-like `#define`.
struct MacroDefinition {
  unsigned File = 0;
  llvm::StringRef Name;
  Range Body;
};

/// Nodes point into the tree and its text, so it stays where it was made.
struct SyntaxTree {
  explicit SyntaxTree(Program Files) : Files(std::move(Files)) {}
  SyntaxTree(const SyntaxTree &) = delete;
  SyntaxTree &operator=(const SyntaxTree &) = delete;

  Program Files;
  bool IsCxx = false;
  /// Parents come before their children.
  std::deque<Node> Nodes;
  std::deque<Symbol> Symbols;
  std::deque<Type> Types;
  std::vector<MacroDefinition> Macros;
  static constexpr unsigned MaxDepth = 2000;
  /// If not null, a node at that depth, whose children were left out.
  const Node *TooDeep = nullptr;

  llvm::StringRef textOf(unsigned File) const { return Files[File].Text; }
};

} // namespace relrepair

#endif
