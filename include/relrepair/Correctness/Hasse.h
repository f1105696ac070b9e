// The Hasse diagram of programs ordered by relative correctness.
#ifndef RELREPAIR_CORRECTNESS_HASSE_H
#define RELREPAIR_CORRECTNESS_HASSE_H

#include "relrepair/Correctness/Domain.h"
#include "llvm/ADT/ArrayRef.h"
#include <utility>
#include <vector>

namespace relrepair {

struct HasseDiagram {
  /// Each node lists the programs, by index, that are equally correct.
  std::vector<std::vector<unsigned>> Nodes;
  /// (lower, upper) pairs of nodes with no node between them.
  std::vector<std::pair<unsigned, unsigned>> Edges;
};

HasseDiagram hasseDiagram(llvm::ArrayRef<Domain> Programs);

} // namespace relrepair

#endif
