// The features that an edit has because of the code around it.
#ifndef RELREPAIR_LIB_EDITS_SURROUNDINGS_H
#define RELREPAIR_LIB_EDITS_SURROUNDINGS_H

#include "relrepair/Frontend/SyntaxTree.h"
#include "relrepair/Ranking/Features.h"
#include "llvm/ADT/StringMap.h"

namespace relrepair::edits {

class Surroundings {
public:
  explicit Surroundings(const SyntaxTree &Tree);

  /// The features of making \p Part, which lies in \p Scope.
  FeatureVector featuresOf(const Node &Scope, const Replacement &Part) const;

private:
  bool mendsAnomaly(const Node &Edited, const Replacement &Part) const;

  /// How often each shape of comparison is written.
  llvm::StringMap<unsigned> Comparisons;
  /// How often each operation is written, without its blanks.
  llvm::StringMap<unsigned> Operations;
};

} // namespace relrepair::edits

#endif
