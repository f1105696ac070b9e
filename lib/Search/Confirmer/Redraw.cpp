// Holds a result against the states that its own programs draw.
#include "relrepair/Search/Confirmer.h"

namespace relrepair {
namespace {

bool areSameStates(llvm::ArrayRef<State> Left, llvm::ArrayRef<State> Right) {
  llvm::DenseSet<llvm::StringRef> Inputs;
  for (const State &Listed : Left)
    Inputs.insert(Listed.Input);
  return Left.size() == Right.size() &&
         llvm::all_of(Right, [&](const State &Listed) {
           return Inputs.contains(Listed.Input);
         });
}

/// The smallest of \p Fresh that a step loses, or that the final program fails
/// although it seemed correct. Gives nothing if the deadline came first.
std::optional<std::vector<State>> counterExamples(const SearchContext &Context,
                                                  const Confirmation &Found,
                                                  llvm::ArrayRef<State> Fresh) {
  Domain Refuting(Fresh.size());
  Domain Previous(Fresh.size());
  uint64_t Budget = Found.Budget;
  for (size_t Count = 0; Count <= Found.Steps.size(); ++Count) {
    Check Request{Found.changes(Count), Fresh, Domain(Fresh.size(), true),
                  Budget};
    Request.Forbidden = Found.Mended;
    std::optional<CheckResult> Seen = checkPatiently(
        Context.Runs, Request, Context.Tuning.StepsForFreshStates,
        Context.Tuning, Context.Options.ConfirmLimit);
    if (!Seen)
      return std::nullopt;
    Budget = std::max(Budget, 2 * Seen->LongestRun);
    Refuting |= Previous.reset(Seen->Passing);
    Previous = Seen->Passing;
  }
  if (Found.competent().all())
    Refuting |= Previous.flip();
  std::vector<State> Smallest;
  for (unsigned Index : Refuting.set_bits())
    if (Smallest.size() < Context.Tuning.MaxCounterExamples)
      Smallest.push_back(Fresh[Index]);
  return Smallest;
}

/// Confirms the steps of \p Found on other states.
std::optional<Confirmation> confirmOn(const SearchContext &Context,
                                      const Confirmation &Found,
                                      llvm::ArrayRef<State> States,
                                      const Version &Base) {
  const Deadline &Limit = Context.Options.ConfirmLimit;
  std::optional<Baseline> Original =
      measureOriginal(Context.Runs, States, Context.Tuning);
  if (!Original)
    return std::nullopt;
  Original->Program.Catalog = Base.Catalog;
  Confirmer Checks(Context, States, *Original);
  if (Found.Steps.empty())
    return Checks.confirmOriginal(Limit);
  Check Request{Found.changes(), States, Domain(States.size(), true),
                Found.Budget};
  std::optional<CheckResult> Final =
      checkPatiently(Context.Runs, Request, Context.Tuning.StepsForFreshStates,
                     Context.Tuning, Limit);
  if (!Final)
    return std::nullopt;
  std::vector<Patch> Steps;
  Steps.reserve(Found.Steps.size());
  for (const Step &Taken : Found.Steps)
    Steps.push_back(Taken.Changes);
  return Checks.confirmSteps(Steps, Final->Passing,
                             std::max(Found.Budget, 2 * Final->LongestRun),
                             Limit);
}

} // namespace

std::optional<std::vector<State>>
confirmOnRedrawnStates(const SearchContext &Context, SearchResult &Found,
                       const Version &Base) {
  std::vector<State> Searched = Found.States;
  for (bool IsIntact = true;; IsIntact = false) {
    std::vector<Patch> Programs;
    for (size_t Count = 1; Count <= Found.Steps.size(); ++Count)
      Programs.push_back(Found.changes(Count));
    std::optional<RedrawnStates> Drawn =
        Context.Runs.redraw(Programs, Searched, 0);
    if (!Drawn) {
      // What was confirmed stands, but it may not be the whole space.
      Found.Exhaustive = false;
      return IsIntact ? std::optional(Searched) : std::nullopt;
    }
    Searched = std::move(Drawn->Searched);
    Found.Exhaustive = Drawn->Exhaustive;
    Found.FreshStates = 0;
    if (!Drawn->Fresh.empty() && (!Found.Steps.empty() || Found.Base.all()))
      if (auto Refuting = counterExamples(Context, Found, Drawn->Fresh)) {
        Found.FreshStates = Refuting->empty() ? Drawn->Fresh.size() : 0;
        llvm::append_range(Drawn->Claimed, *Refuting);
        llvm::append_range(Searched, *Refuting);
      }
    if (!Drawn->Excluded.empty() && Found.competent().all()) {
      auto Refuting = counterExamples(Context, Found, Drawn->Excluded);
      if (!Refuting)
        return std::nullopt;
      for (const State &Lost : *Refuting)
        for (std::vector<State> *List : {&Drawn->Claimed, &Searched})
          if (!llvm::is_contained(*List, Lost))
            List->push_back(Lost);
    }
    if (areSameStates(Searched, Context.Space.States))
      Searched = Context.Space.States;
    if (IsIntact && areSameStates(Drawn->Claimed, Found.States))
      return Searched;

    // These were measured on other states.
    Found.Reached.clear();
    Found.FaultDensity = Found.Steps.empty() ? 0 : 1;
    if (auto Confirmed = confirmOn(Context, Found, Drawn->Claimed, Base)) {
      static_cast<Confirmation &>(Found) = std::move(*Confirmed);
      Found.States = std::move(Drawn->Claimed);
      return Searched;
    }
    if (Found.Steps.empty())
      return std::nullopt;
    Found.Steps.pop_back();
  }
}

} // namespace relrepair
