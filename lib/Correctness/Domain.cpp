#include "relrepair/Correctness/Domain.h"

namespace relrepair {

Order Comparison::order() const {
  if (Lost == 0)
    return N1 > 0 ? Order::StrictlyMoreCorrect : Order::AsCorrect;
  return N1 > 0 ? Order::Incomparable : Order::LessCorrect;
}

Comparison compare(const Domain &Old, const Domain &New) {
  assert(Old.size() == New.size() && "domains over different states");
  Domain Both = Old;
  Both &= New;
  Comparison Result;
  Result.N0 = Both.count();
  Result.N1 = New.count() - Result.N0;
  Result.Lost = Old.count() - Result.N0;
  Result.N2 = Old.size() - Result.N0 - Result.N1 - Result.Lost;
  return Result;
}

bool isAbsolutelyCorrect(const Domain &Program) { return Program.all(); }

bool isMoreCorrect(const Domain &New, const Domain &Old) {
  // BitVector::test asks whether Old has a bit that New lacks.
  return !Old.test(New);
}

bool isStrictlyMoreCorrect(const Domain &New, const Domain &Old) {
  return isMoreCorrect(New, Old) && !isMoreCorrect(Old, New);
}

} // namespace relrepair
