#include "Confine.h"
#include "relrepair/Runtime/Protocol.h"
#include <csignal>
#include <cstddef>
#include <fcntl.h>
#include <linux/filter.h>
#include <linux/landlock.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace relrepair::runtime {
namespace {

void allowBeneath(int Ruleset, const char *Path, uint64_t Rights) {
  landlock_path_beneath_attr Rule{Rights, open(Path, O_PATH | O_CLOEXEC)};
  syscall(SYS_landlock_add_rule, Ruleset, LANDLOCK_RULE_PATH_BENEATH, &Rule, 0);
  close(Rule.parent_fd);
}

void restrictWriting() {
  long Version = syscall(SYS_landlock_create_ruleset, nullptr, 0,
                         LANDLOCK_CREATE_RULESET_VERSION);
  if (Version < 1)
    return;
  // Debian 12's headers predate this right.
  const uint64_t Truncate = Version >= 3 ? uint64_t{1} << 14 : 0;
  const uint64_t FileRights = LANDLOCK_ACCESS_FS_WRITE_FILE | Truncate;
  landlock_ruleset_attr Handled{
      FileRights | LANDLOCK_ACCESS_FS_REMOVE_DIR |
      LANDLOCK_ACCESS_FS_REMOVE_FILE | LANDLOCK_ACCESS_FS_MAKE_CHAR |
      LANDLOCK_ACCESS_FS_MAKE_DIR | LANDLOCK_ACCESS_FS_MAKE_REG |
      LANDLOCK_ACCESS_FS_MAKE_SOCK | LANDLOCK_ACCESS_FS_MAKE_FIFO |
      LANDLOCK_ACCESS_FS_MAKE_BLOCK | LANDLOCK_ACCESS_FS_MAKE_SYM};
  auto Ruleset = static_cast<int>(
      syscall(SYS_landlock_create_ruleset, &Handled, sizeof Handled, 0));
  if (Ruleset < 0)
    return;
  allowBeneath(Ruleset, ".", Handled.handled_access_fs);
  allowBeneath(Ruleset, "/dev/null", FileRights);
  syscall(SYS_landlock_restrict_self, Ruleset, 0);
  close(Ruleset);
}

} // namespace

void confineWorker() {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0);
  // Huge pages would make each reset of a large array clear megabytes.
  prctl(PR_SET_THP_DISABLE, 1, 0, 0, 0);
  const rlimit NoCore{0, 0};
  setrlimit(RLIMIT_CORE, &NoCore);
  const rlimit FileSize{protocol::MaxOutputBytes, protocol::MaxOutputBytes};
  setrlimit(RLIMIT_FSIZE, &FileSize);
  restrictWriting();
}

bool trapLastingCalls(bool AllowMapping) {
  auto Mapping = [&](int Call) { return AllowMapping ? Call : SYS_read; };
  const int Harmless[] = {SYS_read,
                          SYS_write,
                          SYS_lseek,
                          SYS_newfstatat,
                          SYS_fstat,
                          SYS_pread64,
                          SYS_ftruncate,
                          SYS_rt_sigprocmask,
                          SYS_pwrite64,
                          SYS_madvise,
                          SYS_writev,
                          SYS_readv,
                          SYS_rt_sigreturn,
                          SYS_getpid,
                          SYS_gettid,
                          SYS_tgkill,
                          SYS_futex,
                          SYS_clock_gettime,
                          SYS_ioctl,
                          SYS_getrandom,
                          SYS_exit_group,
                          SYS_restart_syscall,
                          Mapping(SYS_mmap),
                          Mapping(SYS_munmap),
                          Mapping(SYS_sigaltstack),
                          Mapping(SYS_prctl)};
  constexpr unsigned Count = sizeof Harmless / sizeof *Harmless;
  sock_filter Filter[Count + 3] = {
      BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(seccomp_data, nr))};
  for (unsigned Index = 0; Index < Count; ++Index)
    Filter[Index + 1] = BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K,
                                 static_cast<uint32_t>(Harmless[Index]),
                                 static_cast<uint8_t>(Count - Index), 0);
  Filter[Count + 1] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_TRAP);
  Filter[Count + 2] = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
  sock_fprog Program{Count + 3, Filter};
  return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
                 SECCOMP_FILTER_FLAG_SPEC_ALLOW, &Program) == 0;
}

} // namespace relrepair::runtime
