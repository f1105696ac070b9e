// Adds steps that remove the undefined behaviour which the search tolerated.
#include "relrepair/Search/Confirmer.h"

namespace relrepair {

/// Whether the final program, with \p Added, keeps its states when \p Forbidden
/// is no longer tolerated.
bool Confirmer::passesSanitized(const Confirmation &Found, const Patch &Added,
                                llvm::ArrayRef<protocol::Place> Forbidden) {
  Check Request = request(Found, Found.competent(), Rigor::Sanitized);
  llvm::append_range(Request.Changes, Added);
  Request.Forbidden = Forbidden;
  Request.StopsEarly = true;
  std::optional<CheckResult> Seen = Context.Runs.check(Request);
  return Seen && Seen->Passing == Request.Among;
}

/// Puts \p Mends before the steps, and measures all programs again without the
/// tolerance. A step that then gains nothing joins the one after it. Gives
/// false if that is no valid path.
bool Confirmer::prependSteps(Confirmation &Found, const Patch &Mends) {
  std::vector<Patch> Parts{{}};
  for (const Change &Mend : Mends)
    Parts.push_back({Mend});
  for (const Step &Taken : std::exchange(Found.Steps, {}))
    Parts.push_back(Taken.Changes);
  Check Request = request(Found, {}, Rigor::Rebuilt);
  Patch Pending;
  for (const Patch &Part : Parts) {
    llvm::append_range(Request.Changes, Part);
    llvm::append_range(Pending, Part);
    Request.Among = Part.empty() ? Found.Base : Domain(States.size(), true);
    for (Rigor Level : {Rigor::Rebuilt, Rigor::Sanitized}) {
      Request.Level = Level;
      std::optional<CheckResult> Seen = Context.Runs.check(Request);
      if (!Seen)
        return false;
      Request.Among = Seen->Passing;
    }
    if (Part.empty())
      Found.Base = Request.Among;
    else if (Pending.size() > Context.Options.MaxMultiplicity)
      return false;
    else if (isStrictlyMoreCorrect(Request.Among, Found.competent()))
      Found.Steps.push_back({std::exchange(Pending, {}), Request.Among});
  }
  return Pending.empty() && Found.Steps.size() <= Context.Options.MaxSteps;
}

/// Leaves in Found.Tolerated only what the final program still has, and what
/// no edit was found for.
void Confirmer::mendUndefinedBehaviour(Confirmation &Found, unsigned Attempts,
                                       const Deadline &Limit) {
  if (Found.Tolerated.empty())
    return;
  const Deadline Share =
      Limit.earlierBy(Limit.secondsLeft() * (1 - Context.Tuning.OptionalShare));
  Context.Runs.setDeadline(Share);
  if (Found.Tolerated.size() > 1)
    llvm::erase_if(Found.Tolerated, [&](protocol::Place Where) {
      return passesSanitized(Found, {}, Where);
    });
  Confirmation Improved = Found;
  Patch Mends;
  llvm::erase_if(Improved.Tolerated, [&](protocol::Place Where) {
    Improved.Mended.push_back(Where);
    // One edit may have mended several places.
    if (!Mends.empty() && passesSanitized(Found, Mends, Improved.Mended))
      return true;
    std::vector<Replacement> Taken = replacementsOf(Found.changes());
    llvm::append_range(Taken, replacementsOf(Mends));
    const Edit Earlier{.Replacements = {Taken.begin(), Taken.end()}};
    for (const Edit &Mend : Original.Program.Catalog->mending(Where)) {
      if (Attempts == 0 || Mend.conflictsWith(Earlier))
        continue;
      --Attempts;
      Mends.push_back(Mend.asChange());
      if (passesSanitized(Found, Mends, Improved.Mended))
        return true;
      Mends.pop_back();
    }
    Improved.Mended.pop_back();
    return false;
  });
  if (!Mends.empty() && prependSteps(Improved, Mends) &&
      isMoreCorrect(Improved.competent(), Found.competent()))
    Found = std::move(Improved);
  Context.Runs.setDeadline(Limit);
}

} // namespace relrepair
