// One worker process and the memory shared with it.
#ifndef RELREPAIR_LIB_RUNNER_WORKER_H
#define RELREPAIR_LIB_RUNNER_WORKER_H

#include "relrepair/Runner/Pool.h"
#include <sys/types.h>

namespace relrepair {

class Worker {
public:
  /// Starts \p Executable in a new folder of its own.
  static llvm::Expected<std::unique_ptr<Worker>>
  start(const std::string &Executable, const char *Mode, Scratch &Temporary);
  Worker(const Worker &) = delete;
  Worker &operator=(const Worker &) = delete;
  /// Kills the process and all that it has started.
  ~Worker();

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
  RunResult result(size_t Position) const;
  void clear() { Batch.clear(); }

private:
  Worker() = default;
  llvm::Error spawn(const std::string &Executable, const char *Mode,
                    int Memory);

  pid_t Process = 0;
  int Control = -1;
  protocol::Channel *Shared = nullptr;
  std::string Folder;
  std::vector<size_t> Batch;
  uint64_t LargestBudget = 0;
  size_t LastAnswered = 0;
  Deadline Patience;
};

} // namespace relrepair

#endif
