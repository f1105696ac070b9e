// An order and its result are files beside the executable's path. The process
// that removes the order's file is the one that carries it out.
#include "BackgroundBuilds.h"
#include "EncodedErrors.h"
#include "Tuning.h"
#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include <climits>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

constexpr char OrderSuffix[] = ".order";
constexpr char ResultSuffix[] = ".result";
/// The deadline and the builders' lives are checked this often.
constexpr int BuilderPollMilliseconds = 20;

bool claimOrder(const std::string &Path) {
  return unlink((Path + OrderSuffix).c_str()) == 0;
}

/// Each number ends with a blank, and each text follows its size.
std::string encodeOrder(const BuildOrder &Order) {
  std::string Bytes = utostr(static_cast<unsigned>(Order.Kind)) + " " +
                      utostr(Order.SiteCount) + " ";
  for (const std::string &Text : Order.Texts)
    Bytes += utostr(Text.size()) + " " + Text;
  return Bytes;
}

BuildOrder decodeOrder(StringRef Bytes, const std::string &Path) {
  auto NextNumber = [&] {
    unsigned Number = 0;
    Bytes.consumeInteger(10, Number);
    Bytes = Bytes.substr(1);
    return Number;
  };
  BuildOrder Order{
      {}, static_cast<BuildKind>(NextNumber()), NextNumber(), Path};
  while (!Bytes.empty()) {
    const size_t Size = NextNumber();
    Order.Texts.emplace_back(Bytes.take_front(Size));
    Bytes = Bytes.substr(Size);
  }
  return Order;
}

} // namespace

BackgroundBuilds::BackgroundBuilds(unsigned MaxBuilders, Builder Build)
    : MaxBuilders(MaxBuilders), Build(std::move(Build)) {
  if (int Ends[2];
      socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, Ends) == 0) {
    OwnerEnd = Ends[0];
    BuildersEnd = Ends[1];
  }
}

BackgroundBuilds::~BackgroundBuilds() {
  stopBuilders();
  close(OwnerEnd);
  close(BuildersEnd);
}

void BackgroundBuilds::stopBuilders() {
  for (pid_t Process : std::exchange(Builders, {}))
    awaitProcess(Process, Deadline(0));
  for (const Job &Dropped : std::exchange(Jobs, {}))
    claimOrder(Dropped.Path);
}

void BackgroundBuilds::serve() const {
  char Message[PATH_MAX];
  for (ssize_t Size = 0;
       (Size = recv(BuildersEnd, Message, sizeof Message, 0)) > 0;) {
    const std::string Path(Message, Size);
    const std::optional<std::string> Bytes =
        expectedToOptional(readWholeFile(Path + OrderSuffix));
    if (!Bytes || !claimOrder(Path))
      continue;
    // Without a result, only this process's end tells its owner not to wait.
    if (errorToBool(replaceFile(Path + ResultSuffix,
                                encodeError(Build(decodeOrder(*Bytes, Path))))))
      return;
    send(BuildersEnd, "", 1, MSG_DONTWAIT | MSG_NOSIGNAL);
  }
}

bool BackgroundBuilds::has(uint64_t Key) const {
  return std::ranges::find(Jobs, Key, &Job::Key) != Jobs.end();
}

void BackgroundBuilds::start(uint64_t Key, const BuildOrder &Order) {
  if (Jobs.size() == tuning::MaxBackgroundBuilds) {
    claimOrder(Jobs.front().Path);
    removeTree(Jobs.front().Path);
    Jobs.pop_front();
  }
  if (errorToBool(writeWholeFile(Order.Path + OrderSuffix, encodeOrder(Order))))
    return;
  Jobs.push_back({Key, Order.Path});
  send(OwnerEnd, Order.Path.data(), Order.Path.size(),
       MSG_DONTWAIT | MSG_NOSIGNAL);
  const size_t Unfinished = count_if(Jobs, [](const Job &Started) {
    return !sys::fs::exists(Started.Path + ResultSuffix);
  });
  if (Builders.size() < std::min<size_t>(Unfinished, MaxBuilders))
    if (pid_t Process = startInChild(BuildersEnd, [&] { serve(); });
        Process > 0)
      Builders.push_back(Process);
}

/// Gives false at the deadline, or if a builder has died.
bool BackgroundBuilds::await(const std::string &ResultPath,
                             const Deadline &Limit) {
  while (!sys::fs::exists(ResultPath)) {
    const size_t Living = Builders.size();
    erase_if(Builders, [](pid_t Process) {
      return waitpid(Process, nullptr, WNOHANG) != 0;
    });
    // Nothing says which order that builder had taken.
    if (Builders.size() < Living)
      stopBuilders();
    if (Builders.empty() || Limit.passed())
      return false;
    pollfd Results{OwnerEnd, POLLIN, 0};
    if (char Token = 0; poll(&Results, 1, BuilderPollMilliseconds) == 1)
      recv(OwnerEnd, &Token, 1, MSG_DONTWAIT);
  }
  return true;
}

std::optional<Expected<std::string>>
BackgroundBuilds::take(uint64_t Key, const Deadline &Limit) {
  auto Found = std::ranges::find(Jobs, Key, &Job::Key);
  if (Found == Jobs.end())
    return std::nullopt;
  std::string Path = std::move(Found->Path);
  Jobs.erase(Found);
  if (claimOrder(Path) || !await(Path + ResultSuffix, Limit))
    return std::nullopt;
  const std::optional<std::string> Result =
      expectedToOptional(readWholeFile(Path + ResultSuffix));
  removeTree(Path + ResultSuffix);
  if (Result == "")
    return Path;
  removeTree(Path);
  if (auto Failure = std::make_unique<CompileError>();
      Result && decodeCompileError(*Result, *Failure))
    return Error(std::move(Failure));
  return std::nullopt;
}

} // namespace relrepair
