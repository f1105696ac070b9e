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

/// Whether code at \p At may name the field or method \p Wanted.
bool isAccessible(const Symbol &Wanted, const Node &At);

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
  /// Up to \p Limit operands whose type \p Accepts: variables, the elements
  /// and calls that the function already uses, and the members of its records.
  /// The likeliest first.
  std::vector<Operand> operands(Point At, size_t Limit,
                                bool (*Accepts)(const Type &)) const;
  std::vector<Operand> numbers(Point At, size_t Limit) const;
  std::vector<Operand> pointers(Point At, size_t Limit) const;
  /// Up to \p Limit enumerators of \p Enumeration, as the file spells them.
  std::vector<Constant> enumerators(const Type &Enumeration, Point At,
                                    size_t Limit) const;
  /// Up to \p Limit distinct integer constants of the program that fit an int,
  /// the nearest first.
  std::vector<Constant> constants(Point At, size_t Limit) const;

private:
  void addMembers(llvm::ArrayRef<Operand> Variables, Point At,
                  std::vector<Operand> &Found) const;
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
