// Shares the search's work between kinds of task.
#ifndef RELREPAIR_LIB_SEARCH_SCHEDULER_AGENDA_H
#define RELREPAIR_LIB_SEARCH_SCHEDULER_AGENDA_H

#include "Candidates.h"

namespace relrepair {

/// A program to go on from, and how promising it is.
struct SearchNode {
  const Version *Program;
  /// The pool's program whose domain it has. A near miss has pending edits on
  /// top of that.
  const Version *LastStep = Program;
  unsigned PendingEdits = 0;
  /// How much its steps have gained, in the unit of costs.
  float Progress = 0;
  /// Lower is expanded sooner.
  float Priority = 0;
};

/// One list of candidates for one program, which is tried a slice at a time.
struct Task {
  /// In place of a window: the edits that have gained on other programs.
  static constexpr unsigned SharedGains = ~0U;

  TaskKind Kind;
  SearchNode Node;
  /// The rank that its first untried candidate has, or is expected to have.
  float Rank;
  Effort Allowed;
  /// Set for a reparsed program: the candidates that it had before.
  std::shared_ptr<const llvm::DenseSet<Fingerprint>> Inherited;
  /// Null until the candidates are listed.
  std::shared_ptr<Profile> Runs;
  Candidates List;
  HopelessStates Hopeless = HopelessStates();
  size_t Done = 0;
  /// Zero until the first slice.
  size_t SliceSize = 0;
  /// Which part of a large program it is for.
  unsigned Window = 0;
  /// It has announced a build, and let other lanes work meanwhile.
  bool HasWaited = false;
  /// The program's broad edits are waiting for this task.
  bool PrecedesBroad = false;
  /// What the suspicion of its window adds to a patch's cost at least.
  float LeastPlaceCost = 0;
  /// The work of listing and compiling that screening has not yet matched.
  double UnmatchedWork = 0;
};

/// Each kind of task has a lane with a fixed share of the work, so that no
/// flood of cheap accidents can starve the kind of edit that the program needs.
/// Within a lane, three criteria for the best task take equal shares.
class Agenda {
public:
  explicit Agenda(const Policy &Tuning) : Tuning(Tuning) {}

  void add(Task Added);
  /// Gives nothing if no task is left.
  std::optional<Task> take();
  /// Gives back the task that was taken last, as its lane's next. The other
  /// lanes go first until they have been charged \p Delay, or run out of tasks.
  void hold(Task Waiting, double Delay);
  /// Charges the lane and the criterion of the task that was taken last.
  void charge(double Work);

private:
  enum Criterion : uint8_t {
    MostPromising, ///< Its steps have gained most for their cost.
    Smallest, ///< It has the smallest patch, in case that promise is false.
    Nearest,  ///< It has the fewest failing states.
    CriterionCount,
  };
  struct Lane {
    std::multimap<float, Task> Tasks;
    std::array<double, CriterionCount> Spent{};
    Criterion TakenBy = MostPromising;
    std::optional<Task> Held;
    double HeldUntil = 0;
  };
  double turnOf(size_t Index) const;

  const Policy &Tuning;
  std::array<Lane, TaskKindCount> Lanes;
  size_t TakenLane = 0;
  double Charged = 0;
};

} // namespace relrepair

#endif
