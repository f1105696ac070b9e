// assignment-or-equality: = typed for ==, and the reverse.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void assignmentOrEquality(const Node &At, Proposer &Out) {
  if (At.isBinary({"="}) && !At.Overloaded && isTested(At))
    Out.retype(At, "==", Feature::AssignmentConfusedWithEquality);
  if (At.isBinary({"=="}) && isDiscarded(At))
    Out.retype(At, "=", Feature::AssignmentConfusedWithEquality);
}

} // namespace relrepair::edits
