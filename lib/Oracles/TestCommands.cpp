// The suite of --test-command: shell commands that pass by exiting with 0.
#include "Frameworks.h"

using namespace llvm;

namespace relrepair {
namespace {

class TestCommands : public TestFramework {
public:
  TestCommands(Suite Listed, uint32_t BuildMilliseconds)
      : Listed(std::move(Listed)), BuildMilliseconds(BuildMilliseconds) {}

  Expected<std::vector<Suite>> list(WorkerPool & /*Original*/,
                                    const Deadline & /*Limit*/) override {
    return std::vector<Suite>(1, Listed);
  }

  /// There is no runner but the shell, so each command simply runs once more,
  /// and this time makes its own builds.
  Expected<RunnerReport> runAll(const Suite &Tests,
                                ArrayRef<TestTiming> Timings,
                                WorkerPool &Native,
                                const Deadline &Limit) override {
    RunnerReport Report{"--test-command"};
    for (auto [Test, Timing] : zip(Tests, Timings)) {
      Expected<CommandResult> Result = CommandResult();
      Launch Command = Test.Command;
      Command.Variables.emplace_back(protocol::PrebuiltVariable);
      if (Result && !Timing.Hangs)
        Result = Native.runAlone(
            Command, Timing.LimitMilliseconds + BuildMilliseconds, Limit);
      if (!Result)
        return Result.takeError();
      Report.Verdicts[Test.Name] =
          Result->succeeded() ? Test.Criteria.verdictOn(0, Result->Output)
                              : TestVerdict::Failed;
    }
    return Report;
  }

private:
  Suite Listed;
  uint32_t BuildMilliseconds;
};

/// A program of the project with plain arguments needs no shell.
Launch launchOf(const std::string &Command, const SuiteRequest &Request) {
  std::vector<std::string> Words = splitWords(Command);
  if (!Words.empty() && StringRef(Words[0]).contains('/') &&
      Command.find_first_of("|&;<>()$`\\\"'*?[{#~\n") == std::string::npos) {
    Words[0] = resolvePath(Words[0], Request.Folder);
    if (is_contained(Request.Programs, Words[0]))
      return {std::move(Words), Request.Folder, {}, /*Direct=*/true};
  }
  return {{"/bin/sh", "-c", Command}, Request.Folder};
}

} // namespace

OpenedFramework openTestCommands(const SuiteRequest &Request,
                                 WorkerPool & /*AsBuilt*/,
                                 const Deadline & /*Limit*/) {
  Suite Tests;
  UniqueNames Names;
  for (const std::string &Command : Request.TestCommands)
    Tests.push_back({Names.add(Command),
                     launchOf(Command, Request),
                     {.CountedFrom = CheckReport::Mark}});
  if (Error Problem = filterTests(Tests, Request.Filter))
    return Problem;
  return std::make_unique<TestCommands>(std::move(Tests),
                                        Request.BuildMilliseconds);
}

} // namespace relrepair
