// Stage 2: the scheduler spends the time. It decides which program to extend
// with which edits next, screens them, and puts those that gain into the pool.
// All that it knows of the cost of runs is in the Policy.
#ifndef RELREPAIR_SEARCH_SCHEDULER_H
#define RELREPAIR_SEARCH_SCHEDULER_H

#include "relrepair/Search/Pool.h"

namespace relrepair {

/// Tries the likeliest candidates of the most promising programs first.
class Scheduler {
public:
  static std::unique_ptr<Scheduler> create(const SearchContext &Context,
                                           Pool &Reached);
  virtual ~Scheduler() = default;

  /// Screens one slice of candidates, and gives false if none is left. Once a
  /// correct program is known, \p Bound is its cost, and work that cannot give
  /// a rival to it is postponed.
  virtual bool advance(std::optional<float> Bound) = 0;
  /// Also goes on from \p Start, which is in the pool, or else is a near miss
  /// that must outlive the scheduler.
  virtual void addStart(const Version &Start, bool IsNearMiss) = 0;
  virtual bool hasPostponed() const = 0;
  /// Takes up the postponed work, for when that program has been refuted.
  virtual void resume() = 0;
};

/// Schedules breadth first instead: every likely edit of every program reached,
/// on every state. Gives the original, then each of those programs. Sets
/// \p TimedOut if the deadline came first.
std::vector<ExploredProgram> exploreAll(const SearchContext &Context,
                                        Pool &Reached, bool &TimedOut);

/// The places of \p Base that failing states single out, the likeliest first.
std::vector<Suspect> suspectsOf(const SearchContext &Context,
                                const Version &Base);

} // namespace relrepair

#endif
