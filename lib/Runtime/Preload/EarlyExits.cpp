#include "EarlyExits.h"
#include <alloca.h>
#include <csetjmp>
#include <cstdarg>
#include <cstdlib>
#include <cstring>
#include <dlfcn.h>
#include <pthread.h>
#include <sys/syscall.h>
#include <threads.h>
#include <unistd.h>
#include <unwind.h>

using namespace relrepair::protocol;

/// The definition of a C library function that this file hides.
#define REAL(Name)                                                             \
  [] {                                                                         \
    static void *Address;                                                      \
    if (!Address)                                                              \
      Address = dlsym(RTLD_NEXT, #Name);                                       \
    return reinterpret_cast<decltype(&(Name))>(Address);                       \
  }()

namespace relrepair::runtime {
namespace {

constexpr uintptr_t SmallestPageBytes = 4096;
/// Odd, so that the hash tells the innermost function from the outermost.
constexpr uint32_t HashFactor = 31;

bool IsProjectProgram;
bool MainReturnedZero;
/// The process whose early exit would skip a test's checks. A child that the
/// named code has started is no such process, as its parent goes on.
pid_t WatchedProcess;

/// The named files' functions that are running in this thread.
struct NamedFrames {
  /// Identities, or zero if there is no such function.
  uint32_t Innermost = 0;
  uint32_t Outermost = 0;
  /// The flags of all of them.
  uint32_t Flags = 0;
  bool ReachedEnd = false;
};

_Unwind_Reason_Code visitFrame(_Unwind_Context *Frame, void *State) {
  auto &Found = *static_cast<NamedFrames *>(State);
  Found.ReachedEnd = _Unwind_GetIP(Frame) == 0;
  const uintptr_t Code = _Unwind_GetRegionStart(Frame);
  // The page before a function need not be readable.
  if (Found.ReachedEnd || Code % SmallestPageBytes < sizeof(FunctionMark))
    return _URC_NO_REASON;
  FunctionMark Mark;
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  memcpy(&Mark, reinterpret_cast<void *>(Code - sizeof Mark), sizeof Mark);
  if (Mark.Start != FunctionMark::Magic)
    return _URC_NO_REASON;
  Found.Flags |= Mark.Identity;
  Found.Outermost = Mark.Identity >> FunctionMark::FlagBits;
  if (Found.Innermost == 0)
    Found.Innermost = Found.Outermost;
  return _URC_NO_REASON;
}

/// Only code that the tool has compiled counts steps.
bool hasRunMarkedCode() {
  return Current.Shared && Current.StepsLeft != Current.Asked->Budget;
}

/// Finds none in a program whose main is in the named files: such a program is
/// itself under test, and may end as it likes.
NamedFrames findNamedFrames() {
  NamedFrames Found;
  if (!hasRunMarkedCode() || getpid() != WatchedProcess)
    return {.ReachedEnd = true};
  _Unwind_Backtrace(visitFrame, &Found);
  return Found.Flags & FunctionMark::IsMain ? NamedFrames{.ReachedEnd = true}
                                            : Found;
}

void noteMarkedCode() {
  if (hasRunMarkedCode())
    Current.Answer->Exits.SawMarkedCode = true;
}

/// Gives what it has added to FromNamedCode.
uint32_t noteExitFrom(const NamedFrames &Frames) {
  const uint32_t Hash = Frames.Innermost * HashFactor + Frames.Outermost * 2;
  __atomic_fetch_add(&Current.Answer->Exits.FromNamedCode, Hash,
                     __ATOMIC_RELAXED);
  return Hash;
}

void retractExit(uint32_t Hash) {
  __atomic_fetch_sub(&Current.Answer->Exits.FromNamedCode, Hash,
                     __ATOMIC_RELAXED);
}

/// Records that this process is about to end with \p ExitStatus. Gives what
/// retractExit() needs if it does not end after all.
uint32_t noteExit(long ExitStatus) {
  noteMarkedCode();
  if (!Current.Shared || static_cast<uint8_t>(ExitStatus) != 0)
    return 0;
  const NamedFrames Frames = findNamedFrames();
  if (Frames.Innermost == 0 && IsProjectProgram) {
    Current.Answer->Exits.FromOtherCode = true;
    if (!Frames.ReachedEnd)
      Current.Answer->Exits.StackUnreadable = true;
  }
  return noteExitFrom(Frames);
}

void noteJump() {
  if (!Current.Shared || Current.Answer->Exits.Jumped)
    return;
  // If the named code has called setjmp, the jump is taken to stay within it.
  const NamedFrames Frames = findNamedFrames();
  if (Frames.Innermost != 0 && !(Frames.Flags & FunctionMark::CallsSetjmp))
    Current.Answer->Exits.Jumped = true;
}

/// Without its main thread, a process goes on to end with status 0.
void noteThreadExit() {
  if (gettid() == getpid())
    noteExit(0);
  else
    noteJump();
}

/// Also sees the calls of exit() inside the C library, as from err().
void noteExit(int ExitStatus, void * /*Unused*/) {
  if (MainReturnedZero)
    noteMarkedCode();
  else
    noteExit(ExitStatus);
}

void afterFork() {
  // The frames are those of the parent's call of fork().
  const pid_t Child = WatchedProcess = getpid();
  WatchedProcess = findNamedFrames().Innermost == 0 ? Child : 0;
}

/// The new program's exit status will stand for this one's.
template <typename Call> int replaceProcess(Call Execute) {
  const uint32_t Hash = noteExit(0);
  const int Result = Execute();
  retractExit(Hash);
  return Result;
}

/// Calls \p Execute with \p First and the words after it in \p Rest, up to a
/// null, as an array.
template <typename Call>
int withWordArray(const char *First, va_list Rest, Call Execute) {
  va_list Counted;
  va_copy(Counted, Rest);
  size_t Count = 1;
  for (const char *Word = First; Word; Word = va_arg(Counted, const char *))
    ++Count;
  va_end(Counted);
  // The heap is out of bounds after a vfork.
  auto **Words = static_cast<char **>(alloca(Count * sizeof(char *)));
  Words[0] = const_cast<char *>(First);
  for (size_t Index = 1; Index < Count; ++Index)
    Words[Index] = va_arg(Rest, char *);
  return Execute(Words, Rest);
}

} // namespace

void watchEarlyExits(bool InProjectProgram) {
  IsProjectProgram = InProjectProgram;
  on_exit(noteExit, nullptr);
  pthread_atfork(nullptr, nullptr, afterFork);
  // This looks the real syscall() up now. Restoring a snapshot needs it at a
  // time when the dynamic linker cannot be called.
  syscall(SYS_getpid);
}

void noteProcessStart() { WatchedProcess = getpid(); }

int callMain(Main Entry, int Count, char **Arguments, char **Environment) {
  const int ExitStatus = Entry(Count, Arguments, Environment);
  MainReturnedZero = static_cast<uint8_t>(ExitStatus) == 0;
  return ExitStatus;
}

} // namespace relrepair::runtime

using namespace relrepair::runtime;

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {

/// Instrumented code calls these around a system call in inline assembly.
uint32_t __rr_may_exit() { return noteExitFrom(findNamedFrames()); }
void __rr_did_not_exit(uint32_t Hash) { retractExit(Hash); }

void _exit(int ExitStatus) {
  noteExit(ExitStatus);
  REAL(_exit)(ExitStatus);
  __builtin_unreachable();
}

void _Exit(int ExitStatus) noexcept { _exit(ExitStatus); }

void quick_exit(int ExitStatus) noexcept {
  noteExit(ExitStatus);
  REAL(quick_exit)(ExitStatus);
  __builtin_unreachable();
}

void pthread_exit(void *Result) {
  noteThreadExit();
  REAL(pthread_exit)(Result);
  __builtin_unreachable();
}

void thrd_exit(int Result) {
  noteThreadExit();
  REAL(thrd_exit)(Result);
  __builtin_unreachable();
}

/// What fortified code calls in place of longjmp().
void __longjmp_chk(jmp_buf Target, int Value) noexcept;

#define INTERCEPT_JUMP(Name)                                                   \
  void Name(jmp_buf Target, int Value) noexcept {                              \
    noteJump();                                                                \
    REAL(Name)(Target, Value);                                                 \
    __builtin_unreachable();                                                   \
  }
INTERCEPT_JUMP(longjmp)
INTERCEPT_JUMP(_longjmp)
INTERCEPT_JUMP(siglongjmp)
INTERCEPT_JUMP(__longjmp_chk)
#undef INTERCEPT_JUMP

int execve(const char *Path, char *const Words[],
           char *const Variables[]) noexcept {
  return replaceProcess([&] { return REAL(execve)(Path, Words, Variables); });
}

int execvpe(const char *Name, char *const Words[],
            char *const Variables[]) noexcept {
  return replaceProcess([&] { return REAL(execvpe)(Name, Words, Variables); });
}

int fexecve(int File, char *const Words[], char *const Variables[]) noexcept {
  return replaceProcess([&] { return REAL(fexecve)(File, Words, Variables); });
}

int execv(const char *Path, char *const Words[]) noexcept {
  return execve(Path, Words, environ);
}

int execvp(const char *Name, char *const Words[]) noexcept {
  return execvpe(Name, Words, environ);
}

#define INTERCEPT_EXEC_LIST(Name, Execute, Variables)                          \
  int Name(const char *Program, const char *First, ...) noexcept {             \
    va_list List;                                                              \
    va_start(List, First);                                                     \
    const int Result = withWordArray(                                          \
        First, List, [&](char **Words, [[maybe_unused]] va_list Rest) {        \
          return Execute(Program, Words, Variables);                           \
        });                                                                    \
    va_end(List);                                                              \
    return Result;                                                             \
  }
INTERCEPT_EXEC_LIST(execl, execve, environ)
INTERCEPT_EXEC_LIST(execlp, execvpe, environ)
INTERCEPT_EXEC_LIST(execle, execve, va_arg(Rest, char **))
#undef INTERCEPT_EXEC_LIST

long syscall(long Number, ...) noexcept {
  // Like the C library, this passes on six arguments however many there are.
  long Values[6];
  va_list Rest;
  va_start(Rest, Number);
  for (long &Value : Values)
    Value = va_arg(Rest, long);
  va_end(Rest);
  auto Call = [&] {
    return REAL(syscall)(Number, Values[0], Values[1], Values[2], Values[3],
                         Values[4], Values[5]);
  };
  if (Number == SYS_execve || Number == SYS_execveat)
    return replaceProcess(Call);
  if (Number == SYS_exit_group)
    noteExit(Values[0]);
  if (Number == SYS_exit)
    noteThreadExit();
  return Call();
}
}
// NOLINTEND(readability-identifier-naming)
