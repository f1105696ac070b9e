#include "relrepair/Search/Measure.h"
#include "relrepair/Search/Selector.h"

namespace relrepair {

float countFailedHints(const SearchContext &Context, const Version &Correct,
                       uint64_t Budget) {
  return static_cast<float>(llvm::count_if(
      runOnAll(Correct.program(), Correct.Edits, Context.Space.Hints,
               Context.Tuning.HintBudgetGrowth * Budget),
      std::not_fn(&Observation::passed)));
}

} // namespace relrepair
