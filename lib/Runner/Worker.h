// One worker process and the memory shared with it.
#ifndef RELREPAIR_LIB_RUNNER_WORKER_H
#define RELREPAIR_LIB_RUNNER_WORKER_H

#include "relrepair/Runner/WorkerPool.h"
#include "relrepair/Support/Process.h"
#include <csignal>

namespace relrepair {

class Worker {
public:
  /// What to start, and how.
  struct Plan {
    /// The executable; for a project, the runtime library.
    std::string Path;
    llvm::StringRef Mode;
    const Limits *Allowed;
    // For a project only.
    const ProjectCopy *Copy = nullptr;
    const Artifacts *Built = nullptr;
    /// The command whose program is to be the worker; null for a launcher.
    const Launch *Served = nullptr;
    unsigned Slowdown = 1;
  };

  /// What a run counts as when its worker has gone.
  static constexpr protocol::Reply Lost{.End = protocol::Status::Crashed,
                                        .Detail = SIGKILL};

  /// Starts a worker in the sandbox, with a new temporary folder of its own.
  static llvm::Expected<std::unique_ptr<Worker>>
  start(const Plan &Wanted, Scratch &Temporary, const Deadline &Limit);
  Worker(const Worker &) = delete;
  Worker &operator=(const Worker &) = delete;
  /// Ends the process and all that it has started.
  ~Worker();

  /// Whether this process is the right program, in the right environment.
  bool serves(const Run &Wanted) const;
  /// Removes the files that the last run has left.
  void removeLeftFiles() const;
  /// The file that the last run wrote for Launch::ReportOption, or nothing.
  std::string readReport() const;

  /// Hands over as many of \p Indices as fit, and gives their number.
  size_t submit(llvm::ArrayRef<Run> Runs, llvm::ArrayRef<size_t> Indices,
                llvm::ArrayRef<protocol::Place> Tolerated);

  /// Becomes readable when the batch is answered or the process has died.
  int descriptor() const { return Control; }
  /// Call when the descriptor is readable. False if the process has died.
  bool acknowledge() const;
  /// Whether one run has outlasted even the worker's own timer.
  bool isStuck();

  /// The runs handed over; empty while idle.
  llvm::ArrayRef<size_t> batch() const { return Batch; }
  size_t answered() const {
    return std::min<size_t>(+Shared->Done, Batch.size());
  }
  /// Nothing if the reply is not as the worker sealed it.
  std::optional<RunResult> result(size_t Position) const;
  void clear() { Batch.clear(); }

private:
  explicit Worker(const Plan &Wanted);
  llvm::Error launch(Scratch &Temporary, const Deadline &Limit);
  Invocation invocation() const;
  std::vector<std::string> variablesOf(const Launch &Command) const;
  std::string runtimeName() const;
  std::string reportPath() const { return Folder + "/report.xml"; }
  void encode(const Launch &Command, std::string &Fields) const;

  Plan Settings;
  std::optional<Launch> Served;
  pid_t Process = 0;
  int Control = -1;
  protocol::Channel *Shared = nullptr;
  std::string Folder;
  std::vector<size_t> Batch;
  uint64_t FirstSerial = 0;
  /// The longest that one run of the batch may take, in seconds.
  double LongestWait = 0;
  size_t LastAnswered = 0;
  /// When the start, or the run in progress, has taken too long.
  Deadline Overdue;
};

} // namespace relrepair

#endif
