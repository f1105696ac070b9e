// Builds programs, keeps the builds for a while, and runs states in them.
#ifndef RELREPAIR_LIB_ENGINE_EXECUTOR_H
#define RELREPAIR_LIB_ENGINE_EXECUTOR_H

#include "Tuning.h"
#include "relrepair/Engine/Engine.h"
#include "relrepair/Patch/Fingerprint.h"
#include "llvm/ADT/Sequence.h"
#include <list>

namespace relrepair {

/// A build of one program, ready to run.
struct Executable {
  /// Null if the program does not build, or if the deadline came first.
  std::shared_ptr<WorkerPool> Workers;
  /// How it came from the original, which moves the tolerated places.
  Patch Changes;
  llvm::ArrayRef<protocol::Place> Forbidden;
};

struct RunRequest {
  const State *Tried;
  uint64_t Budget;
  /// From protocol::Flags.
  uint8_t Options = 0;
  uint8_t Fill = protocol::PoisonByte;
  llvm::ArrayRef<protocol::Choice> Choices;
  /// If not zero, a limit on processor time where the oracle sets none.
  uint32_t BusyMilliseconds = 0;
  uint32_t TraceStride = 0;
  llvm::StringRef StopText = {};
};

/// \p Model once for each of \p States that is in \p Among.
std::vector<RunRequest> requestsFor(llvm::ArrayRef<State> States,
                                    const Domain &Among, RunRequest Model);

using RunListener = llvm::function_ref<void(size_t Index, const RunResult &,
                                            const Observation &)>;

class Executor {
public:
  Executor(std::unique_ptr<SyntaxTree> Original, Toolchain &Tools,
           Oracle &Judge, Scratch &Temporary, EngineOptions Options)
      : Original(std::move(Original)), Tools(Tools), Judge(Judge),
        Options(std::move(Options)), Temporary(Temporary) {}

  /// A schema has \p SiteCount sites, and is not cached.
  llvm::Expected<std::shared_ptr<WorkerPool>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount = 0);
  /// The build of the patched text, with no schema.
  Executable cached(const Patch &Changes, BuildKind Kind);
  /// Puts the original's build into the cache, or says why there is none.
  llvm::Error buildOriginal(BuildKind Kind);
  void buildInBackground(const Patch &Changes, BuildKind Kind);
  /// Starts the build of a schema on a spare core, and counts its work now,
  /// whether there is such a core or not. It is not for projects.
  void expectSchema(const Program &Files, unsigned SiteCount);
  BuildKind kindFor(const Patch &Changes, Rigor Level) const;

  std::vector<Observation> run(const Executable &Built,
                               llvm::ArrayRef<RunRequest> Requests,
                               RunListener Listen = nullptr);
  /// The workers of \p Built, for an oracle that runs them itself.
  WorkerPool &activate(const Executable &Built);

  const std::shared_ptr<const SyntaxTree> Original;
  Toolchain &Tools;
  Oracle &Judge;
  EngineOptions Options;
  Deadline Limit;
  Caveats Found;
  double Work = 0;
  uint64_t RunCount = 0;
  /// What the project's test runner has said of each program.
  std::map<Fingerprint, RunnerReport> RunnerReports;

private:
  using CacheKey = std::pair<Fingerprint, BuildKind>;
  void keep(CacheKey Key, std::shared_ptr<WorkerPool> Workers);

  void countBuild(const Program &Files);

  Scratch &Temporary;
  /// The schemas whose work has been counted ahead of their build.
  std::set<uint64_t> ExpectedSchemas;
  /// Both have the most recently used first.
  std::list<std::pair<CacheKey, std::shared_ptr<WorkerPool>>> Cache;
  std::list<std::weak_ptr<WorkerPool>> Live;
};

} // namespace relrepair

#endif
