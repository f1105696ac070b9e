#include "relrepair/Oracles/Commands.h"
#include "Tuning.h"
#include "llvm/ADT/StringSet.h"
#include <sys/wait.h>

using namespace llvm;
using namespace relrepair::inputs;

namespace relrepair {
namespace {

/// The shell's exit statuses for a command that it cannot run.
constexpr int NotExecutable = 126, NotFound = 127;

Expected<Completed> runWith(const UserCommand &Command,
                            ArrayRef<std::string> Arguments,
                            const Deadline &Limit) {
  Invocation Asked{{"/bin/sh", "-c",
                    StringRef(Command.Text).rtrim().str() + " \"$@\"", "sh"},
                   Command.Folder};
  append_range(Asked.Words, Arguments);
  return runProcess(std::move(Asked), Limit);
}

std::string firstLineOf(const Completed &Done) {
  StringRef Said = StringRef(Done.Errors).trim();
  if (Said.empty())
    Said = StringRef(Done.Output).trim();
  return Said.empty()
             ? ""
             : ": " +
                   Said.split('\n').first.take_front(MaxCheckerMessage).str();
}

} // namespace

Expected<std::vector<Test>> generateInputs(const UserCommand &Generator,
                                           uint64_t FirstSeed,
                                           const Deadline &Limit) {
  const Deadline Enough =
      Limit.earlierBy(Limit.secondsLeft() * (1 - GeneratorShare));
  std::vector<Test> Inputs;
  StringSet<> Known;
  for (uint64_t Count = 0;
       Count < GeneratorSeeds && (Count == 0 || !Enough.passed()); ++Count) {
    const std::string Seed = std::to_string(FirstSeed + Count);
    Expected<Completed> Done = runWith(Generator, Seed, Limit);
    if (!Done)
      return createStringError("--generator: " + toString(Done.takeError()));
    if (!Done->Succeeded)
      return createStringError("--generator fails for the seed " + Seed +
                               firstLineOf(*Done));
    if (Known.insert(Done->Output).second)
      Inputs.push_back({"seed-" + Seed, {}, std::move(Done->Output)});
  }
  if (Inputs.size() == 1 && Inputs[0].Input.empty())
    return createStringError("--generator prints nothing");
  return Inputs;
}

OutputChecker::OutputChecker(UserCommand Command, Scratch &Temporary)
    : Command(std::move(Command)),
      Paths{Temporary.newPath("input"), Temporary.newPath("output"),
            Temporary.newPath("expected")} {}

Expected<Completed> OutputChecker::run(const Test &Judged,
                                       StringRef Output) const {
  const StringRef Texts[] = {
      Judged.Input, Output, Judged.Expected ? StringRef(*Judged.Expected) : ""};
  for (auto [Path, Text] : zip(Paths, Texts))
    if (Error Problem = writeWholeFile(Path, Text))
      return Problem;
  const Deadline Limit(CheckerSeconds);
  Expected<Completed> Done = runWith(Command, Paths, Limit);
  if (Done || !Limit.passed())
    return Done;
  consumeError(Done.takeError());
  return createStringError("it does not end in time");
}

Error OutputChecker::checkOn(const Test &Sample) const {
  Expected<Completed> Done = run(Sample, Sample.Expected.value_or(""));
  if (!Done)
    return createStringError("--checker: " + toString(Done.takeError()));
  if (WIFEXITED(Done->Status) &&
      is_contained({NotExecutable, NotFound}, WEXITSTATUS(Done->Status)))
    return createStringError("--checker cannot be run" + firstLineOf(*Done));
  if (Sample.Expected && !Done->Succeeded)
    return createStringError(
        "--checker rejects the expected output of the test '" + Sample.Name +
        "'" + firstLineOf(*Done));
  return Error::success();
}

std::string OutputChecker::objectionTo(const Test &Judged,
                                       StringRef Output) const {
  Expected<Completed> Done = run(Judged, Output);
  if (!Done)
    return "the checker has failed: " + toString(Done.takeError());
  return Done->Succeeded
             ? ""
             : "the checker rejects the output" + firstLineOf(*Done);
}

} // namespace relrepair
