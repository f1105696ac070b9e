// A seccomp filter, as a list of rules of which the first that matches decides.
//
// It allocates nothing and needs no library, as it is used between vfork and
// exec, and in the runtime that is linked into users' programs.
#ifndef RELREPAIR_RUNTIME_CALLFILTER_H
#define RELREPAIR_RUNTIME_CALLFILTER_H

#include <cstddef>
#include <cstdint>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/syscall.h>
#include <unistd.h>

namespace relrepair {

class CallFilter {
public:
  void on(int Call, uint32_t Action) {
    match(offsetof(seccomp_data, nr), Call, 1);
    add(BPF_RET | BPF_K, Action);
  }

  /// For any call whose argument has \p Value in its low half.
  void onArgument(unsigned Argument, uint32_t Value, uint32_t Action) {
    match(offsetof(seccomp_data, args) + sizeof(uint64_t) * Argument, Value, 1);
    add(BPF_RET | BPF_K, Action);
  }

  void on(int Call, unsigned Argument, uint32_t Value, uint32_t Action) {
    match(offsetof(seccomp_data, nr), Call, 3);
    onArgument(Argument, Value, Action);
  }

  /// Gives the result of the seccomp call.
  long install(uint32_t Otherwise, unsigned Flags = 0) {
    add(BPF_RET | BPF_K, Otherwise);
    sock_fprog Program{Count, Steps};
    return syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
                   Flags | SECCOMP_FILTER_FLAG_SPEC_ALLOW, &Program);
  }

private:
  void add(uint16_t Code, uint32_t Operand, uint8_t Skipped = 0) {
    Steps[Count++] = {Code, 0, Skipped, Operand};
  }
  void match(uint32_t Field, uint32_t Value, uint8_t Skipped) {
    add(BPF_LD | BPF_W | BPF_ABS, Field);
    add(BPF_JMP | BPF_JEQ | BPF_K, Value, Skipped);
  }

  sock_filter Steps[160];
  unsigned short Count = 0;
};

} // namespace relrepair

#endif
