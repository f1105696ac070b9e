#include "BackgroundBuilds.h"
#include "Tuning.h"
#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"

namespace relrepair {

BackgroundBuilds::~BackgroundBuilds() {
  while (!Jobs.empty())
    dropOldest();
}

void BackgroundBuilds::dropOldest() {
  awaitProcess(Jobs.front().Process, Deadline(0));
  removeTree(Jobs.front().Path);
  Jobs.pop_front();
}

bool BackgroundBuilds::has(uint64_t Key) const {
  return std::ranges::find(Jobs, Key, &Job::Key) != Jobs.end();
}

void BackgroundBuilds::start(uint64_t Key, std::string Path,
                             llvm::function_ref<bool()> Build) {
  if (Jobs.size() == tuning::MaxBackgroundBuilds)
    dropOldest();
  if (pid_t Process = startInChild(Build); Process > 0)
    Jobs.push_back({Key, std::move(Path), Process});
}

std::optional<std::string> BackgroundBuilds::take(uint64_t Key,
                                                  const Deadline &Limit) {
  auto Found = std::ranges::find(Jobs, Key, &Job::Key);
  if (Found == Jobs.end())
    return std::nullopt;
  const Job Taken = std::move(*Found);
  Jobs.erase(Found);
  if (awaitProcess(Taken.Process, Limit) == 0)
    return Taken.Path;
  removeTree(Taken.Path);
  return std::nullopt;
}

} // namespace relrepair
