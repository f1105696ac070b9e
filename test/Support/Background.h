// Runs the tool in the background, so that a test can watch or signal it.
#ifndef RELREPAIR_TEST_SUPPORT_BACKGROUND_H
#define RELREPAIR_TEST_SUPPORT_BACKGROUND_H

#include "Support/Project.h"

namespace relrepair::testing {

class Background {
public:
  /// Starts the tool, with the project's folder `tmp` as its TMPDIR.
  Background(const Project &Here, std::vector<std::string> Arguments);
  ~Background();

  pid_t process() const { return Process; }
  /// Waits until stderr has \p Text. False if the tool ends first.
  bool waitFor(llvm::StringRef Text);
  bool isRunning() const;
  /// Waits for the tool to end. The status is -1 if a signal ended it.
  Finished wait();

  /// The live processes that the tool has started, directly or not.
  std::vector<pid_t> descendants() const;

private:
  const Project &Here;
  pid_t Process = 0;
};

/// Polls until \p Holds is true. False if that takes minutes.
bool eventually(llvm::function_ref<bool()> Holds);

} // namespace relrepair::testing

#endif
