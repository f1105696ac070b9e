#include "Ahead.h"
#include "relrepair/Support/Apart.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"

namespace relrepair {

/// Older ones were most likely a wrong guess.
constexpr size_t MaxJobs = 6;

BuildsAhead::~BuildsAhead() {
  while (!Jobs.empty())
    dropOldest();
}

void BuildsAhead::dropOldest() {
  awaitProcess(Jobs.front().Process, Deadline(0));
  removeTree(Jobs.front().Path);
  Jobs.pop_front();
}

bool BuildsAhead::has(uint64_t Key) const {
  return std::ranges::find(Jobs, Key, &Job::Key) != Jobs.end();
}

void BuildsAhead::start(uint64_t Key, std::string Path,
                        llvm::function_ref<bool()> Make) {
  if (Jobs.size() == MaxJobs)
    dropOldest();
  if (pid_t Process = startApart(Make); Process > 0)
    Jobs.push_back({Key, std::move(Path), Process});
}

std::optional<std::string> BuildsAhead::take(uint64_t Key,
                                             const Deadline &Limit) {
  auto Found = std::ranges::find(Jobs, Key, &Job::Key);
  if (Found == Jobs.end())
    return std::nullopt;
  const Job Own = std::move(*Found);
  Jobs.erase(Found);
  if (awaitProcess(Own.Process, Limit) == 0)
    return Own.Path;
  removeTree(Own.Path);
  return std::nullopt;
}

} // namespace relrepair
