// The ways in which a new guard can leave the code that it protects.
#ifndef RELREPAIR_LIB_EDITS_EXITS_H
#define RELREPAIR_LIB_EDITS_EXITS_H

#include "Layout.h"

namespace relrepair::edits {

struct Exit {
  /// The last one jumps or throws.
  std::vector<std::string> Statements;
  FeatureVector Features;

  /// The statement that takes this exit if \p Condition holds: as the patch
  /// has it, and for a stand-in.
  std::string guard(llvm::StringRef Condition, const Proposer &Out) const;
  std::string code(llvm::StringRef Condition) const;
};

/// Whether control never passes the end of \p Statement.
bool leaves(const Node &Statement);

/// The function's own ways out that are valid at \p Where, the nearest first,
/// and then the plain ones for its type.
std::vector<Exit> exitsAt(Gap Where, const Proposer &Out);

/// Whether \p Function calls itself.
bool isRecursive(const Node &Function);

} // namespace relrepair::edits

#endif
