#include "relrepair/Runner/Pool.h"
#include "Worker.h"
#include <csignal>
#include <numeric>
#include <poll.h>

using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr int PollMilliseconds = 50;
/// Fewer quick runs than this are not worth waking another process for.
constexpr size_t SmallestShare = 24;
constexpr size_t MaxDeaths = 3;
constexpr uint64_t QuickBudget = 100000;

} // namespace

Pool::Pool(std::string Path, Setup How, Scratch &Temporary)
    : Path(std::move(Path)), How(How), Temporary(Temporary) {}

Pool::~Pool() {
  rest();
  (void)llvm::sys::fs::remove(Path);
}

void Pool::rest() {
  Resetting.clear();
  Forking.clear();
}

llvm::Error Pool::run(llvm::ArrayRef<Run> Runs, const Deadline &Limit,
                      Receiver Receive) {
  std::vector<size_t> Pending(Runs.size());
  std::iota(Pending.begin(), Pending.end(), 0);
  if (How.InPlace)
    if (llvm::Error Problem =
            runAll(true, Runs, Pending, Limit, Receive).moveInto(Pending))
      return Problem;
  return runAll(false, Runs, Pending, Limit, Receive).takeError();
}

llvm::Expected<std::vector<size_t>> Pool::runAll(bool InPlace,
                                                 llvm::ArrayRef<Run> Runs,
                                                 std::vector<size_t> Pending,
                                                 const Deadline &Limit,
                                                 Receiver Receive) {
  Crew &Workers = InPlace ? Resetting : Forking;
  Workers.resize(How.Jobs);
  const char *Forked = How.Roomy ? RoomyForkMode : ForkMode;
  std::vector<size_t> NeedFork;
  size_t Taken = 0;
  size_t Answered = 0;
  size_t Deaths = 0;

  auto Collect = [&](std::unique_ptr<Worker> &From, bool Alive,
                     Status Otherwise) {
    llvm::ArrayRef<size_t> Batch = From->batch();
    size_t Done = From->answered();
    Answered += Done;
    Deaths += Alive ? 0 : 1;
    for (size_t Position = 0; Position < Done; ++Position) {
      RunResult Result = From->result(Position);
      if (InPlace && Result.Answer.End == Status::NeedsFork)
        NeedFork.push_back(Batch[Position]);
      else
        Receive(Batch[Position], Result);
    }
    if (Done < Batch.size() && (!Alive || Done == 0)) {
      // The run that took the worker down gets a process of its own.
      if (InPlace && Otherwise == Status::Crashed)
        NeedFork.push_back(Batch[Done]);
      else
        Receive(Batch[Done],
                {Reply{.End = Otherwise, .Detail = SIGKILL}, {}, {}});
      ++Done;
    }
    llvm::append_range(Pending, Batch.drop_front(Done));
    From->clear();
    if (!Alive)
      From.reset();
  };

  while (!Limit.passed()) {
    // A new worker costs more than a fork.
    if (InPlace && Deaths > MaxDeaths + Answered / 50) {
      llvm::append_range(NeedFork, llvm::drop_begin(Pending, Taken));
      Taken = Pending.size();
    }
    std::vector<pollfd> Waiting(Workers.size(), {-1, POLLIN, 0});
    for (auto [Slot, Next] : llvm::enumerate(Workers)) {
      if (Taken < Pending.size() && (!Next || Next->batch().empty())) {
        if (!Next)
          if (llvm::Error Problem =
                  Worker::start(Path, InPlace ? InPlaceMode : Forked, Temporary)
                      .moveInto(Next)) {
            rest();
            return Problem;
          }
        size_t Left = Pending.size() - Taken;
        bool Quick = InPlace && Runs[Pending[Taken]].Budget < QuickBudget;
        size_t Share =
            std::max(Left / (2 * How.Jobs - 1), Quick ? SmallestShare : 1);
        Taken += Next->submit(
            Runs, llvm::ArrayRef(Pending).drop_front(Taken).take_front(Share),
            Tolerated);
      }
      if (Next && !Next->batch().empty())
        Waiting[Slot].fd = Next->descriptor();
    }
    if (llvm::all_of(Waiting, [](const pollfd &Next) { return Next.fd < 0; }))
      return NeedFork;
    poll(Waiting.data(), Waiting.size(), PollMilliseconds);
    for (auto [Ready, Next] : llvm::zip(Waiting, Workers))
      if (Ready.revents != 0)
        Collect(Next, Next->acknowledge(), Status::Crashed);
      else if (Ready.fd >= 0 && Next->isStuck())
        Collect(Next, false, Status::OutOfTime);
  }
  Workers.clear();
  return std::vector<size_t>();
}

} // namespace relrepair
