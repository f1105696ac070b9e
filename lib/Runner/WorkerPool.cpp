#include "relrepair/Runner/WorkerPool.h"
#include "Worker.h"
#include <csignal>
#include <poll.h>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// How often the deadline and stuck workers are checked.
constexpr int PollMilliseconds = 50;
/// What a run costs besides its budget, in steps.
constexpr uint64_t RunSteps = 2000;
/// Less than this is not worth waking another process for.
constexpr uint64_t SmallestShare = 1000 * RunSteps;
/// A new worker costs more than a fork. So a fast level gives up after this
/// many lost workers, and one more for each RunsPerDeath runs that it has done.
constexpr size_t MaxDeaths = 3;
constexpr size_t RunsPerDeath = 50;
/// A project's program gets a worker of its own for at least this many runs.
constexpr unsigned RunsWorthAWorker = 4;
/// A SIGKILL may have come from outside, and is a verdict only if it recurs.
constexpr unsigned MaxKills = 32;
/// The budget of runAlone(), which only an endless loop should use up.
constexpr uint64_t LoneCommandSteps = uint64_t{1} << 32;

} // namespace

/// Hands a list of runs to the workers of one level of isolation.
class WorkerPool::Dispatcher {
public:
  Dispatcher(WorkerPool &Owner, Isolation Level, ArrayRef<Run> Runs,
             std::vector<size_t> Pending, Receiver Receive)
      : Owner(Owner), Level(Level), Workers(Owner.Workers[Level]), Runs(Runs),
        Pending(std::move(Pending)), Receive(Receive) {}

  /// Gives the runs that are left for the next level.
  Expected<std::vector<size_t>> dispatch(const Deadline &Limit);

private:
  ArrayRef<size_t> nextShare() const;
  Error feed(unsigned Slot, const Deadline &Limit);
  void collect(std::unique_ptr<Worker> &Process, bool Alive, Status Otherwise);
  void deliver(size_t Index, const RunResult &Result);

  WorkerPool &Owner;
  Isolation Level;
  WorkerList &Workers;
  ArrayRef<Run> Runs;
  std::vector<size_t> Pending;
  Receiver Receive;
  std::vector<size_t> ForNextLevel;
  DenseMap<size_t, unsigned> Kills;
  size_t Submitted = 0;
  size_t Answered = 0;
  size_t Deaths = 0;
};

void WorkerPool::Dispatcher::deliver(size_t Index, const RunResult &Result) {
  const Reply &Answer = Result.Answer;
  bool Killed = Answer.End == Status::Crashed && Answer.Detail == SIGKILL;
  if (Level != NewProcess && (Killed || Answer.End == Status::NeedsFork))
    ForNextLevel.push_back(Index);
  else if (Killed && ++Kills[Index] < MaxKills)
    Pending.push_back(Index);
  else
    Receive(Index, Result);
}

void WorkerPool::Dispatcher::collect(std::unique_ptr<Worker> &Process,
                                     bool Alive, Status Otherwise) {
  ArrayRef<size_t> Batch = Process->batch();
  size_t Done = Process->answered();
  bool Damaged = !Alive || Done == 0;
  Answered += Done;
  for (size_t Position = 0; Position < Done; ++Position) {
    std::optional<RunResult> Result = Process->result(Position);
    // A reply that a later run has written over counts as a lost worker's.
    deliver(Batch[Position], Result.value_or(RunResult{Worker::Lost, {}, {}}));
    Damaged |= !Result;
  }
  if (Done < Batch.size() && (!Alive || Done == 0))
    deliver(Batch[Done++],
            {Reply{.End = Otherwise, .Detail = SIGKILL}, {}, {}});
  // The unanswered runs go back to where they were taken from, next to the
  // runs of the same program.
  Submitted -= Batch.size() - Done;
  copy(Batch.drop_front(Done), Pending.begin() + Submitted);
  Process->clear();
  if (Damaged) {
    ++Deaths;
    Process.reset();
  }
}

/// The runs for one batch: a fixed part of the steps that are left, so that the
/// batches shrink towards the end and the workers finish together.
ArrayRef<size_t> WorkerPool::Dispatcher::nextShare() const {
  const size_t Parts = 2 * Workers.size() - 1;
  ArrayRef<size_t> Left =
      ArrayRef(Pending).drop_front(Submitted).take_front(Parts * MaxBatch);
  const bool IsQuick = Level == Snapshot && !Runs[Left[0]].Command;
  auto StepsOf = [&](size_t Index) {
    return IsQuick ? RunSteps + Runs[Index].Budget : SmallestShare;
  };
  uint64_t Total = 0;
  for (size_t Index : Left)
    Total += StepsOf(Index);
  const uint64_t Share = std::max(Total / Parts, SmallestShare);
  size_t Count = 1;
  for (uint64_t Sum = StepsOf(Left[0]);
       Count < Left.size() && (Sum += StepsOf(Left[Count])) <= Share;)
    ++Count;
  return Left.take_front(Count);
}

Error WorkerPool::Dispatcher::feed(unsigned Slot, const Deadline &Limit) {
  const Run &First = Runs[Pending[Submitted]];
  if (Error Problem = Owner.prepareWorker(Level, Slot, First, Limit)) {
    if (Level == NewProcess || !First.Command)
      return Problem;
    // The program cannot be run at this level, or ends in its constructors.
    consumeError(std::move(Problem));
    Owner.Fastest = static_cast<Isolation>(Level + 1);
    return Error::success();
  }
  Submitted += Workers[Slot]->submit(Runs, nextShare(), Owner.Tolerated);
  return Error::success();
}

Expected<std::vector<size_t>>
WorkerPool::Dispatcher::dispatch(const Deadline &Limit) {
  Workers.resize(Owner.Settings.Jobs);
  while (!Limit.passed()) {
    std::vector<pollfd> Waiting(Workers.size(), {-1, POLLIN, 0});
    for (auto [Slot, Process] : enumerate(Workers)) {
      if (Level != NewProcess &&
          (Level < Owner.Fastest ||
           Deaths > MaxDeaths + Answered / RunsPerDeath)) {
        append_range(ForNextLevel, drop_begin(Pending, Submitted));
        Submitted = Pending.size();
      }
      if (Submitted < Pending.size() && (!Process || Process->batch().empty()))
        if (Error Problem = feed(Slot, Limit)) {
          Owner.rest();
          return Problem;
        }
      if (Process && !Process->batch().empty())
        Waiting[Slot].fd = Process->descriptor();
    }
    if (all_of(Waiting, [](const pollfd &Event) { return Event.fd < 0; })) {
      if (Submitted == Pending.size())
        return ForNextLevel;
      continue;
    }
    poll(Waiting.data(), Waiting.size(), PollMilliseconds);
    for (auto [Ready, Process] : zip(Waiting, Workers))
      if (Ready.revents != 0)
        collect(Process, Process->acknowledge(), Status::Crashed);
      else if (Ready.fd >= 0 && Process->isStuck())
        collect(Process, false, Status::OutOfTime);
  }
  Workers.clear();
  return std::vector<size_t>();
}

WorkerPool::WorkerPool(std::string Path, Setup Settings, Scratch &Temporary)
    : Path(std::move(Path)), Settings(std::move(Settings)),
      Temporary(Temporary),
      Fastest(this->Settings.InPlace ? Snapshot : NewProcess) {}

WorkerPool::WorkerPool(ProjectCopies &Project,
                       std::shared_ptr<const Artifacts> Built, Setup Settings,
                       Scratch &Temporary)
    : Project(&Project), Built(std::move(Built)), Settings(std::move(Settings)),
      Temporary(Temporary),
      // Nobody would judge the addresses that a constructor uses.
      Fastest(this->Settings.InPlace && !this->Settings.Allowed.Loopback
                  ? Snapshot
                  : NewProcess) {}

WorkerPool::~WorkerPool() {
  rest();
  if (!Path.empty())
    removeTree(Path);
}

void WorkerPool::rest() {
  for (WorkerList &List : Workers)
    List.clear();
}

Error WorkerPool::prepareWorker(Isolation Level, unsigned Slot,
                                const Run &First, const Deadline &Limit) {
  std::unique_ptr<Worker> &Process = Workers[Level][Slot];
  Worker::Plan Wanted{Path, InPlaceMode, &Settings.Allowed};
  if (Level == NewProcess)
    Wanted.Mode = Settings.Roomy ? RoomyForkMode : ForkMode;
  if (Project) {
    Expected<ProjectCopy &> Copy = Project->copyFor(Settings.FirstSlot + Slot);
    if (!Copy)
      return Copy.takeError();
    for (const Launch &Earlier : First.Command->Before)
      if (Error Problem = Copy->show(Built, Earlier.Folder))
        return Problem;
    if (Error Problem = Copy->show(Built, First.Command->Folder))
      return Problem;
    const char *Modes[] = {InPlaceMode, WarmMode, LauncherMode};
    Wanted = {Project->runtime(), Modes[Level],
              &Settings.Allowed,  &*Copy,
              Built.get(),        Level == NewProcess ? nullptr : First.Command,
              Settings.Slowdown};
  }
  if (Process && Process->serves(First)) {
    Process->removeLeftFiles();
    return Error::success();
  }
  Process.reset();
  return Worker::start(Wanted, Temporary, Limit).moveInto(Process);
}

Error WorkerPool::run(ArrayRef<Run> Runs, const Deadline &Limit,
                      Receiver Receive) {
  // A program may have the paths of the place where it was built in it.
  if (ProjectCopy *BuildCopy = Project ? Project->buildCopy() : nullptr;
      BuildCopy && Settings.FirstSlot != ProjectCopies::BuildSlot)
    if (Error Problem = BuildCopy->show(Built))
      return Problem;
  std::vector<size_t> Pending[IsolationCount + 1];
  // A worker serves one program, and a few runs are not worth a new one.
  DenseMap<StringRef, unsigned> Uses;
  for (const Run &Asked : Project ? Runs : ArrayRef<Run>())
    ++Uses[Asked.Command->Words[0]];
  for (auto [Index, Asked] : enumerate(Runs)) {
    const Launch *Command = Asked.Command;
    bool CanBeFast =
        !Command ||
        (Command->Direct && Command->Before.empty() &&
         (Uses.size() == 1 || Uses[Command->Words[0]] >= RunsWorthAWorker));
    Pending[CanBeFast ? Fastest : NewProcess].push_back(Index);
  }
  for (Isolation Level : {Snapshot, ForkAtMain, NewProcess}) {
    Expected<std::vector<size_t>> Left =
        Dispatcher(*this, Level, Runs, std::move(Pending[Level]), Receive)
            .dispatch(Limit);
    if (!Left)
      return Left.takeError();
    append_range(Pending[Project ? Level + 1 : NewProcess], *Left);
  }
  return Error::success();
}

Expected<std::shared_ptr<const Artifacts>>
WorkerPool::buildWith(const CopyChanges &Changes, const ProjectCopy &Copy) {
  if (Changes.Files.empty())
    return Built;
  Expected<std::string> Folder = Temporary.newFolder("files");
  if (!Folder)
    return Folder.takeError();
  std::shared_ptr<Artifacts> Changed = artifactsOver(Built, *Folder);
  unsigned Count = 0;
  for (const auto &[File, Text] : Changes.Files) {
    std::string &Source = Changed->Files[File];
    Source = *Folder + "/" + std::to_string(++Count);
    if (Error Problem = writeWholeFile(Source, Copy.translate(Text)))
      return Problem;
  }
  return Changed;
}

Expected<CommandResult> WorkerPool::runAlone(const Launch &Command,
                                             uint64_t Milliseconds,
                                             const Deadline &Limit,
                                             const CopyChanges &Changes) {
  Expected<ProjectCopy &> Copy = Project->copyFor(Settings.FirstSlot);
  if (!Copy)
    return Copy.takeError();
  auto Changed = buildWith(Changes, *Copy);
  if (!Changed)
    return Changed.takeError();
  for (const std::string &Folder : Changes.WritableFolders)
    if (Error Problem = Copy->show(*Changed, Folder))
      return Problem;
  WorkerPool Single(*Project, *Changed,
                    {.InPlace = false,
                     .Allowed = Settings.Allowed,
                     .FirstSlot = Settings.FirstSlot},
                    Temporary);
  const Run Asked{.Start = Entry::Command,
                  .Budget = LoneCommandSteps,
                  .OutputLimit = MaxOutputBytes,
                  .Options = Survey,
                  .Command = &Command,
                  .Milliseconds = static_cast<uint32_t>(
                      std::min<uint64_t>(Milliseconds, INT32_MAX))};
  std::optional<CommandResult> Found;
  if (Error Problem =
          Single.run(Asked, Limit, [&](size_t, const RunResult &Result) {
            Found = {Result.Answer.End,
                     static_cast<int>(Result.Answer.Detail),
                     Result.Output.str(),
                     Single.Workers[NewProcess][0]->readReport(),
                     Copy->folder(),
                     Result.Answer.Processes};
          }))
    return Problem;
  if (!Found)
    return createStringError("the time limit passed while the tests were being "
                             "listed or run; raise --time-limit");
  return std::move(*Found);
}

} // namespace relrepair
