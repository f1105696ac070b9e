// Worker processes for one build: runs in, replies out.
#ifndef RELREPAIR_RUNNER_WORKERPOOL_H
#define RELREPAIR_RUNNER_WORKERPOOL_H

#include "relrepair/Runner/ProjectCopy.h"
#include "relrepair/Runtime/Protocol.h"
#include "relrepair/Support/Deadline.h"
#include "relrepair/Support/Sandbox.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include <vector>

namespace relrepair {

class Worker;

/// A command of a project, with the project's own paths.
struct Launch {
  std::vector<std::string> Words;
  std::string Folder;
  /// Each is NAME=VALUE.
  std::vector<std::string> Variables;
  /// The first word is a program that the project has built, whose
  /// constructors need not run anew for each command.
  bool Direct = false;
  /// These must succeed first, in the same copy of the project.
  std::vector<Launch> Before;
};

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
  /// For protocol::Entry::Command, in place of Input.
  const Launch *Command = nullptr;
  /// Zero derives the time from the budget.
  uint32_t Milliseconds = 0;
  /// A tighter limit on processor time, or zero.
  uint32_t BusyMilliseconds = 0;
};

/// Valid only during the call that delivers it.
struct RunResult {
  const protocol::Reply &Answer;
  llvm::StringRef Output;
  llvm::StringRef Coverage;
};

class WorkerPool {
public:
  struct Setup {
    unsigned Jobs = 1;
    /// Reset the program in place where that is possible; else fork each run.
    bool InPlace = true;
    /// Forked runs get a larger stack than the user's own limit.
    bool Roomy = true;
    Limits Allowed;
    /// The stage's mirror for the first job.
    unsigned FirstSlot = 0;
    /// How many times its usual processor time a run gets.
    unsigned Slowdown = 1;
  };
  using Receiver = llvm::function_ref<void(size_t Index, const RunResult &)>;

  /// Takes the executable at \p Path over, and removes it in the end.
  WorkerPool(std::string Path, Setup How, Scratch &Temporary);
  /// Runs commands on \p Project, with \p Built in place of its own files.
  WorkerPool(ProjectCopies &Project, std::shared_ptr<const Artifacts> Built,
             Setup How, Scratch &Temporary);
  ~WorkerPool();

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
  /// The ways to give a run a fresh program, the fastest first. Each passes on
  /// the runs that it cannot do. Only a project's programs are ever warm.
  enum Way : uint8_t { Resetting, Warm, Anew, WayCount };
  class Shift;

  /// Makes \p Slot of a crew ready for \p First.
  llvm::Error staff(Way Own, unsigned Slot, const Run &First,
                    const Deadline &Limit);

  std::string Path;
  ProjectCopies *Project = nullptr;
  std::shared_ptr<const Artifacts> Built;
  Setup How;
  Scratch &Temporary;
  std::vector<protocol::Place> Tolerated;
  Crew Crews[WayCount];
  /// The first way that works for this build.
  Way Fastest;
};

} // namespace relrepair

#endif
