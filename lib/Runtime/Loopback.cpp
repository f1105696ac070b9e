#include "Loopback.h"
#include "relrepair/Runtime/CallFilter.h"
#include <cerrno>
#include <initializer_list>
#include <netinet/in.h>
#include <sys/ioctl.h>
#include <sys/uio.h>

namespace relrepair::runtime {
namespace {

bool fetch(pid_t Process, uint64_t Address, void *Bytes, size_t Size) {
  iovec Local{Bytes, Size};
  // NOLINTNEXTLINE(performance-no-int-to-ptr): it is another process's.
  iovec Remote{reinterpret_cast<void *>(Address), Size};
  return process_vm_readv(Process, &Local, 1, &Remote, 1, 0) ==
         static_cast<ssize_t>(Size);
}

bool isLocal(const sockaddr_storage &Address) {
  if (Address.ss_family == AF_INET) {
    const auto &Short = reinterpret_cast<const sockaddr_in &>(Address);
    return ntohl(Short.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
  }
  if (Address.ss_family != AF_INET6)
    return Address.ss_family == AF_UNIX;
  const in6_addr &Long =
      reinterpret_cast<const sockaddr_in6 &>(Address).sin6_addr;
  return IN6_IS_ADDR_LOOPBACK(&Long) ||
         (IN6_IS_ADDR_V4MAPPED(&Long) && Long.s6_addr[12] == IN_LOOPBACKNET);
}

bool isAllowed(const seccomp_notif &Asked) {
  auto Process = static_cast<pid_t>(Asked.pid);
  unsigned First = Asked.data.nr == SYS_sendto ? 4 : 1;
  uint64_t Where = Asked.data.args[First];
  uint64_t Size = Asked.data.args[First + 1];
  if (Asked.data.nr == SYS_sendmsg) {
    msghdr Message{};
    if (!fetch(Process, Where, &Message, sizeof Message))
      return false;
    Where = reinterpret_cast<uint64_t>(Message.msg_name);
    Size = Message.msg_namelen;
  }
  sockaddr_storage Address{};
  return Where == 0 ||
         (Size <= sizeof Address && fetch(Process, Where, &Address, Size) &&
          isLocal(Address));
}

} // namespace

int watchAddresses() {
  CallFilter Filter;
  for (int Call : {SYS_connect, SYS_bind, SYS_sendto, SYS_sendmsg})
    Filter.on(Call, SECCOMP_RET_USER_NOTIF);
  Filter.on(SYS_sendmmsg, SECCOMP_RET_ERRNO | ENOSYS);
  return static_cast<int>(
      Filter.install(SECCOMP_RET_ALLOW, SECCOMP_FILTER_FLAG_NEW_LISTENER));
}

void judgeAddress(int Requests) {
  seccomp_notif Asked{};
  if (ioctl(Requests, SECCOMP_IOCTL_NOTIF_RECV, &Asked) != 0)
    return;
  seccomp_notif_resp Answer{Asked.id};
  if (isAllowed(Asked))
    Answer.flags = SECCOMP_USER_NOTIF_FLAG_CONTINUE;
  else
    Answer.error = -EACCES;
  ioctl(Requests, SECCOMP_IOCTL_NOTIF_SEND, &Answer);
}

} // namespace relrepair::runtime
