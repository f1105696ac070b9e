// The suite of --test-command: shell commands that pass by exiting with 0.
#include "Frameworks.h"

using namespace llvm;

namespace relrepair {
namespace {

class TestCommands : public TestFramework {
public:
  explicit TestCommands(Suite Listed) : Listed(std::move(Listed)) {}

  Expected<std::vector<Suite>> list(WorkerPool & /*Original*/,
                                    const Deadline & /*Limit*/) override {
    return std::vector<Suite>(1, Listed);
  }

  /// There is no runner but the shell, so each command simply runs once more.
  Expected<RunnerReport> runAll(const Suite &Tests,
                                ArrayRef<TestTiming> Timings,
                                WorkerPool &Native,
                                const Deadline &Limit) override {
    RunnerReport Report{"--test-command"};
    for (auto [Test, Timing] : zip(Tests, Timings)) {
      Expected<CommandResult> Result = CommandResult();
      if (Result && !Timing.Hangs)
        Result = Native.runAlone(Test.Command, Timing.LimitMilliseconds, Limit);
      if (!Result)
        return Result.takeError();
      Report.Verdicts[Test.Name] =
          Result->succeeded() ? TestVerdict::Passed : TestVerdict::Failed;
    }
    return Report;
  }

private:
  Suite Listed;
};

} // namespace

OpenedFramework openTestCommands(const SuiteRequest &Request,
                                 WorkerPool & /*AsBuilt*/,
                                 const Deadline & /*Limit*/) {
  Suite Tests;
  UniqueNames Names;
  for (const std::string &Command : Request.TestCommands)
    Tests.push_back(
        {Names.add(Command), {{"/bin/sh", "-c", Command}, Request.Folder}});
  if (Error Problem = filterTests(Tests, Request.Filter))
    return Problem;
  return std::make_unique<TestCommands>(std::move(Tests));
}

} // namespace relrepair
