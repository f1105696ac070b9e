// The real Evaluator: it builds programs, runs them in workers, and has an
// oracle judge the runs.
#ifndef RELREPAIR_ENGINE_ENGINE_H
#define RELREPAIR_ENGINE_ENGINE_H

#include "relrepair/Oracles/Oracle.h"
#include "relrepair/Project/Builder.h"
#include "relrepair/Search/Evaluator.h"

namespace relrepair {

class Executor;
class HangGuesser;
class Replayer;

enum class EngineKind : uint8_t { Schema, Rebuild };

struct EngineOptions {
  EngineKind Kind = EngineKind::Schema;
  unsigned Jobs = 1;
  Limits Allowed;
  /// Both are set if the states are a project's own tests.
  ProjectCopies *Project = nullptr;
  ProjectBuilder *Builder = nullptr;
  /// It is an error if the user's compiler cannot build the original.
  bool RequiresUserCompiler = false;
  /// If set, the only undefined behaviour that may come to be tolerated.
  std::function<bool(protocol::Place)> MayTolerate;
  /// The search may guess the verdict of a script from replays of its runs.
  bool ReplaysScripts = true;
};

/// A test that is no state, as it cannot judge a patch.
struct SetAside {
  /// "Natively" is in the project's own build, and not in the tool's.
  /// A Heavy test passes, but takes too long to be run on every candidate.
  enum Reason : uint8_t { Flaky, PassesOnlyNatively, FailsOnlyNatively, Heavy };

  State Test;
  Reason Why;
  /// The project's test runner, if only its verdict differs.
  std::string Runner;
};

/// A program has failed a test that it had to pass in the user's own build.
struct NativeFailure {
  Patch Changes;
  /// Has no input if the test is no state.
  State Failed;
  /// The user's compiler or the project's test runner.
  std::string By;
};

/// What the engine has found out that the user should know.
struct Caveats {
  std::vector<SetAside> SetAsideTests;
  /// Undefined behaviour, on the original's lines, in spite of which the
  /// original passes some state.
  std::vector<protocol::Place> Tolerated;
  std::optional<NativeFailure> FirstNativeFailure;
  /// Each says why that means could not be used, and is empty if it could.
  std::string SchemaProblem, SanitizerProblem, CompilerProblem, RunnerProblem;
  /// How many of the edits in one program's schemas did not compile.
  size_t IllFormedEdits = 0;
  /// The deferred tests that the runner has failed with some patch.
  std::set<std::string> FailingDeferred;
  /// A project's tests that the original passes, but not under the sanitizer.
  std::set<std::string> FailingOnlySanitized;
  /// The search sees some scripts only through replays, and may miss a repair.
  bool ReplaysScripts = false;
};

/// A run on one state, in words.
struct Explanation {
  Witness Words;
  /// Its places are on the original's lines.
  protocol::Reply Answer;
  std::string Output;
  bool Passed = false;
};

class Engine : public Evaluator {
public:
  /// Builds the original and asks \p Judge for the states. Everything passed
  /// by reference must outlive the engine.
  static llvm::Expected<std::unique_ptr<Engine>>
  create(std::unique_ptr<SyntaxTree> Original, Toolchain &Tools, Oracle &Judge,
         Scratch &Temporary, EngineOptions Options, const Deadline &Limit);
  ~Engine() override;

  std::unique_ptr<LoadedProgram> load(const Patch &Changes) override;
  std::optional<CheckResult> check(const Check &Request) override;
  void expect(const Patch &Changes, Rigor Level) override;
  std::optional<RedrawnStates> redraw(llvm::ArrayRef<Patch> Programs,
                                      llvm::ArrayRef<State> Current,
                                      uint64_t Budget) override;
  void setDeadline(const Deadline &Limit) override;
  double work() const override;

  const SyntaxTree &original() const;
  /// The states that the original draws, without the tests set aside.
  const StateSpace &space() const { return Space; }
  const Caveats &caveats() const;
  /// False if each candidate needs a build of its own.
  bool usesSchemas() const;
  uint64_t runs() const;

  /// As redraw(), for the original of \p Other.
  std::optional<RedrawnStates>
  redrawWith(Engine &Other, llvm::ArrayRef<State> Current, uint64_t Budget);
  Explanation explain(const Patch &Changes, const State &Tried, uint64_t Budget,
                      Rigor Level = Rigor::Rebuilt);

private:
  Engine();
  std::optional<RedrawnStates>
  redrawBy(llvm::ArrayRef<std::shared_ptr<WorkerPool>> Programs,
           llvm::ArrayRef<State> Current, uint64_t Budget);

  std::unique_ptr<Executor> Runs;
  std::unique_ptr<HangGuesser> Guesser;
  std::unique_ptr<Replayer> Replays;
  StateSpace Space;
};

} // namespace relrepair

#endif
