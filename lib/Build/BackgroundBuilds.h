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
  /// Calls \p Build, which writes \p Path, in a child process.
  void start(uint64_t Key, std::string Path, llvm::function_ref<bool()> Build);
  /// Waits for the build, and gives the path of its file, which the caller
  /// removes. Gives nothing if the build was not started or has failed.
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
