// Saves the search from running hundreds of tests that all hang.
#ifndef RELREPAIR_LIB_ENGINE_HANGGUESSER_H
#define RELREPAIR_LIB_ENGINE_HANGGUESSER_H

#include "Executor.h"
#include "llvm/ADT/StringSet.h"

namespace relrepair {

class HangGuesser {
public:
  /// \p Inputs are those of the tests on which the original hangs.
  HangGuesser(Executor &Runs, llvm::ArrayRef<std::string> Inputs) : Runs(Runs) {
    Hanging.insert(Inputs.begin(), Inputs.end());
  }

  /// As Executor::run(), but may say that a run ran away without trying it. So
  /// it serves the search, and never a check.
  std::vector<Observation> run(const Executable &Built,
                               llvm::ArrayRef<RunRequest> Requests,
                               RunListener Listen);

private:
  /// How one program has fared on the hanging tests.
  struct Record {
    unsigned Tried = 0;
    bool Ended = false;
  };

  Executor &Runs;
  llvm::StringSet<> Hanging;
  std::map<uint64_t, Record> Records;
};

} // namespace relrepair

#endif
