// Starts the user's program and ends it with a verdict.
#include "Run.h"
#include "Heap.h"
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <initializer_list>
#include <sys/mman.h>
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
extern int64_t __rr_cell[];
extern char __rr_hit[];
extern const uint32_t __rr_site_count;
uint64_t __rr_fill;
}
// NOLINTEND(readability-identifier-naming)

namespace relrepair::runtime {

Run Current;

namespace {

void onExit() {
  for (Routine *Next = __stop_rr_destructors; Next != __start_rr_destructors;)
    (*--Next)();
  if (Current.Asked->Start != Entry::Main)
    finish(Current.SpecEnded ? Status::Finished : Status::Exited);
  fflush(nullptr);
  finish(Status::Finished);
}

void onSignal(int Signal) {
  if (Signal == SIGSYS)
    finish(Status::NeedsFork);
  if (Signal == SIGXFSZ)
    finish(Status::OutOfOutput);
  finish(Status::Crashed, Signal);
}

int callMain() {
  if (!__rr_user_main)
    finish(Status::NoEntry);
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
  return __rr_user_main(static_cast<int>(Count) + 1, Arguments, environ);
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

Status collectOutput() {
  Reply &Answer = *Current.Answer;
  uint32_t Limit = Current.Asked->OutputLimit;
  // The file is rewound and not emptied, which would give its pages back.
  off_t Written = lseek(OutputDescriptor, 0, SEEK_CUR);
  if (Written >= Limit)
    return Status::OutOfOutput;
  ssize_t Size =
      Written <= 0
          ? 0
          : pread(OutputDescriptor,
                  Current.Shared->Output + Answer.OutputOffset, Written, 0);
  Answer.OutputSize = Size > 0 ? Size : 0;
  return Status::Finished;
}

void finish(Status End, uint32_t Detail) {
  // The sanitizer may hold a lock. The tool repeats the run in a fork.
  if (Current.InPlace && isSanitized() && End != Status::Finished)
    _exit(1);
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
  const auto *Choices = reinterpret_cast<const Choice *>(Current.Shared->Input +
                                                         Asked.ChoiceOffset);
  for (uint32_t Index = 0; Index < Asked.ChoiceCount; ++Index) {
    const Choice &Next = Choices[Index];
    int64_t *Cells = __rr_cell + size_t{Next.Site} * CellsPerSite;
    Cells[0] = Next.Variant;
    memcpy(Cells + 1, Next.Arguments, sizeof Next.Arguments);
  }
  memset(&__rr_fill, Asked.Fill, sizeof __rr_fill);
  Current.StepsLeft = Asked.Budget;
  for (Routine *Next = __start_rr_constructors; Next != __stop_rr_constructors;
       ++Next)
    (*Next)();
  if (Current.Asked->Start == Entry::Main)
    exit(callMain());
  runSpec();
  Current.SpecEnded = true;
  exit(0);
}

void catchEndings() {
  // Registered first, so it runs after the program's own exit handlers.
  atexit(onExit);
  constexpr size_t StackBytes = 256 << 10;
  stack_t Stack{};
  Stack.ss_sp = mmap(nullptr, StackBytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  Stack.ss_size = StackBytes;
  sigaltstack(&Stack, nullptr);
  struct sigaction Action{};
  Action.sa_handler = onSignal;
  Action.sa_flags = SA_ONSTACK | SA_NODEFER;
  for (int Signal :
       {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGABRT, SIGSYS, SIGXFSZ})
    sigaction(Signal, &Action, nullptr);
}

} // namespace relrepair::runtime
