// Tests that are scripts, which run a program of the project many times.
#ifndef RELREPAIR_LIB_ENGINE_SCRIPTS_H
#define RELREPAIR_LIB_ENGINE_SCRIPTS_H

#include "Executor.h"
#include "llvm/ADT/StringMap.h"

namespace relrepair {

/// One run of a program by a script, repeated without the script.
struct Replay {
  protocol::Status End = protocol::Status::OutOfTime;
  bool LeftFiles = false;
  uint64_t Steps = 0;
  /// Of its exit status and its output.
  uint64_t Digest = 0;
  std::string Output, Coverage;

  bool finished() const { return End == protocol::Status::Finished; }
};

struct LoggedRun {
  Launch Command;
  Replay Original;
  /// For a suspect, how clearly the script points at it, as a weight.
  float Blame = 0;
  /// How many candidates have changed it.
  unsigned Refutations = 0;
};

struct Script {
  /// The runs that make the script fail, as far as its output tells, and the
  /// others. A script that passes has no suspects.
  std::vector<LoggedRun> Suspects, Others;
  /// The script's output without blanks, if it shows what a suspect printed.
  std::string Report;
  /// What the original does on the whole script.
  Observation Original;
  /// With more processes than these, it has got beyond its logged runs.
  uint32_t Processes = 0;
  /// The steps that a replay may take, and the bytes that it may print.
  uint64_t Budget = 0;
  uint32_t OutputLimit = Run().OutputLimit;
};

/// By State::Input.
using Scripts = llvm::StringMap<Script>;

/// What the original has done on each of a project's tests, by State::Input.
struct FirstObservation {
  Observation Seen;
  uint32_t Milliseconds = 0;
};
using FirstObservations = llvm::StringMap<FirstObservation>;

/// The tests among \p States whose runs can be replayed faithfully, and faster
/// than the test takes. There are none unless a failing test is among them.
Scripts findScripts(Executor &Runs, llvm::ArrayRef<State> States,
                    const FirstObservations &First);

/// The request for one replay of \p Logged. \p Model has the edits and options.
Run replayOf(const LoggedRun &Logged, const Script &Whole,
             const RunRequest &Model);
/// Gives nothing if the deadline came first, or if no worker starts.
std::optional<std::vector<Replay>>
replay(Executor &Runs, const Executable &Built, llvm::ArrayRef<Run> Batch);

/// The lines of \p Text that are not blank, without their blanks.
std::vector<std::string> squeezedLines(llvm::StringRef Text);

} // namespace relrepair

#endif
