#include "relrepair/Runner/WorkerPool.h"
#include "Worker.h"
#include <csignal>
#include <poll.h>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr int PollMilliseconds = 50;
/// What a run costs besides its budget, in steps.
constexpr uint64_t RunSteps = 5000;
/// Less than this is not worth waking another process for.
constexpr uint64_t SmallestShare = 48 * RunSteps;
constexpr size_t MaxDeaths = 3;
constexpr unsigned FewRuns = 4;
/// A SIGKILL may have come from outside, and is a verdict only if it recurs.
constexpr unsigned MaxKills = 32;

} // namespace

/// One crew's work on a list of runs.
class WorkerPool::Shift {
public:
  Shift(WorkerPool &Owner, Way Own, ArrayRef<Run> Runs,
        std::vector<size_t> Pending, Receiver Receive)
      : Owner(Owner), Own(Own), Workers(Owner.Crews[Own]), Runs(Runs),
        Pending(std::move(Pending)), Receive(Receive) {}

  /// Gives the runs that are left for the next way.
  Expected<std::vector<size_t>> work(const Deadline &Limit);

private:
  ArrayRef<size_t> nextShare() const;
  Error feed(unsigned Slot, const Deadline &Limit);
  void collect(std::unique_ptr<Worker> &From, bool Alive, Status Otherwise);
  void deliver(size_t Index, const RunResult &Result);

  WorkerPool &Owner;
  Way Own;
  Crew &Workers;
  ArrayRef<Run> Runs;
  std::vector<size_t> Pending;
  Receiver Receive;
  std::vector<size_t> NeedFork;
  DenseMap<size_t, unsigned> Kills;
  size_t Taken = 0;
  size_t Answered = 0;
  size_t Deaths = 0;
};

void WorkerPool::Shift::deliver(size_t Index, const RunResult &Result) {
  const Reply &Answer = Result.Answer;
  bool Killed = Answer.End == Status::Crashed && Answer.Detail == SIGKILL;
  if (Own != Anew && (Killed || Answer.End == Status::NeedsFork))
    NeedFork.push_back(Index);
  else if (Killed && ++Kills[Index] < MaxKills)
    Pending.push_back(Index);
  else
    Receive(Index, Result);
}

void WorkerPool::Shift::collect(std::unique_ptr<Worker> &From, bool Alive,
                                Status Otherwise) {
  ArrayRef<size_t> Batch = From->batch();
  size_t Done = From->answered();
  bool Damaged = !Alive || Done == 0;
  Answered += Done;
  for (size_t Position = 0; Position < Done; ++Position) {
    std::optional<RunResult> Result = From->result(Position);
    // A reply that a later run has written over counts as a lost worker's.
    deliver(Batch[Position], Result.value_or(RunResult{Worker::Lost, {}, {}}));
    Damaged |= !Result;
  }
  if (Done < Batch.size() && (!Alive || Done == 0))
    deliver(Batch[Done++],
            {Reply{.End = Otherwise, .Detail = SIGKILL}, {}, {}});
  // Back to where they were taken from, next to the runs of the same program.
  Taken -= Batch.size() - Done;
  copy(Batch.drop_front(Done), Pending.begin() + Taken);
  From->clear();
  if (Damaged) {
    ++Deaths;
    From.reset();
  }
}

/// A part of the steps that are left, so that the shares shrink towards the end
/// and the workers finish together.
ArrayRef<size_t> WorkerPool::Shift::nextShare() const {
  const size_t Parts = 2 * Workers.size() - 1;
  ArrayRef<size_t> Left =
      ArrayRef(Pending).drop_front(Taken).take_front(Parts * MaxBatch);
  const bool IsQuick = Own == Resetting && !Runs[Left[0]].Command;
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

Error WorkerPool::Shift::feed(unsigned Slot, const Deadline &Limit) {
  const Run &First = Runs[Pending[Taken]];
  if (Error Problem = Owner.staff(Own, Slot, First, Limit)) {
    if (Own == Anew || !First.Command)
      return Problem;
    // It cannot serve this way, or ends in its constructors.
    consumeError(std::move(Problem));
    Owner.Fastest = static_cast<Way>(Own + 1);
    return Error::success();
  }
  Taken += Workers[Slot]->submit(Runs, nextShare(), Owner.Tolerated);
  return Error::success();
}

Expected<std::vector<size_t>> WorkerPool::Shift::work(const Deadline &Limit) {
  Workers.resize(Owner.How.Jobs);
  while (!Limit.passed()) {
    std::vector<pollfd> Waiting(Workers.size(), {-1, POLLIN, 0});
    for (auto [Slot, Next] : enumerate(Workers)) {
      // A new worker costs more than a fork.
      if (Own != Anew &&
          (Own < Owner.Fastest || Deaths > MaxDeaths + Answered / 50)) {
        append_range(NeedFork, drop_begin(Pending, Taken));
        Taken = Pending.size();
      }
      if (Taken < Pending.size() && (!Next || Next->batch().empty()))
        if (Error Problem = feed(Slot, Limit)) {
          Owner.rest();
          return Problem;
        }
      if (Next && !Next->batch().empty())
        Waiting[Slot].fd = Next->descriptor();
    }
    if (all_of(Waiting, [](const pollfd &Next) { return Next.fd < 0; })) {
      if (Taken == Pending.size())
        return NeedFork;
      continue;
    }
    poll(Waiting.data(), Waiting.size(), PollMilliseconds);
    for (auto [Ready, Next] : zip(Waiting, Workers))
      if (Ready.revents != 0)
        collect(Next, Next->acknowledge(), Status::Crashed);
      else if (Ready.fd >= 0 && Next->isStuck())
        collect(Next, false, Status::OutOfTime);
  }
  Workers.clear();
  return std::vector<size_t>();
}

WorkerPool::WorkerPool(std::string Path, Setup How, Scratch &Temporary)
    : Path(std::move(Path)), How(std::move(How)), Temporary(Temporary),
      Fastest(this->How.InPlace ? Resetting : Anew) {}

WorkerPool::WorkerPool(ProjectCopies &Project,
                       std::shared_ptr<const Artifacts> Built, Setup How,
                       Scratch &Temporary)
    : Project(&Project), Built(std::move(Built)), How(std::move(How)),
      Temporary(Temporary),
      // Nobody would judge the addresses that a constructor uses.
      Fastest(this->How.InPlace && !this->How.Allowed.Loopback ? Resetting
                                                               : Anew) {}

WorkerPool::~WorkerPool() {
  rest();
  if (!Path.empty())
    removeTree(Path);
}

void WorkerPool::rest() {
  for (Crew &Workers : Crews)
    Workers.clear();
}

Error WorkerPool::staff(Way Own, unsigned Slot, const Run &First,
                        const Deadline &Limit) {
  std::unique_ptr<Worker> &Member = Crews[Own][Slot];
  Worker::Plan Wanted{Path, InPlaceMode, &How.Allowed};
  if (Own == Anew)
    Wanted.Mode = How.Roomy ? RoomyForkMode : ForkMode;
  if (Project) {
    Expected<ProjectCopy &> Copy = Project->copyFor(How.FirstSlot + Slot);
    if (!Copy)
      return Copy.takeError();
    if (Error Problem = Copy->show(Built, First.Command->Folder))
      return Problem;
    const char *Modes[] = {InPlaceMode, WarmMode, LauncherMode};
    Wanted = {Project->runtime(), Modes[Own],
              &How.Allowed,       &*Copy,
              Built.get(),        Own == Anew ? nullptr : First.Command,
              How.Slowdown};
  }
  if (Member && Member->serves(First)) {
    Member->tidy();
    return Error::success();
  }
  Member.reset();
  return Worker::start(Wanted, Temporary, Limit).moveInto(Member);
}

Error WorkerPool::run(ArrayRef<Run> Runs, const Deadline &Limit,
                      Receiver Receive) {
  // A program may have the paths of the place where it was built in it.
  if (ProjectCopy *Home = Project ? Project->buildCopy() : nullptr;
      Home && How.FirstSlot != ProjectCopies::BuildSlot)
    if (Error Problem = Home->show(Built))
      return Problem;
  std::vector<size_t> Pending[WayCount + 1];
  // A worker serves one program, and a few runs are not worth a new one.
  DenseMap<StringRef, unsigned> Uses;
  for (const Run &Next : Project ? Runs : ArrayRef<Run>())
    ++Uses[Next.Command->Words[0]];
  for (auto [Index, Next] : enumerate(Runs)) {
    const Launch *Command = Next.Command;
    bool Serves =
        !Command || (Command->Direct && Command->Before.empty() &&
                     (Uses.size() == 1 || Uses[Command->Words[0]] >= FewRuns));
    Pending[Serves ? Fastest : Anew].push_back(Index);
  }
  for (Way Own : {Resetting, Warm, Anew}) {
    Expected<std::vector<size_t>> Left =
        Shift(*this, Own, Runs, std::move(Pending[Own]), Receive).work(Limit);
    if (!Left)
      return Left.takeError();
    append_range(Pending[Project ? Own + 1 : Anew], *Left);
  }
  return Error::success();
}

} // namespace relrepair
