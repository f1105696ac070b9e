// Keeps a run in place from doing what a snapshot cannot undo.
#ifndef RELREPAIR_LIB_RUNTIME_TRAP_H
#define RELREPAIR_LIB_RUNTIME_TRAP_H

#include <cstdint>
#include <sys/syscall.h>
#include <unistd.h>

namespace relrepair::runtime {

/// As the last argument, marks a system call as the runtime's own.
constexpr uint32_t UntrappedCallMark = 0x52E1EC7A;

/// Puts zeros into the registers that hold a system call's six arguments.
void clearArgumentRegisters();

/// A system call that the trap lets through.
template <typename Argument = long>
long untrappedCall(long Number, long First, Argument Second, long Third = 0,
                   long Fourth = 0) {
  long Result = syscall(Number, First, Second, Third, Fourth, 0L,
                        long{UntrappedCallMark});
  // A call of the program that has fewer arguments would inherit the mark.
  clearArgumentRegisters();
  return Result;
}

/// Turns every system call with a lasting effect into SIGSYS.
/// AddressSanitizer's heap needs \p AllowMapping. False if the kernel cannot.
bool trapLastingCalls(bool AllowMapping);

} // namespace relrepair::runtime

#endif
