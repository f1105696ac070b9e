// The command, running while a test does things to it.
#ifndef RELREPAIR_TEST_SUPPORT_BACKGROUND_H
#define RELREPAIR_TEST_SUPPORT_BACKGROUND_H

#include "Support/Project.h"

namespace relrepair::testing {

class Background {
public:
  /// Its TMPDIR is the project's folder `tmp`.
  Background(const Project &Here, std::vector<std::string> Arguments);
  ~Background();

  pid_t process() const { return Process; }
  /// Waits until stderr has \p Text. False if it ends first.
  bool waitFor(llvm::StringRef Text);
  bool isRunning() const;
  /// The status is -1 if a signal ended it.
  Finished wait();

  /// The live processes that it has started, or that those have.
  std::vector<pid_t> descendants() const;

private:
  const Project &Here;
  pid_t Process = 0;
};

/// Polls \p Holds for far longer than it should take.
bool eventually(llvm::function_ref<bool()> Holds);

} // namespace relrepair::testing

#endif
