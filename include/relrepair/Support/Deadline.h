// The moment at which work must stop.
#ifndef RELREPAIR_SUPPORT_DEADLINE_H
#define RELREPAIR_SUPPORT_DEADLINE_H

#include <atomic>
#include <chrono>

namespace relrepair {

class Deadline {
public:
  using Clock = std::chrono::steady_clock;

  /// Never passes.
  Deadline() = default;
  /// Also passes as soon as \p Interrupted, if given, becomes true.
  explicit Deadline(double Seconds,
                    const std::atomic<bool> *Interrupted = nullptr)
      : End(Clock::now() + toDuration(Seconds)), Interrupted(Interrupted) {}

  bool passed() const {
    return (Interrupted && *Interrupted) || Clock::now() >= End;
  }
  double secondsLeft() const {
    return std::chrono::duration<double>(End - Clock::now()).count();
  }
  Deadline earlierBy(double Seconds) const {
    Deadline Moved = *this;
    Moved.End -= toDuration(Seconds);
    return Moved;
  }
  /// This one, or \p Seconds from now if that is sooner.
  Deadline within(double Seconds) const {
    return secondsLeft() > Seconds ? earlierBy(secondsLeft() - Seconds) : *this;
  }

private:
  static Clock::duration toDuration(double Seconds) {
    return std::chrono::duration_cast<Clock::duration>(
        std::chrono::duration<double>(Seconds));
  }

  Clock::time_point End = Clock::now() + toDuration(1e9);
  const std::atomic<bool> *Interrupted = nullptr;
};

/// Tells the time since it was made.
class Stopwatch {
public:
  double seconds() const { return -Start.secondsLeft(); }

private:
  Deadline Start{0};
};

} // namespace relrepair

#endif
