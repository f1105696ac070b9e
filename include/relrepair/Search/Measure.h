// Runs one program on many states, when it is not known how long that takes.
#ifndef RELREPAIR_SEARCH_MEASURE_H
#define RELREPAIR_SEARCH_MEASURE_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

/// Runs \p Loaded with \p Edits on each of \p States.
std::vector<Observation> runOnAll(LoadedProgram &Loaded,
                                  llvm::ArrayRef<EditId> Edits,
                                  llvm::ArrayRef<State> States,
                                  uint64_t Budget);

/// The original program, as measured before a search.
struct Baseline {
  Version Program;
  /// The states that count as failing only because their runs were stopped, or
  /// were guessed to hang.
  Domain Unfinished;
};

/// Raises the budget for as long as that lets sampled runs finish. The version
/// has no catalog yet. Gives nothing if the deadline came first.
std::optional<Baseline> measureOriginal(Evaluator &Runs,
                                        llvm::ArrayRef<State> States,
                                        const Policy &Tuning);

/// A catalog of the text of \p Of, whose sources see a few of its wrong
/// outputs.
std::shared_ptr<EditCatalog> catalogOf(const SearchContext &Context,
                                       const Version &Of);

/// Does \p Request, then repeats all unfinished runs with growing budgets,
/// while that ends some of them or costs less than \p Steps, and \p Limit
/// allows. Leaves the last budget in the request.
std::optional<CheckResult> checkPatiently(Evaluator &Runs, Check &Request,
                                          uint64_t Steps, const Policy &Tuning,
                                          const Deadline &Limit);

} // namespace relrepair

#endif
