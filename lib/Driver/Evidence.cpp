// Puts the evidence for and against a patch into words and figures.
#include "Findings.h"
#include "relrepair/Oracles/TestOracle.h"
#include "relrepair/Support/Text.h"

namespace relrepair {
namespace {

/// The steps that a program gets on a question, and on one held-out test when
/// the whole pool is scored.
constexpr uint64_t QuestionSteps = 1 << 22, PoolSteps = 1 << 25;

/// A hint has only an input, and a state only a name.
Test exampleOf(const State &Shown, const Session &Open) {
  if (!llvm::is_contained(Open.Runs->space().Hints, Shown))
    return {Shown.Name};
  Test Hint = testOf(Shown);
  Hint.Name.clear();
  return Hint;
}

std::optional<bool> passesAll(const PoolEntry &Listed,
                              llvm::ArrayRef<State> Tests) {
  for (StateId Id = 0; Id < Tests.size(); ++Id) {
    const Observation Seen = Listed.Catalog->program().run(
        Tests, Probe{Listed.Edits, Id, PoolSteps}, {})[0];
    if (!Seen.passed())
      return Seen.Outcome == Verdict::Unknown ? std::nullopt
                                              : std::optional(false);
  }
  return true;
}

} // namespace

void describeEvidence(Session &Open, const SearchResult &Found,
                      Result &Report) {
  for (const State &Added :
       llvm::ArrayRef(Found.States).take_back(Found.CounterExamples))
    Report.CounterExamples.push_back(exampleOf(Added, Open));
  for (const State &Failed : Found.FailedHints)
    Report.FailedInputs.push_back(exampleOf(Failed, Open));
  if (Found.Steps.empty())
    return;
  if (size_t Failing = Found.States.size() - Found.competent().count() +
                       (Found.FailingTest.empty() ? 0 : 1))
    Report.Doubts.push_back(
        {"it still fails " +
         counted(Failing, Open.SpecPath.empty() ? "test" : "state")});
  for (const auto &[Reason, Example] : Found.Doubts)
    Report.Doubts.push_back(
        {Reason,
         Example ? std::optional(exampleOf(*Example, Open)) : std::nullopt});
  if (!Found.Tolerated.empty())
    Report.Doubts.push_back({"the program still has undefined behaviour"});
  Report.RunnersUp = Found.RunnersUp;
  for (const State &Shown : Found.DiffersOn)
    Report.DiffersOn.push_back(exampleOf(Shown, Open));
  std::vector<Patch> Programs{Found.changes()};
  llvm::append_range(Programs, Found.RunnersUp);
  for (const State &Hint : Found.Questions) {
    Question Asked{exampleOf(Hint, Open)};
    bool WasCutShort = false;
    for (const Patch &Changes : Programs) {
      Explanation Seen = Open.Runs->explain(
          Changes, Hint, std::max(Found.Budget, QuestionSteps));
      WasCutShort |= Seen.Answer.End == protocol::Status::OutOfTime;
      Asked.Outputs.push_back(Seen.Output.substr(0, MaxOutputShown));
      Asked.Finishes.push_back(Seen.Answer.End == protocol::Status::Finished &&
                               Seen.Output.size() <= MaxOutputShown);
    }
    if (!WasCutShort)
      Report.Questions.push_back(std::move(Asked));
  }
}

std::vector<RankedPatch> describePool(Session &Open,
                                      const SearchResult &Found) {
  std::vector<RankedPatch> Pool;
  std::map<uint64_t, unsigned> Groups;
  Pool.reserve(Found.Ranked.size());
  for (const PoolEntry &Listed : Found.Ranked)
    Pool.push_back(
        {Listed.Changes, Listed.Features,
         Groups.try_emplace(Listed.Behaviour, Groups.size()).first->second,
         Open.HeldOut.empty() ? std::nullopt
                              : passesAll(Listed, Open.HeldOut)});
  return Pool;
}

} // namespace relrepair
