#include "relrepair/Search/Measure.h"
#include "relrepair/Search/Signals.h"

namespace relrepair {
namespace {

/// Sorts the sites outside the edits by whether one of \p Runs has passed them.
void recordSites(const Version &Of, llvm::ArrayRef<EditId> Edits,
                 llvm::ArrayRef<Coverage> Runs, Responses &Into) {
  Coverage Passed;
  for (const Coverage &Run : Runs)
    Passed |= Run;
  if (Passed.empty())
    return;
  llvm::ArrayRef<Replacement> Sites = Of.program().sites();
  const std::vector<Replacement> Applied = replacementsOf(Of.program().Changes);
  const Coverage Edited = Of.Catalog->sitesWithin(Edits);
  for (auto [Id, Site] : llvm::enumerate(Sites)) {
    if (!Site.Span.empty() && !Edited[Id])
      (Passed[Id] ? Into.Reached : Into.Unreached)
          .emplace(Site.File,
                   Range{offsetBefore(Applied, Site.File, Site.Span.Begin),
                         offsetBefore(Applied, Site.File, Site.Span.End)});
  }
}

/// Whether a run passes far fewer sites than the original's did. The sites
/// that are edited, or that only the original has, cannot be counted.
bool isCutShort(const Coverage &Old, const Coverage &New,
                const Coverage &Edited, const Policy &Tuning) {
  const size_t Uncounted =
      Edited.count() + Old.size() - std::min(Old.size(), New.size());
  const auto ByShare = static_cast<size_t>(Tuning.MaxSkippedShare *
                                           static_cast<double>(Old.count()));
  return !New.empty() &&
         Old.count() > New.count() + Uncounted +
                           std::max(Tuning.MaxSkippedSites, ByShare);
}

} // namespace

HintRunner::HintRunner(const SearchContext &Context, const Version &Base)
    : Context(Context), Base(Base) {
  const Policy &Tuning = Context.Tuning;
  const uint64_t Usual = Tuning.HintBudgetGrowth * budgetFor(Base, Base);
  const uint64_t Budget =
      std::clamp(Usual, Tuning.MinOriginalHintBudget, MaxBudget);
  const auto Offered = llvm::ArrayRef(Context.Space.Hints)
                           .take_front(std::max(Tuning.MaxHintBudgets / Budget,
                                                Tuning.MinHints));
  uint64_t Steps = 0;
  for (auto [Hint, Seen] :
       llvm::zip(Offered, runOnAll(Base.program(), {}, Offered, Budget))) {
    // A run that was cut short gives later programs no larger budget.
    if (Seen.Outcome == Verdict::OutOfSteps && Hint.IsOpen)
      Seen.Steps = 0;
    if (Steps + Seen.Steps > Tuning.MaxHintSteps &&
        Hints.size() >= Tuning.MinHints)
      continue;
    Steps += Seen.Steps;
    Hints.push_back(Hint);
    Original.OnHints.push_back(Seen);
  }
  if (std::optional<Responses> Covered = run(Base, {}))
    Original = std::move(*Covered);
  // These steps set the budgets of later runs, which must not grow again.
  for (Observation &Seen : Original.OnHints)
    if (Seen.Outcome == Verdict::OutOfSteps)
      Seen.Steps /= Tuning.HintBudgetGrowth;
}

bool HintRunner::mayReach(const Version &Of, llvm::ArrayRef<EditId> Edits,
                          StateId State) const {
  const auto Known = OriginalCoverage.find(State);
  if (Of.Catalog != Base.Catalog || Known == OriginalCoverage.end())
    return true;
  return llvm::any_of(Edits, [&](EditId Id) {
    llvm::ArrayRef<SiteId> Sites = Of.Catalog->sitesOf(Id);
    return Sites.empty() || llvm::any_of(Sites, [&](SiteId Site) {
             return Known->second.test(Site);
           });
  });
}

/// Runs the states that the original passes. Where runs are slow, one that
/// reaches no edit is known to go as the original's.
Responses HintRunner::runOnPassed(const Version &Of,
                                  llvm::ArrayRef<EditId> Edits,
                                  std::vector<Coverage> &Covered) const {
  const bool IsOriginal = Original.OnStates.empty();
  std::vector<Probe> Probes;
  std::vector<size_t> Positions;
  std::vector<Coverage> Unchanged;
  for (auto [Position, Id] :
       llvm::enumerate(llvm::to_vector(Base.Competent.set_bits())))
    if (mayReach(Of, Edits, Id)) {
      Probes.push_back({Edits, Id, budgetFor(Base, Of)});
      Positions.push_back(Position);
    } else {
      Unchanged.push_back(OriginalCoverage[Id]);
    }
  Responses Seen{Original.OnStates};
  Seen.OnStates.resize(Base.Competent.count());
  const std::vector<Observation> Fresh =
      Of.program().run(Context.Space.States, Probes, {.Covered = &Covered});
  const bool IsComparable =
      Of.Catalog == Base.Catalog && !OriginalCoverage.empty();
  const Coverage Edited =
      OriginalCoverage.empty() ? Coverage() : Of.Catalog->sitesWithin(Edits);
  for (auto [Asked, Position, Run, Sites] :
       llvm::zip(Probes, Positions, Fresh, Covered)) {
    Coverage Old = OriginalCoverage.lookup(Asked.State);
    Seen.CutsTestShort |= isCutShort(Old, Sites, Edited, Context.Tuning);
    const bool PassesOtherSites =
        IsComparable && !Sites.empty() && (Old ^= Sites).test(Edited);
    if (!IsOriginal &&
        (Run.Steps != Seen.OnStates[Position].Steps || PassesOtherSites))
      ++Seen.ChangedPaths;
    Seen.OnStates[Position] = Run;
    if (&Of == &Base && Context.Tuning.ReusesProfiles && !Sites.empty())
      OriginalCoverage[Asked.State] = Sites;
  }
  llvm::append_range(Covered, Unchanged);
  return Seen;
}

std::optional<Responses> HintRunner::run(const Version &Of,
                                         llvm::ArrayRef<EditId> Edits) const {
  const uint64_t Growth = Context.Tuning.HintBudgetGrowth;
  const uint64_t Budget = budgetFor(Base, Of);
  std::vector<Probe> OfHints;
  OfHints.reserve(Hints.size());
  for (StateId Id = 0; Id < Hints.size(); ++Id)
    OfHints.push_back(
        {Edits, Id,
         std::min(Growth * std::max(Budget, Original.OnHints[Id].Steps),
                  MaxBudget)});
  std::vector<Coverage> ByStates;
  std::vector<Coverage> ByHints;
  std::vector<Coverage> ByGains;
  // Without hints, only the gained states may show that code is still alive.
  if (Hints.empty()) {
    std::vector<Probe> OfGains;
    for (StateId Id : Of.Competent.set_bits())
      if (!Base.Competent[Id])
        OfGains.push_back({Edits, Id, Budget});
    Of.program().run(Context.Space.States, OfGains, {.Covered = &ByGains});
  }
  Responses Seen = runOnPassed(Of, Edits, ByStates);
  Seen.OnHints = Of.program().run(Hints, OfHints, {.Covered = &ByHints});
  for (const Observation &Run :
       llvm::concat<Observation>(Seen.OnStates, Seen.OnHints))
    if (Run.Outcome >= Verdict::Invalid)
      return std::nullopt;
  llvm::append_range(ByStates, llvm::concat<Coverage>(ByHints, ByGains));
  recordSites(Of, Edits, ByStates, Seen);
  for (const Replacement &Part : replacementsOf(Of.Changes))
    if (Hints.empty())
      Seen.EditedPlaces.emplace(Part.File, Part.Span.Begin);
  return Seen;
}

uint64_t HintRunner::answerOf(const Responses &Seen, size_t Index) const {
  const Observation &Run = Seen.OnHints[Index];
  // Several outputs may be right, and no digest is even.
  constexpr uint64_t RightAnswer = 2;
  return !Hints[Index].IsOpen && Run.passed() ? RightAnswer : Run.OutputDigest;
}

uint64_t HintRunner::behaviourOf(const Responses &Seen) const {
  llvm::hash_code Sum(0);
  for (size_t Index = 0; Index < Hints.size(); ++Index)
    Sum = llvm::hash_combine(Sum, answerOf(Seen, Index));
  if (!Hints.empty())
    return Sum;
  for (const Observation &Run : Seen.OnStates)
    Sum = llvm::hash_combine(Sum, Run.Steps);
  // Patches in different places can hardly agree on all that no test checks.
  for (auto Place : Seen.EditedPlaces)
    Sum = llvm::hash_combine(Sum, Place);
  return Sum;
}

} // namespace relrepair
