// The edit families: a syntax tree in, Edit values out.
#ifndef RELREPAIR_EDITS_FAMILIES_H
#define RELREPAIR_EDITS_FAMILIES_H

#include "relrepair/Edits/Edit.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"
#include <deque>

namespace relrepair {

class Proposer;
struct SyntaxTree;

struct Family {
  /// Called once for every node that may be edited.
  using Visitor = void(const Node &, Proposer &);

  llvm::StringRef Name;
  llvm::StringRef Summary;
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
  llvm::ArrayRef<Mismatch> Mismatches;
  /// If given, the nodes to make edits for. Null stands for the whole program.
  llvm::function_ref<bool(const Node *)> Visits = nullptr;
};

/// Appends to \p Edits, which then point into \p Tree.
void proposeEdits(const SyntaxTree &Tree, const EditRequest &Request,
                  std::deque<Edit> &Edits);

} // namespace relrepair

#endif
