#include "relrepair/Support/Sandbox.h"
#include "relrepair/Runtime/CallFilter.h"
#include "llvm/ADT/StringExtras.h"
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/landlock.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/stat.h>

namespace relrepair {
namespace {

// These Landlock flags, and the versions of its interface that added them, are
// missing from Debian 12's headers.
constexpr long ReferVersion = 2;
constexpr uint64_t Refer = 1 << 13;
constexpr long TruncateVersion = 3;
constexpr uint64_t Truncate = 1 << 14;
constexpr long ScopeVersion = 6;
constexpr uint64_t ScopeSignals = 2;

struct RulesetAttributes {
  uint64_t Files;
  uint64_t Network;
  uint64_t Scopes;
};

long landlockVersion() {
  return syscall(SYS_landlock_create_ruleset, nullptr, 0,
                 LANDLOCK_CREATE_RULESET_VERSION);
}

bool hasSeccomp() {
  const uint32_t Action = SECCOMP_RET_ERRNO;
  return syscall(SYS_seccomp, SECCOMP_GET_ACTION_AVAIL, 0, &Action) == 0;
}

void allowBeneath(int Ruleset, const std::string &Path, uint64_t Rights) {
  int Descriptor = open(Path.c_str(), O_PATH | O_CLOEXEC);
  struct stat Status{};
  if (fstat(Descriptor, &Status) == 0 && !S_ISDIR(Status.st_mode))
    Rights &= LANDLOCK_ACCESS_FS_WRITE_FILE | Truncate;
  landlock_path_beneath_attr Rule{Rights, Descriptor};
  syscall(SYS_landlock_add_rule, Ruleset, LANDLOCK_RULE_PATH_BENEATH, &Rule, 0);
  close(Descriptor);
}

bool filterCalls(bool Loopback) {
  constexpr uint32_t Refuse = SECCOMP_RET_ERRNO | EACCES;
  CallFilter Filter;
  if (Loopback)
    for (int Family : {AF_INET, AF_INET6, AF_UNIX})
      Filter.on(SYS_socket, 0, Family, SECCOMP_RET_ALLOW);
  Filter.on(SYS_socket, Refuse);
  // Requests through io_uring, socket() among them, would bypass this filter.
  Filter.on(SYS_io_uring_setup, SECCOMP_RET_ERRNO | ENOSYS);
  for (pid_t Spared : {-1, getpid(), -getpid(), getppid()})
    Filter.on(SYS_kill, 0, Spared, Refuse);
  return Filter.install(SECCOMP_RET_ALLOW) == 0;
}

/// Root keeps only its access to files, which the project's tests may need.
void dropCapabilities() {
  constexpr uint32_t Kept = 1 << CAP_CHOWN | 1 << CAP_DAC_OVERRIDE |
                            1 << CAP_DAC_READ_SEARCH | 1 << CAP_FOWNER;
  __user_cap_header_struct Header{_LINUX_CAPABILITY_VERSION_3, 0};
  __user_cap_data_struct Held[2] = {};
  syscall(SYS_capget, &Header, Held);
  Held[0] = {Held[0].effective & Kept, Held[0].permitted & Kept, 0};
  Held[1] = {};
  syscall(SYS_capset, &Header, Held);
}

} // namespace

Sandbox::Sandbox(const Limits &Allowed, llvm::ArrayRef<std::string> Folders)
    : Allowed(Allowed) {
  long Version = landlockVersion();
  HasLandlock = Version > 0;
  if (!HasLandlock)
    return;
  const uint64_t Rights =
      LANDLOCK_ACCESS_FS_WRITE_FILE | LANDLOCK_ACCESS_FS_REMOVE_DIR |
      LANDLOCK_ACCESS_FS_REMOVE_FILE | LANDLOCK_ACCESS_FS_MAKE_CHAR |
      LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_MAKE_REG |
      LANDLOCK_ACCESS_FS_MAKE_SOCK | LANDLOCK_ACCESS_FS_MAKE_FIFO |
      LANDLOCK_ACCESS_FS_MAKE_BLOCK | LANDLOCK_ACCESS_FS_MAKE_SYM |
      (Version >= ReferVersion ? Refer : 0) |
      (Version >= TruncateVersion ? Truncate : 0);
  RulesetAttributes Handled{Rights, 0,
                            Version >= ScopeVersion ? ScopeSignals : 0};
  Ruleset = static_cast<int>(
      syscall(SYS_landlock_create_ruleset, &Handled, sizeof Handled, 0));
  for (const std::string &Path :
       llvm::concat<const std::string>(Folders, Allowed.Writable))
    allowBeneath(Ruleset, Path, Rights);
  for (const char *Device : {"/dev/null", "/dev/zero", "/dev/full"})
    allowBeneath(Ruleset, Device, Rights);
}

Sandbox::~Sandbox() {
  if (Ruleset >= 0)
    close(Ruleset);
}

bool Sandbox::enter() const {
  const rlimit NoCore{0, 0};
  setrlimit(RLIMIT_CORE, &NoCore);
  const rlimit FileSize{Allowed.FileBytes, Allowed.FileBytes};
  setrlimit(RLIMIT_FSIZE, &FileSize);
  dropCapabilities();
  return prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
         (!HasLandlock ||
          syscall(SYS_landlock_restrict_self, Ruleset, 0) == 0) &&
         (filterCalls(Allowed.Loopback) || !hasSeccomp());
}

std::string containmentGaps() {
  std::vector<llvm::StringRef> Gaps;
  long Version = landlockVersion();
  if (Version < 1)
    Gaps.emplace_back("writing outside their folder (no Landlock)");
  else if (Version < TruncateVersion)
    Gaps.emplace_back("truncating files by name (Landlock before Linux 6.2)");
  if (!hasSeccomp())
    Gaps.emplace_back("using the network (no seccomp)");
  if (access("/proc/thread-self/children", F_OK) != 0)
    Gaps.emplace_back("passing the caps on memory and processes once they "
                      "fork (/proc lists no children)");
  if (Gaps.empty())
    return "";
  return "this kernel cannot keep candidates from " + llvm::join(Gaps, ", or ");
}

} // namespace relrepair
