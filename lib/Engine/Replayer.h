// Saves the search from running a script for each candidate. A script's verdict
// follows from what the programs that it runs print, so those runs are replayed
// in place, and the script runs only to judge an output that is new.
#ifndef RELREPAIR_LIB_ENGINE_REPLAYER_H
#define RELREPAIR_LIB_ENGINE_REPLAYER_H

#include "HangGuesser.h"
#include "Scripts.h"

namespace relrepair {

class Replayer {
public:
  Replayer(Executor &Runs, HangGuesser &Guesser, Scripts Found)
      : Runs(Runs), Guesser(Guesser), Known(std::move(Found)) {}

  /// As HangGuesser::run(), but a script's verdict may be a guess too. The
  /// listener then gets nothing but the coverage.
  std::vector<Observation> run(const Executable &Built,
                               llvm::ArrayRef<RunRequest> Requests,
                               RunListener Listen);

  /// For each site, from 0 to 1, how much more the suspects of a failing script
  /// pass it than other runs do. Empty if the state is no such script, or if
  /// there are no other runs.
  std::vector<float> suspicionIn(const Executable &Built,
                                 const RunRequest &Failing);

private:
  /// How one candidate changes the runs of one script.
  struct Difference {
    /// Of the changed runs and their replays. It does not depend on the order.
    uint64_t Digest = 0;
    /// Some run no longer ends by itself, or too many others have changed.
    bool IsHarmful = false;
    /// The script might pass, but probably does not.
    bool IsDoubtful = false;
    uint64_t Steps = 0;
    std::string Coverage;

    bool add(const LoggedRun &Logged, const Replay &Seen);
  };

  std::optional<std::vector<Replay>> replayAll(const Executable &Built,
                                               const RunRequest &Asked,
                                               const Script &Whole,
                                               llvm::ArrayRef<LoggedRun> Some);
  bool addOthers(const Executable &Built, const RunRequest &Asked,
                 Script &Whole, Difference &Found);
  Observation judge(const Executable &Built, const RunRequest &Asked,
                    const Difference &Found);
  Observation observe(const Executable &Built, const RunRequest &Asked,
                      llvm::ArrayRef<Replay> OfSuspects, std::string &Coverage);

  Executor &Runs;
  HangGuesser &Guesser;
  Scripts Known;
  /// What a script has really done, by its State::Input and Difference::Digest.
  std::map<std::pair<std::string, uint64_t>, Observation> Verdicts;
  /// The work of the scripts that ran although they were expected to fail.
  double DoubtfulWork = 0;
};

} // namespace relrepair

#endif
