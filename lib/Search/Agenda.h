// Shares the search's time between kinds of work.
#ifndef RELREPAIR_LIB_SEARCH_AGENDA_H
#define RELREPAIR_LIB_SEARCH_AGENDA_H

#include "Candidates.h"
#include <array>
#include <map>

namespace relrepair {

/// One list of candidates for one version, tried a slice at a time.
struct Task {
  enum Kind : uint8_t {
    Likely,  ///< Likely edits, and runs of the same one.
    Reparse, ///< Edits of text that the version's own edits have changed.
    Rebuild, ///< Edits that no schema can hold.
    Broad,
    Pairs, ///< Pairs of likely edits, with nothing to guide them.
    Retry, ///< Candidates that were sampled, or ran out of steps.
  };

  Kind Is;
  Version *Of;
  /// The rank that its next candidate has, or is expected to have.
  float Rank;
  Effort How;
  /// The candidates that the version had on the workbench it came from.
  std::shared_ptr<const llvm::DenseSet<Fingerprint>> Inherited;

  std::shared_ptr<Profile> Seen;
  Candidates List;
  HopelessStates Hopeless = HopelessStates();
  size_t Next = 0;
  size_t Slice = 48;
  /// Candidates for a later Retry.
  Candidates Sampled;
  Candidates Slow;
  /// Which part of a large program it is for.
  unsigned Window = 0;
};

/// Time is shared between lanes in fixed parts, so that no flood of cheap
/// accidents can starve the kind of edit that the program really needs. A
/// lane's time is shared evenly between its outlooks.
class Agenda {
public:
  /// Where \p RunsAreDear, few candidates get a turn, so the likely ones get
  /// most.
  explicit Agenda(bool RunsAreDear);

  void add(std::unique_ptr<Task> Added);
  /// Null if nothing is left.
  std::unique_ptr<Task> take();
  /// Charges the lane of the task that was taken last.
  void charge(double Work);

private:
  /// Which of a lane's tasks looks best.
  enum Outlook : uint8_t {
    Promising, ///< The one whose steps gained most for their cost.
    Cheapest,  ///< The smallest patch, in case that promise is false.
    Nearest,   ///< The one with the fewest failing states, tried thoroughly.
    OutlookCount,
  };
  struct Lane {
    double Share;
    /// Starts above zero for lanes that should wait for the cheaper ones.
    double Spent;
    std::multimap<float, std::unique_ptr<Task>> Tasks;
    std::array<double, OutlookCount> SpentBy{};
  };

  /// One for each kind of task, and one for all work on stepping stones.
  std::array<Lane, 7> Lanes;
  size_t Taken = 0;
  Outlook TakenBy = Promising;
};

} // namespace relrepair

#endif
