#include "relrepair/Correctness/Hasse.h"
#include "llvm/ADT/STLExtras.h"

namespace relrepair {

HasseDiagram hasseDiagram(llvm::ArrayRef<Domain> Programs) {
  HasseDiagram Diagram;
  std::vector<Domain> Distinct;
  for (auto [Index, Program] : llvm::enumerate(Programs)) {
    size_t Node = llvm::find(Distinct, Program) - Distinct.begin();
    if (Node == Distinct.size()) {
      Distinct.push_back(Program);
      Diagram.Nodes.emplace_back();
    }
    Diagram.Nodes[Node].push_back(Index);
  }
  for (unsigned Lower = 0; Lower < Distinct.size(); ++Lower)
    for (unsigned Upper = 0; Upper < Distinct.size(); ++Upper) {
      auto LiesBetween = [&](const Domain &Middle) {
        return isStrictlyMoreCorrect(Middle, Distinct[Lower]) &&
               isStrictlyMoreCorrect(Distinct[Upper], Middle);
      };
      if (isStrictlyMoreCorrect(Distinct[Upper], Distinct[Lower]) &&
          llvm::none_of(Distinct, LiesBetween))
        Diagram.Edges.emplace_back(Lower, Upper);
    }
  return Diagram;
}

} // namespace relrepair
