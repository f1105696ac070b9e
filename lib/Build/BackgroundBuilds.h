// Executables that spare cores build before they are asked for.
#ifndef RELREPAIR_LIB_BUILD_BACKGROUNDBUILDS_H
#define RELREPAIR_LIB_BUILD_BACKGROUNDBUILDS_H

#include "relrepair/Build/Toolchain.h"

namespace relrepair {

/// What to build, and where to put it.
struct BuildOrder {
  std::vector<std::string> Texts;
  BuildKind Kind;
  unsigned SiteCount;
  std::string Path;
};

/// The builders are copies of this process. They stay, as a fork and its page
/// faults cost as much as a small build.
class BackgroundBuilds {
public:
  using Builder = std::function<llvm::Error(const BuildOrder &)>;

  BackgroundBuilds(unsigned MaxBuilders, Builder Build);
  BackgroundBuilds(const BackgroundBuilds &) = delete;
  BackgroundBuilds &operator=(const BackgroundBuilds &) = delete;
  ~BackgroundBuilds();

  bool has(uint64_t Key) const;
  void start(uint64_t Key, const BuildOrder &Order);
  /// Waits for the build. Gives its CompileError, or the path of its file,
  /// which the caller removes. Gives nothing if the caller has to build itself,
  /// as it does if no builder has begun yet.
  std::optional<llvm::Expected<std::string>> take(uint64_t Key,
                                                  const Deadline &Limit);

private:
  struct Job {
    uint64_t Key;
    std::string Path;
  };
  void serve() const;
  bool await(const std::string &ResultPath, const Deadline &Limit);
  void stopBuilders();

  unsigned MaxBuilders;
  Builder Build;
  std::vector<pid_t> Builders;
  /// Takes the paths of orders to the builders, who all share the other end,
  /// and brings a byte back for each result.
  int OwnerEnd = -1, BuildersEnd = -1;
  std::list<Job> Jobs;
};

} // namespace relrepair

#endif
