// Finds the tests whose verdict says nothing about a patch.
#include "Checks.h"
#include "Tolerance.h"
#include "spdlog/spdlog.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

using namespace tuning;

struct Triage {
  Domain passing(const Executable &Built, const Domain &Among,
                 const Domain &Otherwise);
  void findFlaky(const Executable &Built, const Domain &First, Domain Among,
                 double Work);
  void findHeavyAmongHanging(const Executable &Native);
  void setAside(const Domain &Differing, const Domain &Native,
                const Domain &OneByOne, const RunnerReport *Report);
  Error run(HangGuesser &Guesser);

  Executor &Runs;
  StateSpace &Space;
  const unsigned Count = Space.States.size();
  const bool IsProject = Runs.Options.Builder;
  const RunRequest Model{
      nullptr,
      IsProject
          ? ProjectTestSteps
          : std::max(SurveySteps / (Count + SpareSurveyShares), MinBudget),
      Survey};
  Domain Flaky = Domain(Count), Heavy = Domain(Count);
  FirstObservations OfProject = FirstObservations();
};

/// Runs \p Among. The states that get no verdict are as in \p Otherwise.
Domain Triage::passing(const Executable &Built, const Domain &Among,
                       const Domain &Otherwise) {
  Domain Passing = Otherwise;
  for (auto [Id, Seen] :
       zip(to_vector(Among.set_bits()),
           Runs.run(Built, requestsFor(Space.States, Among, Model))))
    if (Seen.Outcome < Verdict::Invalid)
      Passing[Id] = Seen.passed();
  return Passing;
}

/// Adds the states of \p Among whose verdict in a repeat differs from \p First.
void Triage::findFlaky(const Executable &Built, const Domain &First,
                       Domain Among, double Work) {
  const double Enough = Runs.Work + (IsProject ? Work : RepeatWork);
  const Deadline Patience(IsProject ? ProjectRepeatSeconds : RepeatSeconds);
  for (unsigned Round = 0;
       Round < MaxRepeats && Runs.Work < Enough && !Patience.passed(); ++Round)
    Flaky |= passing(Built, Among.reset(Flaky), First) ^= First;
}

/// A test that the tool's build does not finish may only be long. The project's
/// own build tries a few at a time, for as long as some of them pass.
void Triage::findHeavyAmongHanging(const Executable &Native) {
  for (ArrayRef<std::string> Rest = Space.Hanging;
       !Rest.empty() && Space.Hanging.size() < Count;
       Rest = Rest.drop_front(std::min(HangsTriedNatively, Rest.size()))) {
    Domain Tried(Count);
    for (auto [Id, Test] : enumerate(Space.States))
      Tried[Id] = is_contained(Rest.take_front(HangsTriedNatively), Test.Input);
    for (auto [Id, Seen] :
         zip(to_vector(Tried.set_bits()),
             Runs.run(Native, requestsFor(Space.States, Tried,
                                          {nullptr, NativeHangSteps, Survey}))))
      Heavy[Id] = Seen.passed();
    if (!Heavy.anyCommon(Tried))
      return;
  }
}

void Triage::setAside(const Domain &Differing, const Domain &Native,
                      const Domain &OneByOne, const RunnerReport *Report) {
  std::vector<SetAside> &Aside = Runs.Found.SetAsideTests;
  for (auto [Id, Test] : enumerate(std::exchange(Space.States, {}))) {
    if (Flaky[Id] || Heavy[Id])
      Aside.push_back({Test, Flaky[Id] ? SetAside::Flaky : SetAside::Heavy});
    else if (Differing[Id])
      Aside.push_back({Test,
                       Native[Id] ? SetAside::PassesOnlyNatively
                                  : SetAside::FailsOnlyNatively,
                       Native[Id] == OneByOne[Id] ? "" : Report->Runner});
    else
      Space.States.push_back(Test);
  }
}

Error Triage::run(HangGuesser &Guesser) {
  const BuildKind Kind = Runs.kindFor({}, Rigor::Screened);
  const Executable Base = Runs.cached({}, Kind);
  Domain Undefined(Count);
  Domain First(Count);
  Domain EndedTests(Count);
  Guesser.run(Base, requestsFor(Space.States, Domain(Count, true), Model),
              [&](size_t Id, const RunResult &Result, const Observation &Seen) {
                Undefined[Id] = Result.Answer.SurveyedCount > 0;
                First[Id] = Seen.passed();
                if (IsProject)
                  OfProject[Space.States[Id].Input] = {
                      Seen, Result.Answer.Milliseconds};
                EndedTests[Id] = Seen.ended() && !Space.States[Id].Name.empty();
              });
  spdlog::debug("the original has run on every state");
  findFlaky(Base, First, EndedTests, SuiteRepeatWork);

  // The project's own build is by another compiler, and may differ.
  Domain OneByOne = First;
  if (IsProject) {
    if (Kind != BuildKind::Native)
      if (Error Problem = Runs.buildOriginal(BuildKind::Native))
        return Problem;
    const Executable Built = Runs.cached({}, BuildKind::Native);
    OneByOne = passing(Built, EndedTests, First);
    findFlaky(Built, OneByOne, Domain(OneByOne) ^= First, FailureRepeatWork);
    findHeavyAmongHanging(Built);
    spdlog::debug("the project's own build has run every test");
  }
  // The runner would take long on tests that hang, so then it waits for a
  // patch.
  const RunnerReport *Report =
      Space.Hanging.empty() ? runnerReport(Runs, {}) : nullptr;
  Domain Native = OneByOne;
  for (StateId Id : EndedTests.set_bits())
    if (const std::string &Name = Space.States[Id].Name;
        Report && Report->Verdicts.contains(Name))
      Native[Id] = Report->Verdicts.at(Name) == TestVerdict::Passed;
  const Domain Differing = Domain(Native) ^= First;
  findFlaky(Base, First, Domain(EndedTests).reset(First) |= Differing,
            FailureRepeatWork);
  if (Runs.Limit.passed())
    return createStringError("the time limit passed before the program had run "
                             "on every state; raise --time-limit");

  // What makes a test fail in the project's own build is not to be tolerated.
  learnTolerated(Runs, Space.States,
                 Domain(Undefined).reset(Flaky).reset(Differing), Kind,
                 Model.Budget);
  setAside(Domain(Differing).reset(Undefined), Native, OneByOne, Report);
  if (Space.States.empty())
    return createStringError(
        "no test can judge a patch: each is flaky, or has another verdict in "
        "the project's own build than in the tool's; one is '" +
        Runs.Found.SetAsideTests.front().Test.Name + "'");
  return Error::success();
}

} // namespace

Expected<FirstObservations> triageStates(Executor &Runs, HangGuesser &Guesser,
                                         StateSpace &Space) {
  Triage Tests{Runs, Space};
  if (Error Problem = Tests.run(Guesser))
    return Problem;
  return std::move(Tests.OfProject);
}

} // namespace relrepair
