#include "Attach.h"
#include "../Channel.h"
#include "../Run.h"
#include "BuildCommands.h"
#include "EarlyExits.h"
#include "InPlaceServer.h"
#include "RunLog.h"
#include "Substitutes.h"
#include "Trace.h"
#include <csignal>
#include <cstdio>
#include <cstring>
#include <dlfcn.h>
#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

using namespace relrepair::protocol;

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
alignas(MaxPageBytes) char __rr_hit[MaxSites];
int64_t __rr_cell[size_t{MaxSites} * CellsPerSite];
}
// NOLINTEND(readability-identifier-naming)

namespace relrepair::runtime {
namespace {

/// For constructors that run before any request, so that endless ones end.
constexpr uint64_t StartSteps = uint64_t{1} << 30;

/// A process that crashes cannot report its steps, so it does in strides.
constexpr uint64_t ReportedStepsMask = 255;

/// Takes what the hooks record while this process is part of no run.
Reply Unattached;
const char *Mode;

char *valueOf(const char *Name, char **Environment) {
  size_t Size = strlen(Name);
  for (; *Environment; ++Environment)
    if (strncmp(*Environment, Name, Size) == 0 && (*Environment)[Size] == '=')
      return *Environment + Size + 1;
  return nullptr;
}

/// Makes the C library's malloc fill its blocks as the tool's own heap does.
void fillHeapWith(uint8_t Byte) { mallopt(M_PERTURB, Byte ^ 0xFF); }

/// Runs before every other constructor, and before getenv() works.
[[gnu::constructor]] void start(int /*Count*/, char **Arguments,
                                char **Environment) {
  useSubstitutes(valueOf(SubstitutesVariable, Environment), Arguments,
                 Environment);
  memset(&__rr_fill, PoisonByte, sizeof __rr_fill);
  if (char *Given = valueOf(ModeVariable, Environment); Given && *Given) {
    Mode = strcmp(Given, WarmMode) == 0 ? WarmMode : LauncherMode;
    if (strcmp(Given, InPlaceMode) == 0) {
      Mode = InPlaceMode;
      prepareInPlaceServer();
    }
    *Given = '\0';
    Current.StepsLeft = StartSteps;
    fillHeapWith(PoisonByte);
  } else if (const char *Path = valueOf(ChannelVariable, Environment)) {
    if (const char *Log = valueOf(CommandLogVariable, Environment))
      logCommand(Log, Arguments);
    if (const char *List = valueOf(PrebuiltVariable, Environment))
      skipIfPrebuilt(List, Arguments);
    if (const char *Log = valueOf(RunLogVariable, Environment))
      logRun(Log, valueOf(LoggedFoldersVariable, Environment), Arguments);
    int Descriptor = open(Path, O_RDWR | O_CLOEXEC);
    Channel *Shared = mapChannel(Descriptor);
    // Going on would test the original in place of the candidate.
    if (!Shared)
      _exit(1);
    attach(*Shared, Descriptor);
  }
  watchEarlyExits(isRebuiltProgram());
}

} // namespace

Run Current{nullptr, nullptr, &Unattached, nullptr, UINT64_MAX};

const char *workerMode() { return Mode; }

bool hasSanitizer() {
  return dlsym(RTLD_DEFAULT, "__sanitizer_get_current_allocated_bytes");
}

void attach(Channel &Shared, int Descriptor) {
  uint32_t Index = Shared.Running % MaxBatch;
  const Request &Asked = Shared.Requests[Index];
  Current = {&Shared, &Asked, &Shared.Replies[Index], nullptr,
             Asked.Budget | ReportedStepsMask};
  Current.StrideMask = ReportedStepsMask;
  applyChoices(Shared, Asked);
  fillHeapWith(Asked.Fill);
  noteProcessStart();
  __atomic_fetch_add(&Current.Answer->Processes, 1, __ATOMIC_RELAXED);
  if (Descriptor < 0)
    return;
  if (Asked.Options & WantCoverage) {
    for (uint32_t Site = 0; Site < Shared.SiteCount; ++Site)
      if (__rr_hit[Site])
        Shared.Hits[Site] = 1;
    if (mmap(__rr_hit, sizeof __rr_hit, PROT_READ | PROT_WRITE,
             MAP_SHARED | MAP_FIXED, Descriptor,
             offsetof(Channel, Hits)) == MAP_FAILED)
      _exit(1);
  }
  if (Asked.Options & Traced)
    Current.OnStep = traceStep;
  if (Asked.StopTextSize > 0)
    setlinebuf(stdout);
  close(Descriptor);
}

bool constructorsAreUnaffected(const Channel &Shared, const Request &Asked) {
  const auto *Choices =
      reinterpret_cast<const Choice *>(Shared.Input + Asked.ChoiceOffset);
  for (uint32_t Index = 0; Index < Asked.ChoiceCount; ++Index)
    if (__rr_hit[Choices[Index].Site])
      return false;
  return !Unattached.Tolerated;
}

void finish(Status End, uint32_t Detail) {
  Reply &Answer = *Current.Answer;
  if (Answer.End == Status::NeedsFork) {
    Answer.Detail = Detail;
    Answer.End = End;
  }
  if (Current.InPlace)
    Current.Leave();
  // The verdict stands, so a script around this program need not go on.
  if (Current.Shared)
    kill(0, SIGKILL);
  _exit(1);
}

bool isSanitized() { return false; }

void onStride() {
  __atomic_fetch_add(&Current.Answer->Steps, Current.StrideMask + 1,
                     __ATOMIC_RELAXED);
}

} // namespace relrepair::runtime
