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
  const Node *Meant = sibling(*Owner, 1);
  if (Owner->Span.End == At.Span.End && Meant && isSelfContained(*Meant))
    Out.replace(*Owner->Parent, At.Span, "", 1);
}

} // namespace relrepair::edits
