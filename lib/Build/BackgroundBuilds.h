// Executables that spare cores build before they are asked for.
#ifndef RELREPAIR_LIB_BUILD_BACKGROUNDBUILDS_H
#define RELREPAIR_LIB_BUILD_BACKGROUNDBUILDS_H

#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include <list>
#include <optional>
#include <string>

namespace relrepair {

class BackgroundBuilds {
public:
  BackgroundBuilds() = default;
  BackgroundBuilds(const BackgroundBuilds &) = delete;
  BackgroundBuilds &operator=(const BackgroundBuilds &) = delete;
  ~BackgroundBuilds();

  bool has(uint64_t Key) const;
  /// Calls \p Make, which writes \p Path, in a copy of this process.
  void start(uint64_t Key, std::string Path, llvm::function_ref<bool()> Make);
  /// Waits for the build, and hands its file over. Nothing if it was not
  /// started, or has failed.
  std::optional<std::string> take(uint64_t Key, const Deadline &Limit);

private:
  struct Job {
    uint64_t Key;
    std::string Path;
    pid_t Process;
  };
  void dropOldest();

  std::list<Job> Jobs;
};

} // namespace relrepair

#endif
