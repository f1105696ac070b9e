// Worker processes for one executable: runs in, replies out.
#ifndef RELREPAIR_RUNNER_POOL_H
#define RELREPAIR_RUNNER_POOL_H

#include "relrepair/Runtime/Protocol.h"
#include "relrepair/Support/Deadline.h"
#include "relrepair/Support/Scratch.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include <vector>

namespace relrepair {

class Worker;

struct Run {
  /// In the form that protocol::Entry gives. Neighbouring runs that share the
  /// same bytes in memory are cheaper.
  llvm::StringRef Input;
  protocol::Entry Start = protocol::Entry::Main;
  uint64_t Budget = 0;
  uint32_t OutputLimit = 1 << 20;
  uint8_t Options = 0;
  uint8_t Fill = protocol::PoisonByte;
  llvm::ArrayRef<protocol::Choice> Choices;
};

/// Valid only during the call that delivers it.
struct RunResult {
  const protocol::Reply &Answer;
  llvm::StringRef Output;
  llvm::StringRef Coverage;
};

class Pool {
public:
  struct Setup {
    unsigned Jobs = 1;
    /// Reset the program in place where that is possible; else fork each run.
    bool InPlace = true;
    /// Forked runs get a larger stack than the user's own limit.
    bool Roomy = true;
  };
  using Receiver = llvm::function_ref<void(size_t Index, const RunResult &)>;

  /// Takes the executable at \p Path over, and removes it in the end.
  Pool(std::string Path, Setup How, Scratch &Temporary);
  ~Pool();

  /// The undefined behaviour that does not end a run.
  void tolerate(std::vector<protocol::Place> Places) {
    Tolerated = std::move(Places);
  }

  /// Calls \p Receive once for each run, in any order, until \p Limit passes.
  /// Whatever the program does is a reply; only a worker that cannot be
  /// started is an error.
  llvm::Error run(llvm::ArrayRef<Run> Runs, const Deadline &Limit,
                  Receiver Receive);

  /// Ends the processes. The next run starts new ones.
  void rest();

private:
  using Crew = std::vector<std::unique_ptr<Worker>>;

  /// Gives the runs that need a fork, when \p InPlace.
  llvm::Expected<std::vector<size_t>>
  runAll(bool InPlace, llvm::ArrayRef<Run> Runs, std::vector<size_t> Pending,
         const Deadline &Limit, Receiver Receive);

  std::string Path;
  Setup How;
  Scratch &Temporary;
  std::vector<protocol::Place> Tolerated;
  Crew Resetting;
  Crew Forking;
};

} // namespace relrepair

#endif
