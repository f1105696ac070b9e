// Keeps a run in place from doing what a snapshot cannot undo.
#ifndef RELREPAIR_LIB_RUNTIME_TRAP_H
#define RELREPAIR_LIB_RUNTIME_TRAP_H

#include <cstdint>
#include <sys/syscall.h>
#include <unistd.h>

namespace relrepair::runtime {

/// As the last argument, marks a system call as the runtime's own.
constexpr uint32_t OwnCallMark = 0x52E1EC7A;

/// A system call that the trap lets through.
template <typename Second = long>
long ownCall(long Number, long First, Second Next, long Third = 0,
             long Fourth = 0) {
  return syscall(Number, First, Next, Third, Fourth, 0L, long{OwnCallMark});
}

/// Turns every system call with a lasting effect into SIGSYS.
/// AddressSanitizer's heap needs \p AllowMapping. False if the kernel cannot.
bool trapLastingCalls(bool AllowMapping);

} // namespace relrepair::runtime

#endif
