// Starts the user's program and ends it with a verdict.
#include "Run.h"
#include "Channel.h"
#include "Heap.h"
#include "Signals.h"
#include "Trap.h"
#include <cstdlib>
#include <cstring>
#include <unistd.h>

using namespace relrepair::protocol;

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
using Routine = void (*)();
// Defined by the instrumented program, or by the linker for its sections.
[[gnu::weak]] int __rr_user_main(int, char **, char **);
[[gnu::weak]] extern Routine __start_rr_constructors[],
    __stop_rr_constructors[];
[[gnu::weak]] extern Routine __start_rr_destructors[], __stop_rr_destructors[];
using Constructor = void (*)(int, char **, char **);
extern Constructor __init_array_start[], __init_array_end[];
extern Routine __fini_array_start[], __fini_array_end[];
extern const uint32_t __rr_site_count;
}
// NOLINTEND(readability-identifier-naming)

namespace relrepair::runtime {

Run Current;
Main LinkedMain;

namespace {

void onExit() {
  for (Routine *Function = __stop_rr_destructors;
       Function != __start_rr_destructors;)
    (*--Function)();
  for (Routine *Function = __fini_array_end;
       __rr_has_foreign_objects && Function != __fini_array_start;)
    (*--Function)();
  if (Current.Asked->Start != Entry::Main)
    finish(Current.SpecEnded ? Status::Finished : Status::Exited);
  Current.Unwritten = flushBuffers(Current.InPlace);
  finish(Status::Finished);
}

int callMain() {
  const char *Input = Current.Shared->Input + Current.Asked->InputOffset;
  uint32_t Count = 0;
  memcpy(&Count, Input, sizeof Count);
  Input += sizeof Count;
  auto **Arguments = static_cast<char **>(calloc(Count + 2, sizeof(char *)));
  Arguments[0] = strdup("program");
  for (uint32_t Index = 1; Index <= Count; ++Index) {
    Arguments[Index] = strdup(Input);
    Input += strlen(Input) + 1;
  }
  return (__rr_user_main ? __rr_user_main : LinkedMain)(
      static_cast<int>(Count) + 1, Arguments, environ);
}

} // namespace

void emit(const void *Bytes, size_t Size) {
  Reply &Answer = *Current.Answer;
  if (Size > Current.Asked->OutputLimit - Answer.OutputSize)
    finish(Status::OutOfOutput);
  memcpy(Current.Shared->Output + Answer.OutputOffset + Answer.OutputSize,
         Bytes, Size);
  Answer.OutputSize += Size;
}

bool isSanitized() { return !wipeHeap; }

/// A run that prints without end need not use up a large budget.
void onStride() {
  if (Current.Asked->Start == Entry::Main &&
      untrappedCall(SYS_lseek, OutputDescriptor, 0L, SEEK_CUR) >=
          Current.Asked->OutputLimit)
    finish(Status::OutOfOutput);
}

Status collectOutput() {
  Reply &Answer = *Current.Answer;
  uint32_t Limit = Current.Asked->OutputLimit;
  // The file is rewound and not emptied, which would give its pages back.
  off_t Written =
      hasKeptOutputPosition()
          ? 0
          : untrappedCall(SYS_lseek, OutputDescriptor, 0L, SEEK_CUR);
  const Bytes &Rest = Current.Unwritten;
  if (Rest.Size >= Limit || Written >= static_cast<off_t>(Limit - Rest.Size))
    return Status::OutOfOutput;
  Current.WroteNothing = Written == 0;
  char *Output = Current.Shared->Output + Answer.OutputOffset;
  ssize_t Size = Written <= 0 ? 0
                              : untrappedCall(SYS_pread64, OutputDescriptor,
                                              Output, Written);
  Answer.OutputSize = Size > 0 ? Size : 0;
  if (Rest.Size > 0)
    emit(Rest.Start, Rest.Size);
  return Status::Finished;
}

void finish(Status End, uint32_t Detail) {
  // The sanitizer may hold a lock. The tool repeats the run in a fork.
  if (Current.InPlace && isSanitized() && End != Status::Finished)
    _exit(1);
  Current.Running = false;
  Reply &Answer = *Current.Answer;
  const Request &Asked = *Current.Asked;
  Answer.Detail = Detail;
  Answer.Steps = Asked.Budget - Current.StepsLeft;
  char *Output = Current.Shared->Output + Answer.OutputOffset;
  if (Asked.Start == Entry::Main && End == Status::Finished)
    End = collectOutput();
  if (Asked.Options & WantCoverage) {
    memcpy(Output + Answer.OutputSize, __rr_hit, __rr_site_count);
    Answer.CoverageSize = __rr_site_count;
  }
  Answer.End = End;
  Current.Leave();
  __builtin_unreachable();
}

void enterProgram() {
  const Request &Asked = *Current.Asked;
  applyChoices(*Current.Shared, Asked);
  Current.StepsLeft = Asked.Budget;
  Current.Running = true;
  for (Routine *Function = __start_rr_constructors;
       Function != __stop_rr_constructors; ++Function)
    (*Function)();
  char *NoArguments = nullptr;
  for (Constructor *Function = __init_array_start;
       __rr_has_foreign_objects && Function != __init_array_end; ++Function)
    (*Function)(0, &NoArguments, environ);
  if (Current.Asked->Start == Entry::Main)
    exit(callMain());
  runSpec();
  Current.SpecEnded = true;
  exit(0);
}

void catchEndings() {
  // Registered first, so it runs after the program's own exit handlers.
  atexit(onExit);
  catchFatalSignals();
}

} // namespace relrepair::runtime

/// Stands in where the program has no main.
[[gnu::weak]] int main() { relrepair::runtime::finish(Status::NoEntry); }
