// The state of the run in progress, shared by the runtime's files.
//
// The runtime is linked into the user's program, C programs included, so it
// uses nothing from the C++ library. Generated code reaches it through plain
// symbols, which is why its state is global.
#ifndef RELREPAIR_LIB_RUNTIME_RUN_H
#define RELREPAIR_LIB_RUNTIME_RUN_H

#include "Buffers.h"
#include "relrepair/Runtime/Protocol.h"

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
/// What uninitialised memory holds in this run.
extern uint64_t __rr_fill;
/// For each site, whether it has been passed.
extern char __rr_hit[];
/// Whether the program has objects that the tool did not compile. If so, each
/// run calls the constructors that the linker has listed.
extern const bool __rr_has_foreign_objects;
/// Whether the program reaches the streams only through stdio's buffers, and
/// leaves the signal mask and the floating-point modes alone.
extern const bool __rr_has_quick_reset;
}
// NOLINTEND(readability-identifier-naming)

namespace relrepair::runtime {

/// A second descriptor for stdout, which the program may close.
constexpr int OutputDescriptor = protocol::ChannelDescriptor + 1;

struct Run {
  protocol::Channel *Shared;
  const protocol::Request *Asked;
  protocol::Reply *Answer;
  /// Leaves the user's code for good.
  void (*Leave)();
  uint64_t StepsLeft;
  bool InPlace;
  bool SpecEnded;
  /// The user's code has control.
  volatile bool Running;
  uint64_t Ticks;
  /// The end of the output, which was never written to its file.
  Bytes Unwritten;
  /// Known only for a run that has finished.
  bool WroteNothing;
  /// A signal's handler has ended it, and has left the signal mask changed.
  bool WasSignalled;
  /// If not null, called at each step.
  void (*OnStep)();
  /// A stride ends when the steps left have none of these bits.
  uint64_t StrideMask = (1 << 15) - 1;
};

extern Run Current;

using Main = int (*)(int, char **, char **);
/// The main of an object that the tool did not compile, or a stand-in.
extern Main LinkedMain;

/// Called at the end of each stride of steps.
void onStride();

/// Whether the program was built with AddressSanitizer, whose heap and reports
/// no snapshot can undo.
bool isSanitized();

/// Ends the run with a verdict, from anywhere in the user's code.
[[noreturn]] void finish(protocol::Status End, uint32_t Detail = 0);

/// Sets the schema's switches, then runs the program's constructors and its
/// entry point, and exits.
[[noreturn]] void enterProgram();

/// Makes exit() and fatal signals end the run instead of the process.
void catchEndings();

/// Runs the spec that the request selects.
void runSpec();

/// Appends to the reply's output, within the request's limit.
void emit(const void *Bytes, size_t Size);

/// Copies stdout into the reply. Gives the status of a run that has ended.
protocol::Status collectOutput();

} // namespace relrepair::runtime

#endif
