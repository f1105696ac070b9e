// Finds the tests whose verdict says nothing about a patch, and sets them
// aside.
#include "relrepair/Engine/Engine.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// Shared by all states, when the original's undefined behaviour is surveyed.
constexpr uint64_t SurveySteps = 1 << 26;
constexpr uint64_t SuiteSteps = 1 << 18;
/// The work that may go into repeating runs, once for all states and once for
/// those that fail.
constexpr double RepeatWork = 0.004;
constexpr double SuiteRepeatWork = 2;
constexpr double RepeatSeconds = 0.25;
constexpr unsigned MaxRepeats = 20;

bool ended(const Observation &Seen) {
  return Seen.Is <= Verdict::Fail && !Seen.RanAway;
}

} // namespace

/// The states whose verdict in \p Workers differs from \p First in some repeat.
Domain Engine::findVarying(const std::shared_ptr<WorkerPool> &Workers,
                           ArrayRef<Observation> First, Domain Among,
                           uint64_t Budget) {
  Domain Varying(Among.size());
  const double Enough = Work + (Options.Builder ? SuiteRepeatWork : RepeatWork);
  // Work does not count the time that a program sleeps.
  const Deadline Patience(Options.Builder ? 2 * SuiteRepeatWork
                                          : RepeatSeconds);
  for (unsigned Round = 0;
       Round < MaxRepeats && Work < Enough && !Patience.passed(); ++Round) {
    auto Ids = to_vector(Among.reset(Varying).set_bits());
    std::vector<Request> Requests;
    for (StateId Id : Ids)
      Requests.push_back({&state(Id), Budget, {}, Survey});
    for (auto [Id, Seen] : zip(Ids, execute(Workers, {}, Requests)))
      if (Seen.Is < Verdict::Invalid && Seen.passed() != First[Id].passed())
        Varying.set(Id);
  }
  return Varying;
}

/// Which of \p Among the project's own build passes. The tool's build is by
/// another compiler, and may differ.
Expected<std::vector<Observation>> Engine::runNatively(const Domain &Among) {
  Expected<std::shared_ptr<WorkerPool>> Own =
      build(Original, BuildKind::Native);
  if (!Own)
    return Own.takeError();
  keep(Original, BuildKind::Native, *Own);
  auto Ids = to_vector(Among.set_bits());
  std::vector<Request> Requests;
  for (StateId Id : Ids)
    Requests.push_back({&state(Id), SuiteSteps});
  std::vector<Observation> Seen(Among.size(), {Verdict::Fail});
  for (auto [Id, Next] : zip(Ids, execute(*Own, {}, Requests)))
    Seen[Id] = Next;
  return Seen;
}

Error Engine::vetStates() {
  const unsigned Count = stateCount();
  const uint64_t Budget =
      Options.Builder ? SuiteSteps
                      : std::max<uint64_t>(SurveySteps / (Count + 8), 5000);
  std::shared_ptr<WorkerPool> Base = plainBuild({}, BuildKind::Quick);
  std::vector<Request> Requests;
  Requests.reserve(Count);
  for (const State &Next : Space.States)
    Requests.push_back({&Next, Budget, {}, Survey});
  Domain Undefined(Count);
  std::vector<Observation> First =
      sample(Base, {}, Requests,
             [&](size_t Id, const RunResult &Result, const Observation &) {
               Undefined[Id] = Result.Answer.SurveyedCount > 0;
             });
  Domain Ended(Count);
  Domain Doubtful(Count);
  for (auto [Id, Seen] : enumerate(First)) {
    Ended[Id] = ended(Seen) && !Space.States[Id].Name.empty();
    Doubtful[Id] = Ended[Id] && !Seen.passed();
  }

  std::vector<Observation> Native = First;
  Domain Differing(Count);
  Domain Flaky = findVarying(Base, First, Ended, Budget);
  if (Options.Builder) {
    if (Error Problem = runNatively(Ended).moveInto(Native))
      return Problem;
    for (StateId Id : Ended.set_bits())
      Differing[Id] = Native[Id].passed() != First[Id].passed();
    Flaky |= findVarying(plainBuild({}, BuildKind::Native), Native, Differing,
                         Budget);
  }
  Doubtful |= Differing;
  Flaky |= findVarying(Base, First, Doubtful.reset(Flaky), Budget);
  if (Limit.passed())
    return createStringError("the time limit passed before the program had run "
                             "on every state; raise --time-limit");

  // What makes a test fail in the project's own build is not to be tolerated.
  std::vector<StateId> Surveyed;
  for (StateId Id : Undefined.set_bits())
    if (!Flaky[Id] && !Differing[Id])
      Surveyed.push_back(Id);
  learnTolerated(Surveyed, BuildKind::Quick, Budget);

  std::vector<State> Kept;
  for (auto [Id, Next] : enumerate(Space.States)) {
    if (Options.Builder && Native[Id].passed() && !Flaky[Id])
      Green.push_back(Next);
    if (Flaky[Id])
      Aside.push_back({std::move(Next), SetAside::Flaky});
    else if (Differing[Id] && !Undefined[Id])
      Aside.push_back({std::move(Next), Native[Id].passed()
                                            ? SetAside::PassesOnlyNatively
                                            : SetAside::FailsOnlyNatively});
    else
      Kept.push_back(std::move(Next));
  }
  Space.States = std::move(Kept);
  Judged.clear();
  if (Space.States.empty())
    return createStringError(
        "no test can judge a patch: each is flaky, or has another verdict in "
        "the project's own build than in the tool's; one is '" +
        Aside.front().Test.Name + "'");
  return Error::success();
}

std::optional<Domain> Engine::nativeDomain(const Patch &Changes,
                                           ArrayRef<State> Tests) {
  std::vector<Request> Requests;
  for (const State &Next : Tests)
    Requests.push_back({&Next, SuiteSteps});
  Domain Passing;
  if (Requests.empty())
    return Passing;
  for (const Observation &Seen :
       execute(plainBuild(Changes, BuildKind::Native), Changes, Requests)) {
    if (Seen.Is == Verdict::Unknown)
      return std::nullopt;
    Passing.push_back(Seen.passed());
  }
  return Passing;
}

} // namespace relrepair
