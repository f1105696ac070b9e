#include "relrepair/Engine/Engine.h"
#include "Checks.h"
#include "SchemaProgram.h"
#include "Tolerance.h"
#include "spdlog/spdlog.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// A project that cannot be built with the tool's objects in it can still be
/// repaired by its own build alone.
Error buildOriginal(Executor &Runs) {
  Error Problem = Runs.buildOriginal(BuildKind::Quick);
  if (!Problem && Runs.Options.RequiresUserCompiler &&
      !Runs.Tools.userCompiler().empty())
    if (Error Native = Runs.buildOriginal(BuildKind::Native))
      return createStringError(
          "--compiler: '" + Runs.Tools.userCompiler() +
          "' cannot build the program: " + toString(std::move(Native)));
  if (!Runs.Options.Builder || !Problem.isA<CompileError>())
    return Problem;
  Runs.Found.SchemaProblem = toString(std::move(Problem));
  Runs.Found.SanitizerProblem = "the project is built only by its own compiler";
  Runs.Options.Kind = EngineKind::Rebuild;
  return Runs.buildOriginal(BuildKind::Native);
}

/// Fails if the tests need a main that the program lacks.
Error checkEntry(Executor &Runs, WorkerPool &Base, const State &Any) {
  bool HasEntry = true;
  Run First = Runs.Judge.runFor(Any);
  First.Budget = MinBudget;
  if (First.Start == Entry::Main)
    if (Error Problem =
            Base.run(First, Runs.Limit, [&](size_t, const RunResult &Result) {
              HasEntry = Result.Answer.End != Status::NoEntry;
            }))
      return Problem;
  return HasEntry
             ? Error::success()
             : createStringError("the tests need a program, but " +
                                 Runs.Original->Files[0].Path + " has no main");
}

} // namespace

Engine::Engine() = default;
Engine::~Engine() = default;

Expected<std::unique_ptr<Engine>>
Engine::create(std::unique_ptr<SyntaxTree> Original, Toolchain &Tools,
               Oracle &Judge, Scratch &Temporary, EngineOptions Options,
               const Deadline &Limit) {
  std::unique_ptr<Engine> Created(new Engine);
  Created->Runs = std::make_unique<Executor>(std::move(Original), Tools, Judge,
                                             Temporary, std::move(Options));
  Executor &Runs = *Created->Runs;
  StateSpace &Space = Created->Space;
  Created->setDeadline(Limit);
  spdlog::debug("the files are parsed");
  if (Error Problem = buildOriginal(Runs))
    return Problem;
  spdlog::debug("the original is built");
  const Executable Base = Runs.cached({}, Runs.kindFor({}, Rigor::Screened));
  if (Error Problem = Judge.states(*Base.Workers, Limit).moveInto(Space))
    return Problem;
  if (Error Problem = checkEntry(Runs, *Base.Workers, Space.States.front()))
    return Problem;
  Created->Guesser = std::make_unique<HangGuesser>(Runs, Space.Hanging);
  Expected<FirstObservations> First =
      triageStates(Runs, *Created->Guesser, Space);
  if (!First)
    return First.takeError();
  Created->Replays = std::make_unique<Replayer>(
      Runs, *Created->Guesser, findScripts(Runs, Space.States, *First));
  return Created;
}

const SyntaxTree &Engine::original() const { return *Runs->Original; }
const Caveats &Engine::caveats() const { return Runs->Found; }
bool Engine::usesSchemas() const {
  return Runs->Options.Kind == EngineKind::Schema;
}
uint64_t Engine::runs() const { return Runs->RunCount; }
double Engine::work() const { return Runs->Work + Runs->Judge.judgingWork(); }

void Engine::setDeadline(const Deadline &Limit) {
  Runs->Limit = Limit;
  Runs->Tools.setDeadline(Limit);
}

std::unique_ptr<LoadedProgram> Engine::load(const Patch &Changes) {
  return std::make_unique<SchemaProgram>(*Runs, *Replays, Changes);
}

std::optional<CheckResult> Engine::check(const Check &Request) {
  if (Request.Level == Rigor::Native)
    return checkNatively(*Runs, Request);
  if (Request.Level == Rigor::Sanitized)
    return checkSanitized(*Runs, Request);
  return checkOnce(*Runs, Request,
                   Runs->kindFor(Request.Changes, Request.Level));
}

void Engine::expect(const Patch &Changes, Rigor Level) {
  const Caveats &Found = Runs->Found;
  if ((Level != Rigor::Sanitized || Found.SanitizerProblem.empty()) &&
      (Level != Rigor::Native ||
       (!Runs->Tools.userCompiler().empty() && Found.CompilerProblem.empty())))
    Runs->buildInBackground(Changes, Runs->kindFor(Changes, Level));
}

/// \p Programs begin with the original.
std::optional<RedrawnStates>
Engine::redrawBy(ArrayRef<std::shared_ptr<WorkerPool>> Programs,
                 ArrayRef<State> Current, uint64_t Budget) {
  if (is_contained(Programs, nullptr))
    return std::nullopt;
  Expected<RedrawnStates> Drawn =
      Runs->Judge.redraw(Programs, Current, Budget, Runs->Limit);
  if (Drawn)
    return std::move(*Drawn);
  spdlog::info("the states were not redrawn: {}", toString(Drawn.takeError()));
  return std::nullopt;
}

static std::shared_ptr<WorkerPool> rebuilt(Executor &Runs,
                                           const Patch &Changes) {
  const Executable Built =
      Runs.cached(Changes, Runs.kindFor(Changes, Rigor::Rebuilt));
  if (Built.Workers)
    Runs.activate(Built);
  return Built.Workers;
}

std::optional<RedrawnStates> Engine::redraw(ArrayRef<Patch> Programs,
                                            ArrayRef<State> Current,
                                            uint64_t Budget) {
  if (!Runs->Judge.drawsStates())
    return RedrawnStates{Current, true, Current};
  std::vector Workers{rebuilt(*Runs, {})};
  for (const Patch &Changes : Programs)
    Workers.push_back(rebuilt(*Runs, Changes));
  return redrawBy(Workers, Current, Budget);
}

std::optional<RedrawnStates>
Engine::redrawWith(Engine &Other, ArrayRef<State> Current, uint64_t Budget) {
  if (!Runs->Judge.drawsStates())
    return RedrawnStates{Current, true, Current};
  return redrawBy({rebuilt(*Runs, {}), rebuilt(*Other.Runs, {})}, Current,
                  Budget);
}

Explanation Engine::explain(const Patch &Changes, const State &Tried,
                            uint64_t Budget, Rigor Level) {
  Explanation Told{{Tried.Name}, {.End = Status::OutOfTime}};
  Runs->run(Runs->cached(Changes, Runs->kindFor(Changes, Level)),
            RunRequest{&Tried, Budget, Describe},
            [&](size_t, const RunResult &Result, const Observation &Seen) {
              Told = {Runs->Judge.explain(Tried, Result), Result.Answer,
                      Result.Output.str(), Seen.passed()};
            });
  if (Told.Answer.End == Status::Undefined)
    Told.Answer.Detail =
        placeBefore(original().Files, Changes, {Told.Answer.Detail}).Bits;
  return Told;
}

} // namespace relrepair
