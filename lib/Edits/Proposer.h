// The interface through which a family proposes its edits.
#ifndef RELREPAIR_LIB_EDITS_PROPOSER_H
#define RELREPAIR_LIB_EDITS_PROPOSER_H

#include "Ingredients.h"
#include "Limits.h"
#include "Style.h"
#include "Surroundings.h"
#include "relrepair/Edits/Families.h"
#include "relrepair/Frontend/SyntaxTree.h"

namespace relrepair {

/// Collects the edits of one request, and tells the families about the program
/// and the style in which it is written.
class Proposer {
public:
  Proposer(const SyntaxTree &Tree, const EditRequest &Request,
           std::deque<Edit> &Edits);

  void beginFamily(llvm::StringRef Name) { Kind = Name; }

  const SyntaxTree &tree() const { return Tree; }
  const edits::Scope &scope() const { return InScope; }
  const edits::Ingredients &ingredients();
  llvm::ArrayRef<Mismatch> mismatches() const { return Request.Mismatches; }
  llvm::ArrayRef<Solution> solutions() const { return Request.Solutions; }

  /// Adds an edit, and returns it for the family to fill in further. Spaces
  /// are added where two tokens would merge into one. An edit that changes
  /// nothing, or that falls where the user allows none, is dropped; the result
  /// is then a dummy that is safe to write to.
  Edit &propose(const Node *Scope, llvm::ArrayRef<Replacement> Replacements,
                const FeatureVector &Features);
  /// Proposes \p Text in place of \p Span, which lies in \p Scope.
  Edit &replace(const Node &Scope, Range Span, const llvm::Twine &Text,
                const FeatureVector &Features);
  Edit &replace(const Node &Whole, const llvm::Twine &Text,
                const FeatureVector &Features);
  /// Replaces the operator or name of \p Owner, and sets the edit's Mistake so
  /// that the same replacement elsewhere counts as a repeated slip.
  Edit &retype(const Node &Owner, llvm::StringRef Token,
               const FeatureVector &Features);
  /// Adds an edit with no text, that forces the condition in a hole.
  Edit &probe(const Node &Scope, Decision Forced);
  /// A value for Edit::Hole that no edit has yet.
  unsigned newHole() { return ++Holes; }

  // Text in the file's own style.
  std::string binary(llvm::StringRef Left, llvm::StringRef Operator,
                     llvm::StringRef Right) const;
  std::string ifHead(llvm::StringRef Condition) const;
  /// \p Value as a literal for a variable of type \p For.
  std::string number(int64_t Value, const Type &For) const;
  /// A test that holds if \p Pointer is null, or if it is not.
  std::string nullTest(llvm::StringRef Pointer, bool IsNull) const;
  const edits::Style &style() const { return Written; }
  llvm::StringRef newline() const { return Written.Newline; }

private:
  bool isInString(const Replacement &Part) const;

  const SyntaxTree &Tree;
  const EditRequest &Request;
  std::deque<Edit> &Edits;
  edits::Scope InScope;
  edits::Surroundings Around;
  edits::Style Written;
  std::optional<edits::Ingredients> Donors;
  llvm::StringRef Kind;
  /// From the file and the end of each string literal to its start.
  std::map<std::pair<unsigned, unsigned>, unsigned> Strings;
  Edit Dropped;
  unsigned Holes = 0;
};

namespace edits {

/// The Edit::Mistake of all edits that turn \p Before into \p After.
uint64_t mistake(llvm::StringRef Before, llvm::StringRef After);

/// Stand-in code for the whole of \p At.
StandIns standIn(const Node &At, const llvm::Twine &Text);

/// Stand-in text for the edit's argument number \p Index.
std::string argument(unsigned Index);

/// Stand-in text that evaluates only the expression, or runs only the
/// statement, that argument \p Index selects.
std::string pickExpression(llvm::ArrayRef<std::string> Options, unsigned Index);
std::string pickStatement(llvm::ArrayRef<std::string> Options, unsigned Index);

} // namespace edits
} // namespace relrepair

#endif
