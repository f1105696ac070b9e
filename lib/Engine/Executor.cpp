// The executor's runs.
#include "Executor.h"
#include "Tolerance.h"
#include "spdlog/spdlog.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

using namespace tuning;

Observation observe(Oracle &Judge, const State &Tried,
                    const RunResult &Result) {
  const Reply &Answer = Result.Answer;
  Judgement Judged = Judge.judge(Tried, Result);
  if (Judged.Passed)
    Judge.notePass(Tried, Answer);
  Verdict Otherwise =
      Answer.End == Status::OutOfSteps ? Verdict::OutOfSteps : Verdict::Fail;
  return {.Outcome = Judged.Passed ? Verdict::Pass : Otherwise,
          .Decisions = static_cast<uint8_t>(std::min(Answer.Decisions, 2U)),
          .Closeness = Judged.Closeness,
          .Steps = Answer.Steps,
          .OutputDigest = Judged.OutputDigest,
          .RanAway = is_contained({Status::OutOfOutput, Status::OutOfTime,
                                   Status::OutOfMemory, Status::OutOfFileSize,
                                   Status::OutOfProcesses},
                                  Answer.End),
          .Tolerated = Answer.Tolerated,
          .Provisional = Judged.Provisional,
          .EndedEarly = Judged.EndedEarly,
          .Crashed =
              Answer.End == Status::Crashed || Answer.End == Status::Undefined};
}

} // namespace

std::vector<RunRequest> requestsFor(ArrayRef<State> States, const Domain &Among,
                                    RunRequest Model) {
  std::vector<RunRequest> Requests;
  for (StateId Id : Among.set_bits())
    Requests.emplace_back(Model).Tried = &States[Id];
  return Requests;
}

/// Also bounds the number of live processes.
WorkerPool &Executor::activate(const Executable &Built) {
  Live.remove_if([&](const std::weak_ptr<WorkerPool> &Other) {
    return Other.expired() || Other.lock() == Built.Workers;
  });
  Live.push_front(Built.Workers);
  if (Live.size() > MaxLivePools) {
    Live.back().lock()->rest();
    Live.pop_back();
  }
  std::vector<Place> Tolerated = Found.Tolerated;
  erase_if(Tolerated,
           [&](Place Where) { return is_contained(Built.Forbidden, Where); });
  Built.Workers->tolerate(
      placesAfter(Original->Files, Built.Changes, Tolerated));
  return *Built.Workers;
}

std::vector<Observation> Executor::run(const Executable &Built,
                                       ArrayRef<RunRequest> Requests,
                                       RunListener Listen) {
  std::vector<Observation> Seen(Requests.size());
  auto AllInvalid = [&] {
    if (!Limit.passed())
      Seen.assign(Seen.size(), {Verdict::Invalid});
    return Seen;
  };
  if (!Built.Workers)
    return AllInvalid();
  // Runs of one state share its input when they are neighbours.
  auto Order = to_vector(seq<unsigned>(Requests.size()));
  std::ranges::stable_sort(
      Order, {}, [&](unsigned Index) { return Requests[Index].Tried; });
  std::vector<Run> Batch;
  Batch.reserve(Order.size());
  for (unsigned Index : Order) {
    const RunRequest &Asked = Requests[Index];
    Run &Planned = Batch.emplace_back(Judge.runFor(*Asked.Tried));
    Planned.Budget += Asked.Budget;
    Planned.BusyMilliseconds += Planned.BusyMilliseconds > 0
                                    ? Asked.Budget / StepsPerMillisecond
                                    : Asked.BusyMilliseconds;
    Planned.Options = Asked.Options;
    Planned.Fill = Asked.Fill;
    Planned.Choices = Asked.Choices;
    Planned.TraceStride = Asked.TraceStride;
    Planned.StopText = Asked.StopText;
    if (Asked.Options & Traced) {
      Planned.Milliseconds += TraceMilliseconds;
      Planned.BusyMilliseconds = 0;
    }
  }
  // Integers add up to the same work in whatever order the replies come.
  uint64_t Steps = 0;
  uint64_t Bytes = 0;
  uint64_t Milliseconds = 0;
  Error Problem = activate(Built).run(
      Batch, Limit, [&](size_t Position, const RunResult &Result) {
        unsigned Index = Order[Position];
        Seen[Index] = observe(Judge, *Requests[Index].Tried, Result);
        ++RunCount;
        Steps += Result.Answer.Steps;
        Bytes += Result.Output.size() + Batch[Position].Input.size();
        Milliseconds += Result.Answer.Milliseconds;
        if (Listen)
          Listen(Index, Result, Seen[Index]);
      });
  const auto Count = static_cast<double>(Batch.size());
  if (Options.Builder)
    Work += PerProjectRun * Count + static_cast<double>(Milliseconds) / 1000;
  else
    Work += (Options.Kind == EngineKind::Schema ? PerRun : PerFork) * Count +
            PerStep * static_cast<double>(Steps) +
            PerTransferredByte * static_cast<double>(Bytes);
  if (!Problem)
    return Seen;
  spdlog::debug("{}", toString(std::move(Problem)));
  return AllInvalid();
}

} // namespace relrepair
