// The variables, expressions and constants that an edit may use at a place.
#ifndef RELREPAIR_LIB_EDITS_SCOPE_H
#define RELREPAIR_LIB_EDITS_SCOPE_H

#include "relrepair/Frontend/SyntaxTree.h"
#include <map>

namespace relrepair::edits {

/// A point in a function: just before or just after a node.
struct Point {
  const Node *Near;
  unsigned Offset;

  static Point before(const Node &Next) { return {&Next, Next.Span.Begin}; }
  static Point after(const Node &Last) { return {&Last, Last.Span.End}; }
};

struct Operand {
  std::string Text;
  const Type *ValueType;
  /// Added to an edit's cost: nearby variables are the likeliest.
  double Cost;
  bool Assignable;
  bool IsVariable;
};

struct Constant {
  std::string Text;
  int64_t Value;
  bool IsCharacter;
  double Cost;
};

class Scope {
public:
  explicit Scope(const SyntaxTree &Tree);

  bool isVisible(const Symbol &Wanted, Point At) const;
  /// Whether every name in \p Code means the same at \p At.
  bool fits(const Node &Code, Point At) const;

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
  double distanceCost(const Node &Other, Point At) const;
  double nearestUse(const Symbol &Used, Point At) const;

  const SyntaxTree &Tree;
  std::vector<LineTable> Lines;
  std::multimap<llvm::StringRef, const Symbol *> ByName;
  std::vector<const Node *> Literals;
};

} // namespace relrepair::edits

#endif
