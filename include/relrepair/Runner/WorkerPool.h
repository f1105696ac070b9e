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

/// A command of a project. It has the project's own paths, which the pool turns
/// into those of a copy.
struct Launch {
  std::vector<std::string> Words;
  std::string Folder;
  /// Each is NAME=VALUE, or a bare NAME to unset it. Later ones win.
  std::vector<std::string> Variables;
  /// The first word is a program that the project has built, whose
  /// constructors need not run anew for each command.
  bool Direct = false;
  /// These run first, in the same copy of the project. They have no Before.
  std::vector<Launch> Before;
  /// For runAlone(). Unless it is empty, the command gets one more word: this
  /// text followed by the path of a file to write a report to.
  std::string ReportOption;
  /// Or it gets that path in the variable of this name.
  std::string ReportVariable;
  /// The text of its stdin.
  std::string Input;
};

/// One execution of the program, or of one of a project's commands.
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
  uint32_t TraceStride = 0;
  /// See protocol::Request::StopTextOffset.
  llvm::StringRef StopText = {};
};

/// Valid only during the call that delivers it.
struct RunResult {
  const protocol::Reply &Answer;
  llvm::StringRef Output;
  llvm::StringRef Coverage;
  /// For each command of Launch::Before that has run, a protocol::CommandHeader
  /// and its output.
  llvm::StringRef EarlierOutput = {};
  /// Of a run with protocol::Traced.
  llvm::ArrayRef<uint32_t> Trace = {};
};

/// What a test runner needs in the copy of the project.
struct CopyChanges {
  /// From a path in the project to the text that stands there. The project's
  /// paths in the text are turned into the copy's.
  std::map<std::string, std::string> Files;
  /// These can be written to, however large the project is.
  std::vector<std::string> WritableFolders;
};

/// The result of WorkerPool::runAlone().
struct CommandResult {
  protocol::Status End = protocol::Status::OutOfTime;
  /// Meaningful only if the command has finished.
  int ExitStatus = 0;
  std::string Output;
  /// The report that the Launch asks for; empty if none was written.
  std::string Report;
  /// The project's paths have this prefix in what the command prints.
  std::string CopyFolder;
  uint32_t Processes = 0;

  bool succeeded() const {
    return End == protocol::Status::Finished && ExitStatus == 0;
  }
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
    /// The copy of the project that the first job uses.
    unsigned FirstSlot = 0;
    /// How many times its usual processor time a run gets.
    unsigned Slowdown = 1;
  };
  using Receiver = llvm::function_ref<void(size_t Index, const RunResult &)>;

  /// Takes the executable at \p Path over, and removes it in the end.
  WorkerPool(std::string Path, Setup Settings, Scratch &Temporary);
  /// Runs commands on \p Project, with \p Built in place of its own files.
  WorkerPool(ProjectCopies &Project, std::shared_ptr<const Artifacts> Built,
             Setup Settings, Scratch &Temporary);
  ~WorkerPool();

  const Setup &settings() const { return Settings; }

  /// Sets the undefined behaviour that does not end a run.
  void tolerate(std::vector<protocol::Place> Places) {
    Tolerated = std::move(Places);
  }

  /// Calls \p Receive once for each run, in any order, until \p Limit passes.
  /// Whatever the program does is a reply; only a worker that cannot be
  /// started is an error.
  llvm::Error run(llvm::ArrayRef<Run> Runs, const Deadline &Limit,
                  Receiver Receive);

  /// Runs one command of a project in a new process, for at most
  /// \p Milliseconds and with no limit on its steps that a sound command meets.
  /// Fails if \p Limit passes first.
  llvm::Expected<CommandResult> runAlone(const Launch &Command,
                                         uint64_t Milliseconds,
                                         const Deadline &Limit,
                                         const CopyChanges &Changes = {});

  /// Ends the processes. The next run starts new ones.
  void rest();

private:
  /// One worker for each job; null until it is needed.
  using WorkerList = std::vector<std::unique_ptr<Worker>>;
  /// How a run gets a fresh program, the fastest first. Each level passes the
  /// runs that it cannot do on to the next.
  enum Isolation : uint8_t {
    /// The worker restores its memory from a snapshot.
    Snapshot,
    /// A project's program forks where its main would begin.
    ForkAtMain,
    /// The program starts from its constructors, in a process of its own.
    NewProcess,
    IsolationCount
  };
  class Dispatcher;

  /// Makes the worker and the copy of job \p Slot ready for \p First.
  llvm::Error prepareWorker(Isolation Level, unsigned Slot, const Run &First,
                            const Deadline &Limit);
  /// This pool's build with \p Changes on top, for use in \p Copy.
  llvm::Expected<std::shared_ptr<const Artifacts>>
  buildWith(const CopyChanges &Changes, const ProjectCopy &Copy);

  std::string Path;
  ProjectCopies *Project = nullptr;
  std::shared_ptr<const Artifacts> Built;
  Setup Settings;
  Scratch &Temporary;
  std::vector<protocol::Place> Tolerated;
  WorkerList Workers[IsolationCount];
  /// The first level that works for this build.
  Isolation Fastest;
};

} // namespace relrepair

#endif
