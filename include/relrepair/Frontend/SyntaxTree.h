// The part of Clang's AST that edits need, as plain values over the text.
//
// A node exists only for code that is written out in one of the program's
// files. Nothing here depends on Clang's headers or points into its AST.
#ifndef RELREPAIR_FRONTEND_SYNTAXTREE_H
#define RELREPAIR_FRONTEND_SYNTAXTREE_H

#include "relrepair/Patch/Source.h"
#include "llvm/ADT/SmallVector.h"
#include <cstdint>
#include <deque>
#include <optional>

namespace relrepair {

struct Node;
struct Type;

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

/// A field, or a const method that takes no arguments.
struct Member {
  /// As it is written after a dot: `next` or `size()`.
  std::string Text;
  const Type *ValueType;
  bool IsPublic;
  bool Assignable;
};

/// A canonical type without qualifiers. Within one translation unit, equal
/// types are the same object.
struct Type {
  TypeClass Class = TypeClass::Other;
  uint64_t Bits = 0; ///< Of a number, or an array of known size.
  bool Signed = false;
  const Type *Element = nullptr; ///< Of a pointer or an array.
  std::string Spelling;
  bool ElementIsConst = false;
  /// Of a record. A library's record lists only `empty()` and `size()`.
  std::vector<Member> Members;
  /// The direct and indirect bases of a record.
  std::vector<const Type *> Bases;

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

struct Parameter {
  const Type *ValueType;
  bool IsReference;
  /// Where its name starts, or would start, in each declaration.
  std::vector<Replacement> NamePlaces;
};

/// What is known of a function beyond its type.
struct Signature {
  std::vector<Parameter> Parameters;
  /// Just after the parameter list of each declaration in the program's files.
  std::vector<Replacement> ListEnds;
  /// The declarations in all files.
  unsigned DeclarationCount = 0;
  bool IsConst = false;
  bool IsVirtual = false;
  bool IsOverloaded = false;
  /// It is a method that is not static.
  bool HasThis = false;

  /// Whether an edit can change every declaration.
  bool isEditable() const { return ListEnds.size() == DeclarationCount; }
};

/// A declared name. Each translation unit has its own symbols.
struct Symbol {
  SymbolKind Kind = SymbolKind::Local;
  std::string Name;
  std::string QualifiedName; ///< Of a function only.
  /// With references removed; for a function, its signature.
  const Type *ValueType = nullptr;
  bool ReadOnly = false;
  /// Equal for the symbols that one record, enumeration, namespace or function
  /// declares.
  unsigned Family = 0;
  /// Null if it is declared outside the program's files.
  const Node *Declaration = nullptr;
  std::vector<const Node *> Uses;
  /// It is declared in a system header.
  bool FromLibrary = false;
  /// The record or enumeration that declares it, or null.
  const Type *Owner = nullptr;
  bool IsPublic = true;
  bool IsReference = false;
  /// It is a local or a parameter of a method whose class has such a field.
  bool HidesField = false;
  Signature Callable;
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
  Construction, ///< A constructor's arguments, with the type if it is written.
  New,
  Throw,
  Sizeof, ///< It has no children.
  Macro,  ///< One whole macro invocation.
  OtherExpression,
};

/// What a node is to its parent.
enum class Role : uint8_t {
  None,
  Item, ///< A statement in a block, or after a label.
  Condition,
  Then,
  Else,
  Body,
  Start,   ///< The first clause of a for loop.
  Advance, ///< The last clause of a for loop.
  Left,
  Right,
  Operand,
  Callee,
  Argument,
  Initializer,
  Extent, ///< The size in an array's declaration.
  CaseValue,
  Width, ///< Of a bit-field.
  Count, ///< The number of elements of an array that `new` makes.
};

struct Node {
  NodeKind Kind = NodeKind::OtherExpression;
  Role Part = Role::None;
  /// The node must be a constant or is a macro's argument, so a schema cannot
  /// replace it with a choice that is made at run time.
  bool Frozen = false;
  /// A Binary or Unary that calls an operator function.
  bool Overloaded = false;
  /// That operator function is in a system header.
  bool FromLibrary = false;
  /// The type of the expression is const.
  bool IsConst = false;
  /// It is an argument for a reference through which it may be changed.
  bool IsBound = false;
  /// A unit with other macros has a node for the same text. This one only leads
  /// to the code that that unit's #if has left out.
  bool IsRepeat = false;
  /// A macro in it, and in none of its children, writes a return or a goto.
  bool HidesJump = false;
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
  /// For a Sizeof, the type of its operand.
  const Type *Measured = nullptr;
  /// What a Name or Member refers to, or what a Variable or Function declares.
  const Symbol *Named = nullptr;
  /// The names that it uses without a node: in a macro's body, or in a sizeof.
  llvm::SmallVector<const Symbol *, 0> HiddenNames;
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

/// Whether \p Statement stands in a block, or right after a label.
bool isItem(const Node &Statement);
/// Whether \p Statement is the body of an if, else or loop, and has no braces.
bool isBareBody(const Node &Statement);
/// Whether \p Statement has no label or declaration that outside code needs.
bool isSelfContained(const Node &Statement);

/// A `#define` that has a body.
struct MacroDefinition {
  unsigned File = 0;
  llvm::StringRef Name;
  Range Body;
  /// Of a function-like macro.
  llvm::SmallVector<llvm::StringRef, 2> Parameters;
};

/// One of Clang's warnings that often mean a fault.
struct CodeWarning {
  unsigned File = 0;
  unsigned Offset = 0;
  /// With its option, as in "... [-Wparentheses]".
  std::string Message;
  /// Each is one way to mend it.
  std::vector<std::vector<Replacement>> FixIts;
};

/// Nodes point into the tree and its text, so it cannot be copied or moved.
struct SyntaxTree {
  explicit SyntaxTree(Program Files) : Files(std::move(Files)) {}
  SyntaxTree(const SyntaxTree &) = delete;
  SyntaxTree &operator=(const SyntaxTree &) = delete;

  Program Files;
  bool IsCxx = false;
  /// The language is C++17 or later, which defines the order of the operands of
  /// assignments, shifts and subscripts.
  bool OrdersOperands = false;
  /// Parents come before their children.
  std::deque<Node> Nodes;
  std::deque<Symbol> Symbols;
  std::deque<Type> Types;
  /// The object-like macros, and the function-like ones.
  std::vector<MacroDefinition> Macros, FunctionMacros;
  std::vector<CodeWarning> Warnings;
  static constexpr unsigned MaxDepth = 2000;
  /// If not null, a node at that depth, whose children were left out.
  const Node *TooDeep = nullptr;

  llvm::StringRef textOf(unsigned File) const { return Files[File].Text; }
};

} // namespace relrepair

#endif
