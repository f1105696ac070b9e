// The whole tool as a library: options in, a result out.
//
//   sources -> Frontend -> Edits -> Build -> Runner -> Search -> Report
//                                              ^
//                                           Oracles
#ifndef RELREPAIR_DRIVER_DRIVER_H
#define RELREPAIR_DRIVER_DRIVER_H

#include "relrepair/Engine/Engine.h"
#include "relrepair/Oracles/OutputMatcher.h"
#include "relrepair/Report/Result.h"

namespace relrepair {

struct Options {
  std::vector<std::string> Files;
  std::string BuildFolder;
  std::vector<std::string> CompilerFlags;

  // Exactly one of these is the oracle.
  std::string Spec;
  std::string Tests;

  std::string Reference;
  std::string HeldOut;
  MatchMode Match = MatchMode::Lines;
  std::string Extract;
  std::optional<double> Tolerance;
  uint64_t Seed = 1;
  unsigned Samples = 2000;

  std::vector<std::string> Functions;
  std::vector<LineRange> Lines;
  std::string Edits;
  unsigned MaxSteps = UINT32_MAX;
  /// The default is 8, or 1 when exploring.
  std::optional<unsigned> MaxMultiplicity;
  double TimeLimit = 60;
  unsigned Jobs = 1;
  bool Explore = false;
  EngineKind Engine = EngineKind::Schema;

  /// When this becomes true, the search ends as at the time limit.
  const std::atomic<bool> *Interrupted = nullptr;
  std::function<void(unsigned Competent, unsigned States, size_t Candidates)>
      Progress;
};

/// The user's files, loaded and built. Its members refer to each other.
struct Session {
  static llvm::Expected<std::unique_ptr<Session>> open(const Options &Given,
                                                       const Deadline &Limit);

  std::unique_ptr<Scratch> Temporary;
  std::unique_ptr<Toolchain> Tools;
  std::string SpecPath;
  std::unique_ptr<Pool> Reference;
  std::unique_ptr<Oracle> Judge;
  std::vector<State> HeldOut;
  std::unique_ptr<Engine> Runs;
};

/// Changes no file. An error means that the input or the options are bad.
llvm::Expected<Result> run(const Options &Given);

/// Writes the patch into the files, each in one step, keeping permissions and
/// links. Refuses if a file has changed since it was read.
llvm::Error applyFix(const Result &Found);

int exitCodeOf(const Result &Found);

} // namespace relrepair

#endif
