#include "Scripts.h"
#include "relrepair/Runner/RunLog.h"
#include "relrepair/Support/Text.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

using namespace tuning;

/// For each of \p Texts, the share of it that \p Report quotes. A line counts
/// the less, the more of the texts have it.
std::vector<float> quotedShares(ArrayRef<std::string> Texts, StringRef Report) {
  StringMap<unsigned> Counts;
  for (const std::string &Text : Texts)
    for (const std::string &Line : squeezedLines(Text))
      ++Counts[Line];
  std::vector<float> Shares;
  for (const std::string &Text : Texts) {
    float Quoted = 0;
    float Whole = QuotedByChanceBytes;
    for (const std::string &Line : squeezedLines(Text)) {
      const float Weight =
          static_cast<float>(Line.size()) / static_cast<float>(Counts[Line]);
      Whole += Weight;
      Quoted += Report.contains(Line) ? Weight : 0;
    }
    Shares.push_back(Quoted / Whole);
  }
  return Shares;
}

/// A failing script usually reports the arguments, the input or the output of
/// the runs that it is not content with.
void findSuspects(Script &Failing, StringRef Output) {
  const std::string Report = join(squeezedLines(Output), "\n");
  std::vector<std::string> Arguments;
  std::vector<std::string> Inputs;
  std::vector<std::string> Outputs;
  for (const LoggedRun &Logged : Failing.Others) {
    Arguments.push_back(join(drop_begin(Logged.Command.Words), "\n"));
    Inputs.push_back(Logged.Command.Input);
    Outputs.push_back(Logged.Original.Output);
  }
  for (auto [Logged, OfArguments, OfInput, OfOutput] :
       zip(std::exchange(Failing.Others, {}), quotedShares(Arguments, Report),
           quotedShares(Inputs, Report), quotedShares(Outputs, Report))) {
    const bool IsSuspect =
        !Logged.Original.finished() ||
        std::max({OfArguments, OfInput, OfOutput}) >= MinQuotedShare;
    const float Quoted = OfArguments + OfInput + OfOutput;
    Logged.Blame = Logged.Original.finished() ? Quoted * Quoted : BlameOfCrash;
    (IsSuspect ? Failing.Suspects : Failing.Others).push_back(Logged);
    if (OfOutput >= MinQuotedShare)
      Failing.Report = Report;
  }
}

/// A run may depend on what its script has set up, such as a file or a
/// variable. It then takes other steps when it is replayed.
bool isFaithful(const Script &Whole) {
  uint64_t Steps = 0;
  bool HasEnded = false;
  for (const LoggedRun &Logged : Whole.Others) {
    const Replay &Alone = Logged.Original;
    if (Whole.Original.passed() && !Alone.finished())
      return false;
    Steps += HasEnded ? 0 : Alone.Steps;
    // Undefined behaviour ends the whole script.
    HasEnded |= Alone.End == Status::Undefined;
  }
  const auto [Fewer, More] = std::minmax(Steps, Whole.Original.Steps);
  return More - Fewer <= More / ReplayedStepsDivisor;
}

/// Sets each run's outcome on the original, and the limits of later replays.
Error replayOriginal(Executor &Runs, Script &Whole) {
  const Executable Base = Runs.cached({}, BuildKind::Quick);
  std::vector<Run> Batch;
  Batch.reserve(Whole.Others.size());
  for (const LoggedRun &Logged : Whole.Others)
    Batch.push_back(replayOf(Logged, Whole, {}));
  std::optional<std::vector<Replay>> Replays = replay(Runs, Base, Batch);
  // An output may hold the time, or an address that varies between processes.
  Base.Workers->rest();
  const auto Again = replay(Runs, Base, Batch);
  if (!Replays || !Again ||
      !std::ranges::equal(*Replays, *Again, {}, &Replay::Digest,
                          &Replay::Digest))
    return createStringError("its runs do not repeat");
  Whole.Budget = MinReplayBudget;
  Whole.OutputLimit = MinReplayOutputBytes;
  for (auto [Logged, Alone] : zip(Whole.Others, *Replays)) {
    Whole.Budget = std::max(Whole.Budget, ReplayBudgetGrowth * Alone.Steps);
    Whole.OutputLimit = std::max<uint32_t>(
        Whole.OutputLimit, ReplayBudgetGrowth * Alone.Output.size());
    Logged.Original = std::move(Alone);
  }
  return Error::success();
}

bool mayBeScript(const Launch &Command, const FirstObservation &First) {
  return !Command.Direct && Command.Before.empty() && First.Seen.ended() &&
         First.Milliseconds >= MinScriptMilliseconds;
}

Expected<Script> scriptOf(Executor &Runs, const State &Test,
                          const Observation &First) {
  const Run Whole = Runs.Judge.runFor(Test);
  // In the project's own build, no fault of one run keeps the others from
  // being logged.
  const Executable Native = Runs.cached({}, BuildKind::Native);
  const Executable Base = Runs.cached({}, BuildKind::Quick);
  std::optional<RunLog> Log =
      Native.Workers && Base.Workers
          ? logRunsOf(*Whole.Command, Runs.Options.Project->roots(),
                      Runs.activate(Native), Whole.Milliseconds, Runs.Limit)
          : std::nullopt;
  if (!Log)
    return createStringError("its runs cannot be logged");
  // A wrapper around a test program gives no input, and has little to save.
  const bool IsOneExample =
      Log->Runs.size() == 1 && !Log->Runs.front().Input.empty();
  if (Log->Runs.size() < MinScriptRuns && !IsOneExample)
    return createStringError("it makes " + counted(Log->Runs.size(), "run"));
  Script Found{.Original = First.passed()
                               ? First
                               : Runs.run(Base, RunRequest{&Test, 0}).front(),
               .Processes = Log->Processes,
               .Budget = First.Steps + MinReplayBudget};
  for (Launch &Command : Log->Runs)
    Found.Others.push_back({std::move(Command)});
  if (Error Problem = replayOriginal(Runs, Found))
    return Problem;
  // A replay would not show what a candidate does to those files.
  if (any_of(Found.Others,
             [](const LoggedRun &Logged) { return Logged.Original.LeftFiles; }))
    return createStringError("its runs write files");
  if (!isFaithful(Found))
    return createStringError("its runs go otherwise without it");
  if (!Found.Original.passed() && IsOneExample) {
    Found.Others.front().Blame = 1;
    std::swap(Found.Suspects, Found.Others);
  } else if (!Found.Original.passed()) {
    findSuspects(Found, Log->Output);
  }
  if (!Found.Original.passed() && Found.Suspects.empty())
    return createStringError("it does not say which of its runs are wrong");
  return Found;
}

} // namespace

std::vector<std::string> squeezedLines(StringRef Text) {
  std::vector<std::string> Lines;
  for (StringRef Line : split(Text, '\n'))
    if (!Line.trim().empty())
      std::erase_if(Lines.emplace_back(Line), isSpace);
  return Lines;
}

Run replayOf(const LoggedRun &Logged, const Script &Whole,
             const RunRequest &Model) {
  return {.Start = Entry::Command,
          .Budget = Whole.Budget,
          .OutputLimit = Whole.OutputLimit,
          .Options = Model.Options,
          .Choices = Model.Choices,
          .Command = &Logged.Command,
          .BusyMilliseconds = static_cast<uint32_t>(
              ReplayMilliseconds + Whole.Budget / StepsPerMillisecond)};
}

std::optional<std::vector<Replay>>
replay(Executor &Runs, const Executable &Built, ArrayRef<Run> Batch) {
  std::vector<Replay> Replays(Batch.size());
  size_t Done = 0;
  const Stopwatch Began;
  consumeError(Runs.activate(Built).run(
      Batch, Runs.Limit, [&](size_t Index, const RunResult &Result) {
        const Reply &Answer = Result.Answer;
        std::string Output = Runs.Options.Project->untranslate(Result.Output);
        Replays[Index] = {
            Answer.End,
            Answer.LeftFiles,
            Answer.Steps,
            hash_combine(Answer.End,
                         Answer.End == Status::Finished ? Answer.Detail : 0,
                         xxh3_64bits(Output)),
            std::move(Output),
            Result.Coverage.str()};
        ++Done;
      }));
  Runs.RunCount += Done;
  Runs.Work += Began.seconds();
  return Done == Batch.size() ? std::optional(std::move(Replays))
                              : std::nullopt;
}

Scripts findScripts(Executor &Runs, ArrayRef<State> States,
                    const FirstObservations &First) {
  Scripts Found;
  if (!Runs.Options.Builder || !Runs.Options.ReplaysScripts ||
      Runs.Options.Kind != EngineKind::Schema)
    return Found;
  for (bool Passes : {false, true}) {
    for (const State &Test : States) {
      const FirstObservation Earlier = First.lookup(Test.Input);
      if (Earlier.Seen.passed() != Passes ||
          !mayBeScript(*Runs.Judge.runFor(Test).Command, Earlier))
        continue;
      Expected<Script> Whole = scriptOf(Runs, Test, Earlier.Seen);
      if (!Whole) {
        spdlog::debug("test {} is not replayed, as {}", Test.Name,
                      toString(Whole.takeError()));
        continue;
      }
      spdlog::debug("test {} is replayed: {} and {}", Test.Name,
                    counted(Whole->Suspects.size(), "suspect"),
                    counted(Whole->Others.size(), "other run"));
      Found[Test.Input] = std::move(*Whole);
    }
    if (Found.empty())
      break;
  }
  Runs.Found.ReplaysScripts = !Found.empty();
  return Found;
}

} // namespace relrepair
