// Gives the search its verdicts, by building programs and running them.
#ifndef RELREPAIR_ENGINE_ENGINE_H
#define RELREPAIR_ENGINE_ENGINE_H

#include "relrepair/Build/Toolchain.h"
#include "relrepair/Edits/Families.h"
#include "relrepair/Engine/Region.h"
#include "relrepair/Oracles/Oracle.h"
#include "relrepair/Patch/Fingerprint.h"
#include "relrepair/Project/Builder.h"
#include "relrepair/Search/Evaluator.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringSet.h"
#include <list>

namespace relrepair {

enum class EngineKind : uint8_t { Schema, Rebuild };

struct EngineOptions {
  EngineKind Kind = EngineKind::Schema;
  unsigned Jobs = 1;
  std::vector<const Family *> Families;
  Region Editable;
  Limits Allowed;
  /// Both are set if the states are a project's own tests.
  ProjectCopies *Project = nullptr;
  ProjectBuilder *Builder = nullptr;
  /// If set, the only undefined behaviour that may come to be tolerated.
  std::function<bool(protocol::Place)> MayTolerate;
};

/// A test that is no state, as it cannot judge a patch.
struct SetAside {
  /// "Natively" is in the project's own build, and not in the tool's.
  enum Reason : uint8_t { Flaky, PassesOnlyNatively, FailsOnlyNatively };

  State Test;
  Reason Why;
};

/// A run on one state, in words.
struct Explanation {
  Witness Words;
  protocol::Reply Answer;
  std::string Output;
};

class Engine : public Evaluator {
public:
  /// Builds the original and asks \p Judge for the states. Everything passed
  /// by reference must outlive the engine.
  static llvm::Expected<std::unique_ptr<Engine>>
  create(std::unique_ptr<SyntaxTree> Original, Toolchain &Tools, Oracle &Judge,
         Scratch &Temporary, EngineOptions Options, const Deadline &Limit);

  unsigned stateCount() const override { return Space.States.size(); }
  unsigned hintCount() const override { return Space.Hints.size(); }
  std::shared_ptr<Workbench> open(const Patch &Changes,
                                  std::vector<Mismatch> Seen) override;
  std::optional<Domain> confirm(const Patch &Changes, const Domain &Claimed,
                                uint64_t Budget, Rigor How) override;
  void expect(const Patch &Changes, Rigor How) override;
  void setDeadline(const Deadline &NewLimit) override;
  double work() const override { return Work; }
  size_t batchSize() const override;
  double runWork() const override { return Judge.runSeconds(); }

  const Program &original() const { return Original; }
  bool isExhaustive() const { return Space.Exhaustive; }
  llvm::ArrayRef<State> states() const { return Space.States; }
  llvm::ArrayRef<SetAside> setAside() const { return Aside; }
  /// Why a project's every candidate gets its own build; empty if it does not.
  llvm::StringRef schemaProblem() const { return SchemaProblem; }
  uint64_t runs() const { return Runs; }
  /// Undefined behaviour, on the original's lines, in spite of which the
  /// original passes some state.
  llvm::ArrayRef<protocol::Place> tolerated() const { return Tolerated; }
  /// Why AddressSanitizer could not be used; empty if it could.
  llvm::StringRef sanitizerProblem() const { return SanitizerProblem; }

  /// Asks the oracle for states that the search has not seen.
  llvm::Expected<std::vector<State>> freshStates(const Patch &Changes);
  /// Makes \p Added part of the space.
  void addStates(std::vector<State> Added);
  /// Which of \p States, that need not be the space's, a plain build passes.
  /// Nothing if the deadline came first.
  std::optional<Domain> domainOn(const Patch &Changes,
                                 llvm::ArrayRef<State> States, uint64_t Budget);
  /// Which of a project's \p Tests its own build passes. Nothing if the
  /// deadline came first.
  std::optional<Domain> nativeDomain(const Patch &Changes,
                                     llvm::ArrayRef<State> Tests);

  /// Places in the reply are on the original's lines.
  Explanation explain(const Patch &Changes, StateId Id, uint64_t Budget);

private:
  friend class SchemaBench;

  struct Request {
    const State *Tried;
    uint64_t Budget;
    llvm::ArrayRef<protocol::Choice> Choices;
    uint8_t Options = 0;
    uint8_t Fill = protocol::PoisonByte;
  };
  using Listener = llvm::function_ref<void(size_t Index, const RunResult &,
                                           const Observation &)>;

  Engine(Program Original, Toolchain &Tools, Oracle &Judge, Scratch &Temporary,
         EngineOptions Options, const Deadline &Limit);

  const State &state(StateId Id) const;
  llvm::Expected<std::shared_ptr<WorkerPool>> buildBase();
  void keep(const Program &Files, BuildKind Kind,
            std::shared_ptr<WorkerPool> Workers);
  llvm::Expected<std::shared_ptr<WorkerPool>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount = 0);
  /// A build without a schema, kept for a while. Null if it does not build.
  std::shared_ptr<WorkerPool> plainBuild(const Patch &Changes, BuildKind Kind);
  void expectBuild(const Patch &Changes, BuildKind Kind);
  /// \p Changes say how the program in \p Workers came from the original.
  std::vector<Observation> execute(const std::shared_ptr<WorkerPool> &Workers,
                                   const Patch &Changes,
                                   llvm::ArrayRef<Request> Requests,
                                   Listener Listen = nullptr);
  Observation observe(const State &Tried, const RunResult &Result);
  void keepAwake(const std::shared_ptr<WorkerPool> &Workers);

  // Hangs.cpp
  /// As execute(), but may call a run failed without trying it. So it serves
  /// the search, and never a confirmation.
  std::vector<Observation> sample(const std::shared_ptr<WorkerPool> &Workers,
                                  const Patch &Changes,
                                  llvm::ArrayRef<Request> Requests,
                                  Listener Listen);

  // Vet.cpp
  llvm::Error vetStates();
  Domain findVarying(const std::shared_ptr<WorkerPool> &Workers,
                     llvm::ArrayRef<Observation> First, Domain Among,
                     uint64_t Budget);
  llvm::Expected<std::vector<Observation>> runNatively(const Domain &Among);

  // Confirm.cpp
  std::vector<protocol::Place> toleratedIn(const Patch &Changes) const;
  void learnTolerated(llvm::ArrayRef<StateId> States, BuildKind Kind,
                      uint64_t Budget);
  bool startsSanitized();
  std::optional<Domain> sanitize(const Patch &Changes, Domain Passing,
                                 uint64_t Budget, bool FindsAll);
  std::optional<Domain> confirmNatively(const Patch &Changes, Domain Passing,
                                        bool FindsAll);
  bool narrow(Domain &Passing, const Patch &Changes, BuildKind Kind,
              uint64_t Budget, uint8_t Fill);

  Program Original;
  Toolchain &Tools;
  Oracle &Judge;
  Scratch &Temporary;
  EngineOptions Options;
  Deadline Limit;
  StateSpace Space;
  /// Numbered after the hints, while domainOn() runs them.
  llvm::ArrayRef<State> Visitors;
  std::vector<SetAside> Aside;
  /// The tests that the original passes in the project's own build.
  std::vector<State> Green;
  llvm::StringSet<> Hanging;
  /// How one program has fared on those tests.
  struct HangRecord {
    unsigned Tried = 0;
    bool Ended = false;
  };
  std::map<uint64_t, HangRecord> HangRecords;
  std::string SchemaProblem;
  bool IsCxx = false;
  std::vector<protocol::Place> Tolerated;
  std::string SanitizerProblem;
  double Work = 0;
  uint64_t Runs = 0;

  /// The most recently used first.
  std::list<
      std::pair<std::pair<Fingerprint, BuildKind>, std::shared_ptr<WorkerPool>>>
      Builds;
  std::list<std::weak_ptr<WorkerPool>> Awake;
  llvm::DenseMap<std::pair<const State *, uint64_t>, Judgement> Judged;
  std::shared_ptr<class SchemaBench> Root;
};

} // namespace relrepair

#endif
