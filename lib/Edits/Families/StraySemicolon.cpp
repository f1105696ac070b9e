// stray-semicolon: removes a ; that was taken for the body of an if or a loop.
#include "../Layout.h"
#include "../Visitors.h"

namespace relrepair::edits {

void straySemicolon(const Node &At, Proposer &Out) {
  if (!At.is(NodeKind::Empty) || !isBareBody(At))
    return;
  const Node *Owner = At.Parent;
  while (isBareBody(*Owner))
    Owner = Owner->Parent;
  const Node *IntendedBody = sibling(*Owner, 1);
  if (Owner->Span.End == At.Span.End && IntendedBody &&
      isSelfContained(*IntendedBody))
    Out.replace(*Owner->Parent, At.Span, "", Feature::StraySemicolonDropped);
}

} // namespace relrepair::edits
