// The edit families: a syntax tree in, Edit values out.
#ifndef RELREPAIR_EDITS_FAMILIES_H
#define RELREPAIR_EDITS_FAMILIES_H

#include "relrepair/Edits/Edit.h"
#include "relrepair/Edits/Solution.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"
#include <deque>

namespace relrepair {

class Proposer;

/// One kind of edit, which the user can select by name.
struct Family {
  /// Called once for every node that may be edited.
  using Visitor = void(const Node &, Proposer &);

  llvm::StringRef Name;
  llvm::StringRef Summary;
  /// The visitor for each tier, or null if the family has no such edits.
  Visitor *Likely;
  Visitor *Broad = nullptr;
  /// Called once, for edits that belong to no single node.
  void (*WholeProgram)(Proposer &) = nullptr;
};

llvm::ArrayRef<Family> allFamilies();

/// Applies a comma-separated list of globs to all families: a glob adds the
/// names that it matches, and one with a leading '-' removes them.
llvm::Expected<std::vector<const Family *>>
selectFamilies(llvm::StringRef Globs);

struct EditRequest {
  llvm::ArrayRef<const Family *> Families;
  Tier Wanted = Tier::Likely;
  /// Edits are kept only if this accepts each of their replacements.
  llvm::function_ref<bool(unsigned File, Range Span)> MayChange;
  /// The outputs of failing tests, from which strings are corrected.
  llvm::ArrayRef<Mismatch> Mismatches;
  /// If given, edits are made only for the nodes that this accepts. It is asked
  /// about null for the edits that belong to no single node.
  llvm::function_ref<bool(const Node *)> Visits = nullptr;
  llvm::ArrayRef<Solution> Solutions = {};
};

/// Appends the requested edits to \p Edits. They point into \p Tree, which must
/// outlive them.
void proposeEdits(const SyntaxTree &Tree, const EditRequest &Request,
                  std::deque<Edit> &Edits);

/// As proposeEdits(), but only those that may give the undefined behaviour at
/// \p Where a meaning and do little else, the cheapest first.
void proposeMends(const SyntaxTree &Tree, const EditRequest &Request,
                  protocol::Place Where, std::deque<Edit> &Edits);

} // namespace relrepair

#endif
