#include "relrepair/Engine/Engine.h"
#include "SchemaBench.h"
#include "spdlog/spdlog.h"
#include "llvm/Support/xxhash.h"
#include <numeric>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr size_t KeptBuilds = 40;
constexpr size_t MaxAwake = 6;
constexpr size_t MaxJudged = 1 << 20;

/// The cost model behind work(), in seconds. The search shares its time by
/// this and not by a clock, so that its result does not depend on the machine.
constexpr double PerRun = 15e-6;
constexpr double PerFork = 600e-6;
constexpr double PerStep = 8e-9;
constexpr double PerOutputByte = 10e-9;
constexpr double PerBuild = 0.05;
constexpr double PerCxxBuild = 0.15;
constexpr double PerSourceByte = 1.5e-6;
constexpr double PerProjectUnit = 2;
constexpr double PerProjectLink = 1;
/// A suite's run of more milliseconds than this costs what it took.
constexpr uint32_t LongRun = 25;

/// For each kind of build. Those that confirm can afford to be patient.
constexpr unsigned Slowdowns[] = {1, 8, 32, 8};
constexpr uint64_t StepsPerMillisecond = 50000;

} // namespace

Engine::Engine(Program Original, Toolchain &Tools, Oracle &Judge,
               Scratch &Temporary, EngineOptions Options, const Deadline &Limit)
    : Original(std::move(Original)), Tools(Tools), Judge(Judge),
      Temporary(Temporary), Options(std::move(Options)), Limit(Limit) {}

Expected<std::unique_ptr<Engine>>
Engine::create(std::unique_ptr<SyntaxTree> Original, Toolchain &Tools,
               Oracle &Judge, Scratch &Temporary, EngineOptions Options,
               const Deadline &Limit) {
  std::unique_ptr<Engine> Made(new Engine(
      Original->Files, Tools, Judge, Temporary, std::move(Options), Limit));
  Made->IsCxx = Original->IsCxx;
  Made->setDeadline(Limit);
  Expected<std::shared_ptr<WorkerPool>> Base = Made->buildBase();
  if (!Base)
    return Base.takeError();
  Made->keep(Made->Original, BuildKind::Quick, *Base);
  if (Error Problem = Judge.states(**Base, Limit).moveInto(Made->Space))
    return Problem;

  Made->Hanging.insert(Made->Space.Hanging.begin(), Made->Space.Hanging.end());

  bool HasEntry = true;
  Run First = Judge.runFor(Made->state(0));
  First.Budget = 1000;
  if (First.Start == Entry::Main)
    if (Error Problem =
            (*Base)->run(First, Limit, [&](size_t, const RunResult &Result) {
              HasEntry = Result.Answer.End != Status::NoEntry;
            }))
      return Problem;
  if (!HasEntry)
    return createStringError("the tests need a program, but " +
                             Made->Original[0].Path + " has no main");
  if (Error Problem = Made->vetStates())
    return Problem;
  Made->Root =
      std::make_shared<SchemaBench>(*Made, Patch(), std::move(Original));
  return Made;
}

/// A project that cannot be built with the tool's objects in it can still be
/// repaired by its own build alone.
Expected<std::shared_ptr<WorkerPool>> Engine::buildBase() {
  Expected<std::shared_ptr<WorkerPool>> Base =
      build(Original, BuildKind::Quick);
  if (Base || !Options.Builder || !Base.errorIsA<CompileError>())
    return Base;
  SchemaProblem = toString(Base.takeError());
  SanitizerProblem = "the project is built only by its own compiler";
  Options.Kind = EngineKind::Rebuild;
  return build(Original, BuildKind::Native);
}

void Engine::setDeadline(const Deadline &NewLimit) {
  Limit = NewLimit;
  Tools.setDeadline(NewLimit);
}

size_t Engine::batchSize() const {
  return Options.Kind == EngineKind::Schema ? 4096 : KeptBuilds / 4;
}

const State &Engine::state(StateId Id) const {
  if (Id < stateCount())
    return Space.States[Id];
  Id -= stateCount();
  return Id < hintCount() ? Space.Hints[Id] : Visitors[Id - hintCount()];
}

std::shared_ptr<Workbench> Engine::open(const Patch &Changes,
                                        std::vector<Mismatch> Seen) {
  auto Bench = Changes.empty()
                   ? Root
                   : std::make_shared<SchemaBench>(*this, Changes, nullptr);
  Bench->setMismatches(std::move(Seen));
  return Bench;
}

Expected<std::shared_ptr<WorkerPool>>
Engine::build(const Program &Files, BuildKind Kind, unsigned SiteCount) {
  if (Options.Builder) {
    unsigned Before = Tools.unitsCompiled();
    auto Built = Options.Builder->build(
        Files, SchemaProblem.empty() ? Kind : BuildKind::Native, SiteCount,
        Limit);
    Work += PerProjectLink +
            PerProjectUnit * std::max(Tools.unitsCompiled() - Before, 1U);
    if (!Built)
      return Built.takeError();
    return std::make_shared<WorkerPool>(
        *Options.Project, std::move(*Built),
        WorkerPool::Setup{Options.Jobs, true, true, Options.Allowed, 0,
                          Slowdowns[static_cast<unsigned>(Kind)]},
        Temporary);
  }
  Work += IsCxx ? PerCxxBuild : PerBuild;
  for (const SourceFile &File : Files)
    Work += PerSourceByte * static_cast<double>(File.Text.size());
  Expected<std::string> Path = Tools.build(Files, Kind, SiteCount);
  if (!Path)
    return Path.takeError();
  // The sanitizer's constructors are among a project's, and can run only once.
  bool InPlace = Kind == BuildKind::Sanitized
                     ? !Tools.recipe().UsesProjectObjects
                     : Options.Kind == EngineKind::Schema;
  WorkerPool::Setup How{Options.Jobs, InPlace,
                        Kind == BuildKind::Sanitized || SiteCount > 0,
                        Options.Allowed};
  return std::make_shared<WorkerPool>(*Path, How, Temporary);
}

std::shared_ptr<WorkerPool> Engine::plainBuild(const Patch &Changes,
                                               BuildKind Kind) {
  Program Files = applyPatch(Original, Changes);
  std::pair Key(fingerprintOf(Files), Kind);
  auto Known =
      find_if(Builds, [&](const auto &Entry) { return Entry.first == Key; });
  if (Known != Builds.end()) {
    Builds.splice(Builds.begin(), Builds, Known);
    return Builds.front().second;
  }
  std::shared_ptr<WorkerPool> Workers;
  if (Limit.passed())
    return Workers;
  if (Error Problem = build(Files, Kind).moveInto(Workers))
    spdlog::debug("a candidate does not build: {}",
                  toString(std::move(Problem)));
  // One that the deadline has stopped may yet build.
  if (Workers || !Limit.passed())
    keep(Files, Kind, Workers);
  return Workers;
}

void Engine::expectBuild(const Patch &Changes, BuildKind Kind) {
  Program Files = applyPatch(Original, Changes);
  if (!is_contained(make_first_range(Builds),
                    std::pair(fingerprintOf(Files), Kind)))
    Tools.buildInBackground(Files, Kind);
}

void Engine::keep(const Program &Files, BuildKind Kind,
                  std::shared_ptr<WorkerPool> Workers) {
  Builds.emplace_front(std::pair(fingerprintOf(Files), Kind),
                       std::move(Workers));
  if (Builds.size() > (Options.Builder ? KeptBuilds / 4 : KeptBuilds))
    Builds.pop_back();
}

/// Bounds the number of live processes.
void Engine::keepAwake(const std::shared_ptr<WorkerPool> &Workers) {
  Awake.remove_if([&](const std::weak_ptr<WorkerPool> &Next) {
    return Next.expired() || Next.lock() == Workers;
  });
  Awake.push_front(Workers);
  if (Awake.size() > MaxAwake) {
    Awake.back().lock()->rest();
    Awake.pop_back();
  }
}

Observation Engine::observe(const State &Tried, const RunResult &Result) {
  const Reply &Answer = Result.Answer;
  Judgement Found;
  // Most candidates print what some other has printed before.
  if (Answer.End == Status::Finished && !Result.Output.empty() &&
      !Options.Builder) {
    if (Judged.size() > MaxJudged)
      Judged.clear();
    auto [Entry, IsNew] =
        Judged.try_emplace({&Tried, xxh3_64bits(Result.Output)});
    if (IsNew)
      Entry->second = Judge.judge(Tried, Result);
    Found = Entry->second;
  } else {
    Found = Judge.judge(Tried, Result);
  }
  if (Found.Passed)
    Judge.notePass(Tried, Answer);
  Verdict Otherwise =
      Answer.End == Status::OutOfSteps ? Verdict::OutOfSteps : Verdict::Fail;
  return {Found.Passed ? Verdict::Pass : Otherwise,
          static_cast<uint8_t>(std::min(Answer.Decisions, 2U)),
          Found.Closeness,
          Answer.Steps,
          Answer.End == Status::OutOfOutput ||
              Answer.End == Status::OutOfTime ||
              Answer.End >= Status::OutOfMemory,
          Answer.Tolerated};
}

std::vector<Observation>
Engine::execute(const std::shared_ptr<WorkerPool> &Workers,
                const Patch &Changes, ArrayRef<Request> Requests,
                Listener Listen) {
  std::vector<Observation> Seen(Requests.size());
  auto Refuse = [&] {
    if (!Limit.passed())
      Seen.assign(Seen.size(), {Verdict::Invalid});
    return Seen;
  };
  if (!Workers)
    return Refuse();
  // Runs of one state share its input when they are neighbours.
  std::vector<unsigned> Order(Requests.size());
  std::iota(Order.begin(), Order.end(), 0);
  stable_sort(Order, [&](unsigned Left, unsigned Right) {
    return std::less<>()(Requests[Left].Tried, Requests[Right].Tried);
  });
  std::vector<Run> Batch;
  Batch.reserve(Order.size());
  for (unsigned Index : Order) {
    const Request &Asked = Requests[Index];
    Run &Next = Batch.emplace_back(Judge.runFor(*Asked.Tried));
    Next.Budget += Asked.Budget;
    if (Next.BusyMilliseconds > 0)
      Next.BusyMilliseconds += Asked.Budget / StepsPerMillisecond;
    Next.Options = Asked.Options;
    Next.Fill = Asked.Fill;
    Next.Choices = Asked.Choices;
  }
  keepAwake(Workers);
  Workers->tolerate(toleratedIn(Changes));
  uint64_t Steps = 0;
  uint64_t Bytes = 0;
  uint64_t LongMilliseconds = 0;
  Error Problem =
      Workers->run(Batch, Limit, [&](size_t Position, const RunResult &Result) {
        unsigned Index = Order[Position];
        Seen[Index] = observe(*Requests[Index].Tried, Result);
        ++Runs;
        Steps += Result.Answer.Steps;
        Bytes += Result.Output.size() + Batch[Position].Input.size();
        if (Options.Builder && Result.Answer.Milliseconds > LongRun)
          LongMilliseconds += Result.Answer.Milliseconds;
        if (Listen)
          Listen(Index, Result, Seen[Index]);
      });
  Work += std::max(Options.Kind == EngineKind::Schema ? PerRun : PerFork,
                   runWork()) *
              static_cast<double>(Batch.size()) +
          PerStep * static_cast<double>(Steps) +
          PerOutputByte * static_cast<double>(Bytes) +
          1e-3 * static_cast<double>(LongMilliseconds);
  if (!Problem)
    return Seen;
  spdlog::debug("{}", toString(std::move(Problem)));
  return Refuse();
}

Expected<std::vector<State>> Engine::freshStates(const Patch &Changes) {
  std::shared_ptr<WorkerPool> Workers = plainBuild(Changes, BuildKind::Plain);
  if (!Workers)
    return createStringError("the time limit passed while states were drawn");
  Workers->tolerate(toleratedIn(Changes));
  return Judge.freshStates(*Workers, Limit);
}

void Engine::addStates(std::vector<State> Added) {
  append_range(Space.States, Added);
  Judged.clear();
}

} // namespace relrepair
