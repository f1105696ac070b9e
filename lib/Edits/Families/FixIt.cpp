// fix-it: what Clang suggests along with a warning.
#include "../Proposer.h"
#include "../Visitors.h"

namespace relrepair::edits {

void fixIts(Proposer &Out) {
  for (const CodeWarning &Warning : Out.tree().Warnings)
    for (const std::vector<Replacement> &Parts : Warning.FixIts) {
      // Parents come before their children, so the last match is the innermost.
      const Node *Scope = nullptr;
      for (const Node &At : Out.tree().Nodes)
        if (llvm::all_of(Parts, [&](const Replacement &Part) {
              return Part.File == At.File && At.Span.contains(Part.Span);
            }))
          Scope = &At;
      Out.propose(Scope, Parts, Feature::FixItApplied);
    }
}

} // namespace relrepair::edits
