#include "relrepair/Frontend/Reformat.h"
#include "Findings.h"

namespace relrepair {

void reformatSteps(Session &Open, SearchResult &Found) {
  const Patch Confirmed = Found.changes();
  const Patch Formatted = reformatted(Open.Runs->original().Files, Confirmed);
  if (replacementsOf(Formatted) == replacementsOf(Confirmed))
    return;
  // Only white space has changed, but a program may print its line numbers.
  std::optional<CheckResult> Seen = Open.Runs->check(
      {Formatted, Found.States, Found.competent(), Found.Budget});
  if (!Seen || Seen->Passing != Found.competent())
    return;
  auto Source = Formatted.begin();
  for (Step &Taken : Found.Steps)
    for (Change &Part : Taken.Changes)
      Part = *Source++;
}

} // namespace relrepair
