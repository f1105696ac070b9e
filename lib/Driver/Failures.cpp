// Says in words how a run has failed.
#include "Findings.h"
#include "relrepair/Frontend/Parse.h"
#include <cstring>

using namespace relrepair::protocol;

namespace relrepair {
namespace {

std::string describeEnd(const Reply &Answer) {
  switch (Answer.End) {
  case Status::Crashed:
    return std::string("the program crashes (") +
           strsignal(static_cast<int>(Answer.Detail)) + ")";
  case Status::OutOfSteps:
    return "the program does not end within " + std::to_string(Answer.Steps) +
           " loop iterations and calls";
  case Status::OutOfTime:
    return "the program does not end in time (--run-timeout)";
  case Status::OutOfOutput:
    return "the program prints far too much (--max-output)";
  case Status::OutOfMemory:
    return "the program uses too much memory (--max-memory)";
  case Status::OutOfFileSize:
    return "the program writes too large a file (--max-file-size)";
  case Status::OutOfProcesses:
    return "the program starts too many processes or threads (--max-processes)";
  case Status::Exited:
    return "the program exits before the spec has ended";
  case Status::Threw:
    return "an exception escapes";
  case Status::Diverged:
    return "the bounds of a draw depend on the program, and no longer hold the "
           "state";
  default:
    return "the result depends on uninitialised memory, or on more steps than "
           "were allowed";
  }
}

Finding failureOf(const Explanation &Seen, const Session &Open) {
  if (!Seen.Words.Failure.empty())
    return {{Open.SpecPath, Seen.Words.SpecLine}, Seen.Words.Failure};
  if (Seen.Answer.End != Status::Undefined)
    return {{}, describeEnd(Seen.Answer)};
  Finding Undefined = findingAt({Seen.Answer.Detail}, Open);
  return {Undefined.Where, "undefined behaviour: " + Undefined.Message};
}

/// The file of \p Where if it is the only one of the units that fits; else "".
std::string unnamedFileOf(Place Where, const Session &Open) {
  const Program &Files = Open.Runs->original().Files;
  std::set<std::string> Fitting;
  for (CompileCommand Unit : Open.Tools->recipe().Units) {
    if (Unit.File != CompileCommand::NoFile)
      Unit.Path = Files[std::exchange(Unit.File, CompileCommand::NoFile)].Path;
    std::vector<std::string> Read =
        filesReadBy(Unit, /*WithSystemHeaders=*/true);
    Read.push_back(Unit.Path);
    for (const std::string &Path : Read)
      if (unnamedPlace(Where.kind(), Path, Where.line(), Files.size()) == Where)
        Fitting.insert(resolvePath(Path, Unit.Directory));
  }
  return Fitting.size() == 1 ? *Fitting.begin() : "";
}

} // namespace

Finding findingAt(Place Where, const Session &Open) {
  // These are in the order of protocol::Fault.
  constexpr const char *Kinds[] = {"signed overflow",
                                   "a division by zero or with overflow",
                                   "a shift out of range",
                                   "an index out of bounds",
                                   "a conversion out of range",
                                   "a missing return",
                                   "a read of an uninitialised value",
                                   "an invalid memory access",
                                   "unreachable code"};
  Finding Named{
      {},
      Kinds[std::min(static_cast<size_t>(Where.kind()), std::size(Kinds) - 1)]};
  const Program &Files = Open.Runs->original().Files;
  if (Where.file() < Files.size())
    Named.Where = {Files[Where.file()].Path, Where.line()};
  else if (Where.file() == Place::SpecFile)
    Named.Where = {Open.SpecPath, Where.line()};
  else if (std::string Path = unnamedFileOf(Where, Open); !Path.empty())
    Named.Where = {std::move(Path), Where.line() % UnnamedLines};
  return Named;
}

FailingRun failingRun(Session &Open, const Patch &Changes, const State &Tried,
                      uint64_t Budget, Rigor First) {
  const Caveats &Noted = Open.Runs->caveats();
  Explanation Seen = Open.Runs->explain(Changes, Tried, Budget, First);
  if (Seen.Passed && Noted.SanitizerProblem.empty())
    Seen = Open.Runs->explain(Changes, Tried, Budget, Rigor::Sanitized);
  FailingRun Told{Seen.Words.State, failureOf(Seen, Open), Tried.Expected};
  if (Seen.Passed && Noted.FirstNativeFailure) {
    const std::string &By = Noted.FirstNativeFailure->By;
    Explanation Native =
        Open.Runs->explain(Changes, Tried, Budget, Rigor::Native);
    if (!Native.Passed) {
      Told.Failure = failureOf(Seen = std::move(Native), Open);
      Told.Failure.Message = "with " + By + " only, " + Told.Failure.Message;
    } else if (Open.Builder) {
      Told.Failure = {{}, "it passes on its own, but " + By + " fails it"};
    }
  }
  if (Told.Expected)
    Told.Expected = Told.Expected->substr(0, MaxOutputShown);
  if (Open.SpecPath.empty())
    Told.Actual = Seen.Output.substr(0, MaxOutputShown);
  return Told;
}

} // namespace relrepair
