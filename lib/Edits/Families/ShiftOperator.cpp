// shift-operator: << for >>, and back.
#include "../Proposer.h"
#include "../Syntax.h"
#include "../Visitors.h"

namespace relrepair::edits {

void shiftOperator(const Node &At, Proposer &Out) {
  if (At.isBinary({"<<", ">>"}) && hasIntegralOperands(At))
    Out.retype(At, At.Token == "<<" ? ">>" : "<<", Feature::ShiftReversed);
}

} // namespace relrepair::edits
