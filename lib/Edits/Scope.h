// The variables, expressions and constants that an edit may use at a place.
#ifndef RELREPAIR_LIB_EDITS_SCOPE_H
#define RELREPAIR_LIB_EDITS_SCOPE_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "relrepair/Ranking/Features.h"
#include <map>
#include <optional>

namespace relrepair::edits {

/// A point in a function: just before or just after a node.
struct Point {
  const Node *Near;
  unsigned Offset;

  static Point before(const Node &Near) { return {&Near, Near.Span.Begin}; }
  static Point after(const Node &Near) { return {&Near, Near.Span.End}; }
};

/// A variable, element, member or call that an edit may use.
struct Operand {
  std::string Text;
  const Type *ValueType;
  /// How near it is. These are added to the features of an edit that uses it.
  FeatureVector Features;
  bool Assignable;
  bool IsVariable;
};

/// An integer or a character that an edit may use.
struct Constant {
  std::string Text;
  int64_t Value;
  bool IsCharacter;
  /// These are added to the features of an edit that uses it.
  FeatureVector Features;
};

class Scope {
public:
  explicit Scope(const SyntaxTree &Tree);

  bool isVisible(const Symbol &Wanted, Point At) const;
  /// Whether every name in \p Code means the same at \p At.
  bool fits(const Node &Code, Point At) const;

  /// Whether the operands of \p Operation also take the operator \p Token.
  bool hasOperator(const Node &Operation, llvm::StringRef Token) const;

  /// The visible variables of any type, the likeliest first.
  std::vector<Operand> variables(Point At) const;
  /// Up to \p Limit numbers: variables, and the elements, members and calls
  /// that the function already uses. The likeliest first.
  std::vector<Operand> numbers(Point At, size_t Limit) const;
  /// Up to \p Limit distinct integer constants of the program that fit an int,
  /// the nearest first.
  std::vector<Constant> constants(Point At, size_t Limit) const;

private:
  bool isDeclaredAt(const Symbol &Wanted, Point At) const;
  /// The lines between the two, or nothing if they are in different functions.
  std::optional<unsigned> linesBetween(const Node &Mention, Point At) const;
  /// The features that say how near \p Used is to \p At.
  FeatureVector nearness(const Symbol &Used, Point At) const;

  const SyntaxTree &Tree;
  std::vector<LineTable> Lines;
  std::multimap<llvm::StringRef, const Symbol *> ByName;
  std::vector<const Node *> Literals;
};

} // namespace relrepair::edits

#endif
