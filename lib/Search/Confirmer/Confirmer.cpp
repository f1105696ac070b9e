#include "relrepair/Search/Confirmer.h"
#include "Steps.h"

namespace relrepair {

/// A check of the final program of \p Found.
Check Confirmer::request(const Confirmation &Found, Domain Among,
                         Rigor Level) const {
  return {.Changes = Found.changes(),
          .States = States,
          .Among = std::move(Among),
          .Budget = Found.Budget,
          .Level = Level,
          .Forbidden = Found.Mended};
}

/// The original may pass a state on which it was only sampled or guessed to
/// hang. So it really runs on those, and patiently where the patch, which
/// passes \p Claimed, would lose them. Gives false at the deadline.
bool Confirmer::finishOriginal(Confirmation &Found, const Domain &Claimed,
                               const Deadline &Limit) {
  const Policy &Tuning = Context.Tuning;
  Version &Base = Original.Program;
  Domain Gained = Original.Unfinished;
  Gained &= Claimed;
  if (Gained.count() > Tuning.MaxFailingRerun)
    Gained.reset();
  const Domain AtRisk = Domain(Original.Unfinished).reset(Claimed);
  for (bool IsAtRisk : {false, true}) {
    Check Request{{}, States, IsAtRisk ? AtRisk : Gained, Found.Budget};
    if (Request.Among.reset(GivenUp).none())
      continue;
    const Domain Tried = Request.Among;
    std::optional<CheckResult> Seen =
        checkPatiently(Context.Runs, Request,
                       IsAtRisk ? Tuning.StepsToRuleOutLoss : 0, Tuning, Limit);
    if (!Seen)
      return false;
    Base.Competent |= Seen->Passing;
    Base.LongestRun = std::max(Base.LongestRun, Seen->LongestRun);
    Original.Unfinished.reset(Tried) |= Seen->Unfinished;
    if (IsAtRisk && Seen->Unfinished.any()) {
      GivenUp |= Seen->Unfinished;
      GivenUpAfter = std::min(GivenUpAfter, Request.Budget);
    }
  }
  Found.Base = Base.Competent;
  Found.Budget = std::max(Found.Budget, budgetFor(Base, Base));
  Found.GivenUp = Domain(Original.Unfinished).reset(Claimed).count();
  Found.GivenUpAfter = GivenUpAfter;
  return true;
}

/// The user's own build must pass what is claimed, and whatever it passed for
/// the original, even where the tool's build of the original fails.
bool Confirmer::holdsNatively(Confirmation &Found, const Deadline &Limit) {
  const Policy &Tuning = Context.Tuning;
  Check OfOriginal{{},
                   States,
                   Domain(Found.competent()).flip(),
                   Found.Budget,
                   Rigor::Native};
  OfOriginal.Seconds =
      std::min(Limit.secondsLeft() * Tuning.OptionalShare / (Found.GivenUp + 1),
               Tuning.MaxNativeSeconds);
  if (OfOriginal.Seconds < Tuning.MinNativeSeconds) {
    OfOriginal.Among.reset(Original.Unfinished);
    OfOriginal.Seconds = Tuning.MaxNativeSeconds;
  }
  Check OfPatch = request(Found, Found.competent(), Rigor::Native);
  std::optional<CheckResult> After = Context.Runs.check(OfPatch);
  if (!After || After->Passing != OfPatch.Among)
    return false;
  Found.ConfirmedBy = After->ConfirmedBy;
  // Nothing can be lost if all is green, and an original that hangs is slow.
  if (OfPatch.Among.all() && Original.Unfinished.any() &&
      !llvm::is_contained(llvm::make_second_range(After->OtherTests), false))
    return true;

  std::optional<CheckResult> Before = Context.Runs.check(OfOriginal);
  if (!Before)
    return false;
  for (const auto &[Name, Passed] : Before->OtherTests)
    if (Passed && !After->OtherTests[Name])
      return false;
  for (const auto &[Name, Passed] : After->OtherTests) {
    if (!Passed && !Before->OtherTests.contains(Name))
      return false;
    if (!Passed && Found.FailingTest.empty())
      Found.FailingTest = Name;
  }
  if (Before->Passing.none())
    return true;
  OfPatch.Among = Before->Passing;
  After = Context.Runs.check(OfPatch);
  return After && After->Passing == OfPatch.Among;
}

void Confirmer::expect(const Patch &Changes) {
  // The slowest build starts first.
  for (Rigor Level : {Rigor::Native, Rigor::Sanitized, Rigor::Rebuilt})
    Context.Runs.expect(Changes, Level);
}

std::optional<Confirmation> Confirmer::confirmSteps(llvm::ArrayRef<Patch> Steps,
                                                    const Domain &Claimed,
                                                    uint64_t Budget,
                                                    const Deadline &Limit) {
  Confirmation Planned;
  for (const Patch &Changes : Steps)
    Planned.Steps.push_back({Changes});
  expect(Planned.changes());
  Confirmation Found{.Budget = Budget};
  if (!finishOriginal(Found, Claimed, Limit))
    return std::nullopt;
  for (auto [Index, Changes] : llvm::enumerate(Steps)) {
    bool IsLast = Index + 1 == Steps.size();
    if (!IsLast)
      Context.Runs.expect(Planned.changes(Index + 2), Rigor::Rebuilt);
    const Domain Before = Found.competent();
    // No later step must keep what the last one passes beyond its claim.
    Domain Among(States.size(), true);
    if (IsLast &&
        Claimed.size() - Claimed.count() > Context.Tuning.MaxFailingRerun)
      (Among = Claimed) |= Before;
    Found.Steps.push_back({Changes});
    std::optional<CheckResult> Rebuilt =
        Context.Runs.check(request(Found, Among, Rigor::Rebuilt));
    if (!Rebuilt || !isStrictlyMoreCorrect(Rebuilt->Passing, Before))
      return std::nullopt;
    Found.Steps.back().Competent = Rebuilt->Passing;
  }
  Check Strict = request(Found, Found.competent(), Rigor::Sanitized);
  Strict.StopsEarly = true;
  if (!isMoreCorrect(Strict.Among, Claimed))
    return std::nullopt;
  std::optional<CheckResult> Clean = Context.Runs.check(Strict);
  if (!Clean || Clean->Passing != Strict.Among)
    return std::nullopt;
  Found.Tolerated = std::move(Clean->Tolerated);
  mendUndefinedBehaviour(Found, Context.Tuning.MaxMendAttempts, Limit);
  return holdsNatively(Found, Limit) ? std::optional(Found) : std::nullopt;
}

std::optional<Confirmation> Confirmer::confirm(const Version &Goal,
                                               const Deadline &Limit,
                                               const Patch &Siblings) {
  const Version &Base = Original.Program;
  std::vector<Patch> Steps = cutIntoSteps(Context, Base, Goal, Limit);
  if (Steps.empty())
    return std::nullopt;
  llvm::append_range(Steps.back(), Siblings);
  return confirmSteps(Steps, Goal.Competent, budgetFor(Base, Goal), Limit);
}

std::optional<Confirmation> Confirmer::confirmOriginal(const Deadline &Limit) {
  const Version &Base = Original.Program;
  Confirmation Found{.Base = Base.Competent, .Budget = budgetFor(Base, Base)};
  if (!Found.Base.all())
    return Found;
  Context.Runs.expect({}, Rigor::Native);
  std::optional<CheckResult> Clean =
      Context.Runs.check(request(Found, Found.Base, Rigor::Sanitized));
  std::optional<CheckResult> Native =
      Clean ? Context.Runs.check(request(Found, Clean->Passing, Rigor::Native))
            : std::nullopt;
  if (!Native)
    return std::nullopt;
  Found.Base = Clean->Passing;
  Found.Tolerated = std::move(Clean->Tolerated);
  // A program that works for its user is left alone. If it does not, tolerated
  // undefined behaviour is the likeliest cause.
  if (Native->Passing != Found.Base) {
    Confirmation Mended = Found;
    mendUndefinedBehaviour(Mended, Context.Tuning.MaxMendAttempts, Limit);
    if (!Mended.Steps.empty() && holdsNatively(Mended, Limit))
      return Mended;
  }
  Found.Base = Native->Passing;
  Found.ConfirmedBy = Native->ConfirmedBy;
  for (const auto &[Name, Passed] : Native->OtherTests)
    if (!Passed && Found.FailingTest.empty())
      Found.FailingTest = Name;
  return Found;
}

} // namespace relrepair
