// constant: another value for a literal.
#include "../Syntax.h"
#include "../Values.h"
#include "../Visitors.h"

namespace relrepair::edits {

void constant(const Node &At, Proposer &Out) {
  if (!isLiteral(At) || !At.Parent || At.Part == Role::Extent ||
      At.Part == Role::Width || definesConstant(At))
    return;
  // No oracle looks at the exit status.
  if (At.Parent->is(NodeKind::Return) && At.Function->Token == "main")
    return;
  proposeValues(
      At, FeatureVector().with(Feature::InGlobalInitializer, !At.Function),
      Out);
}

} // namespace relrepair::edits
