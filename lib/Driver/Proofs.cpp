#include "Proofs.h"
#include "Tuning.h"
#include "relrepair/Edits/ConstantHoles.h"
#include "relrepair/Prove/Prover.h"
#include "spdlog/spdlog.h"

using namespace llvm;
using relrepair::protocol::Status;

namespace relrepair {
namespace {

ProofSubject subjectOf(const Patched &Version) {
  return {Version.Open.Tools.get(),
          applyPatch(Version.Open.Runs->original().Files, Version.Changes)};
}

/// A run that ends well is repeated under AddressSanitizer.
protocol::Reply replay(const Patched &Version, const State &Tried) {
  Engine &Runs = *Version.Open.Runs;
  const protocol::Reply Plain =
      Runs.explain(Version.Changes, Tried, tuning::ReplaySteps).Answer;
  if (Plain.End != Status::Finished || !Runs.caveats().SanitizerProblem.empty())
    return Plain;
  const protocol::Reply Sanitized =
      Runs.explain(Version.Changes, Tried, tuning::ReplaySteps,
                   Rigor::Sanitized)
          .Answer;
  return Sanitized.End == Status::OutOfTime ? Plain : Sanitized;
}

/// Whether the draws are a whole state, and the run fails it.
bool showsFailure(const protocol::Reply &Answer) {
  return !Answer.DrewMore &&
         is_contained({Status::CheckFailed, Status::Exited, Status::Threw,
                       Status::Crashed, Status::Undefined, Status::BadDraw},
                      Answer.End);
}

/// \p Confirm gives the run to record for a state that refutes the claim.
CheckedProof
replayAll(const ProofAttempt &Attempt, Session &Keeper,
          function_ref<std::optional<protocol::Reply>(const State &)> Confirm) {
  CheckedProof Checked{{Attempt.Obstacle}};
  for (const std::string &Draws : Attempt.CounterExamples)
    if (const State Found{"", Draws};
        std::optional<protocol::Reply> Answer = Confirm(Found)) {
      Keeper.Judge->adopt(Found, *Answer);
      Checked.CounterExamples.push_back(Found);
    }
  if (!Checked.CounterExamples.empty())
    Checked.Claim = {"the solver has found a state that refutes it"};
  else if (!Attempt.CounterExamples.empty())
    Checked.Claim = {"the solver has found a state with undefined behaviour or "
                     "a failure that no real run shows"};
  return Checked;
}

} // namespace

CheckedProof checkCorrect(const Patched &Subject, const Deadline &Limit) {
  return replayAll(proveCorrect(subjectOf(Subject), Limit), Subject.Open,
                   [&](const State &Found) {
                     const protocol::Reply Answer = replay(Subject, Found);
                     return showsFailure(Answer) ? std::optional(Answer)
                                                 : std::nullopt;
                   });
}

CheckedProof checkNoLoss(const Patched &Old, const Patched &New,
                         Session &Keeper, const Deadline &Limit) {
  return replayAll(proveNoLoss(subjectOf(Old), subjectOf(New), Limit), Keeper,
                   [&](const State &Found) {
                     const protocol::Reply Before = replay(Old, Found);
                     const protocol::Reply After = replay(New, Found);
                     const bool IsLost = Before.End == Status::Finished &&
                                         !Before.DrewMore &&
                                         (showsFailure(After) ||
                                          After.End == Status::Rejected ||
                                          After.End == Status::Diverged);
                     return IsLost ? std::optional(Before) : std::nullopt;
                   });
}

std::optional<Patch> solveConstant(const Patched &Start,
                                   ArrayRef<State> Examples,
                                   const Deadline &Limit) {
  const ProofSubject Whole = subjectOf(Start);
  const auto Tree = expectedToOptional(Whole.Tools->parse(Whole.Files));
  if (!Tree)
    return std::nullopt;
  const std::vector<Replacement> Applied = replacementsOf(Start.Changes);
  const auto Inputs =
      to_vector(map_range(Examples, std::mem_fn(&State::Input)));
  for (const OpenEdit &Hole : openEditsIn(**Tree)) {
    if (Limit.passed())
      break;
    if (!Start.Open.Editable.contains(
            Hole.File, {offsetBefore(Applied, Hole.File, Hole.Span.Begin),
                        offsetBefore(Applied, Hole.File, Hole.Span.End)}))
      continue;
    const std::optional<int64_t> Value = solveForConstant(
        {Whole.Tools, replaceIn(Whole.Files, Hole.withUnknown(ConstantHole))},
        Hole.Low, Hole.High, Inputs,
        Limit.within(tuning::ShareOfOneConstant * Limit.secondsLeft()));
    spdlog::debug("solved '{}' at offset {}: {}", Hole.Before, Hole.Span.Begin,
                  Value ? std::to_string(*Value) : "no value");
    if (Value)
      return compose(Start.Changes, Whole.Files, {Hole.with(*Value)});
  }
  return std::nullopt;
}

} // namespace relrepair
