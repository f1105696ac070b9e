// The statements and tests of a file, for use in its other functions.
#ifndef RELREPAIR_LIB_EDITS_INGREDIENTS_H
#define RELREPAIR_LIB_EDITS_INGREDIENTS_H

#include "Scope.h"

namespace relrepair::edits {

/// Code from elsewhere in the file that is well typed at some point.
struct Ingredient {
  const Node *Donor;
  /// The donor's text, in which one variable may have another name.
  std::string Text;
  FeatureVector Features;
};

class Ingredients {
public:
  Ingredients(const SyntaxTree &Tree, const Scope &InScope);

  /// The statements that could stand between \p Before and \p After, either of
  /// which may be null, the likeliest first.
  std::vector<Ingredient> statements(Point At, const Node *Before,
                                     const Node *After) const;
  /// The conditions and clauses of other functions, the likeliest first.
  std::vector<Ingredient> tests(Point At) const;

private:
  struct Donor {
    const Node *Code;
    /// The variables of its function that it uses, and its other names.
    llvm::SmallVector<const Symbol *, 4> Locals, Others;
    llvm::SmallVector<llvm::StringRef> Names;
    bool UsesThis = false;
  };
  static Donor describe(const Node &Code);
  bool suitsFunction(const Donor &From, Point At) const;
  void port(const Donor &From, Point At, llvm::ArrayRef<Operand> Variables,
            llvm::ArrayRef<llvm::StringRef> Nearby,
            std::vector<Ingredient> &Found) const;

  const SyntaxTree &Tree;
  const Scope &InScope;
  std::vector<Donor> Statements, Tests;
};

} // namespace relrepair::edits

#endif
