#include "Trace.h"
#include "../Run.h"
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <stdio_ext.h>
#include <unistd.h>

using namespace relrepair::protocol;

namespace relrepair::runtime {
namespace {

/// While nothing is printed and no site is new, a segment lasts for this part
/// of the steps since that last happened. So a long loop leaves a short trace.
constexpr uint64_t QuietSegmentDivisor = 8;

uint64_t Steps, LastLook, LastSegment, LastEvent;
off_t Printed;
bool WasPassed[MaxSites];

void addToTrace(uint32_t Entry) {
  Channel &Shared = *Current.Shared;
  if (uint32_t Index =
          __atomic_fetch_add(&Shared.TraceSize, 1, __ATOMIC_RELAXED);
      Index < MaxTraceEntries)
    Shared.Trace[Index] = Entry;
}

/// The first site from \p First on that this segment has passed, or SiteCount.
uint32_t nextHit(uint32_t First) {
  const uint32_t Count = Current.Shared->SiteCount;
  const void *Hit = memchr(__rr_hit + First, 1, Count - First);
  return Hit ? static_cast<const char *>(Hit) - __rr_hit : Count;
}

/// Whether the run has printed something or passed a new site.
bool noticeEvent() {
  const int Error = errno;
  fflush(stdout);
  // Both streams share one file, unless a script has redirected one of them.
  const off_t Size = lseek(STDERR_FILENO, 0, SEEK_CUR);
  errno = Error;
  bool IsNew = Size > Printed;
  Printed = IsNew ? Size : Printed;
  for (uint32_t Site = nextHit(0); Site < Current.Shared->SiteCount && !IsNew;
       Site = nextHit(Site + 1))
    IsNew = !WasPassed[Site];
  return IsNew;
}

} // namespace

void traceStep() {
  if ((++Steps - LastLook < Current.Asked->TraceStride &&
       __fpending(stdout) == 0) ||
      Current.Shared->TraceSize >= MaxTraceEntries)
    return;
  LastLook = Steps;
  if (noticeEvent())
    LastEvent = Steps;
  if (Steps - LastSegment < (Steps - LastEvent) / QuietSegmentDivisor)
    return;
  LastSegment = Steps;
  for (uint32_t Site = nextHit(0); Site < Current.Shared->SiteCount;
       Site = nextHit(Site)) {
    addToTrace(Site);
    WasPassed[Site] = true;
    __rr_hit[Site] = 0;
  }
  addToTrace(SegmentMark | Printed);
}

} // namespace relrepair::runtime
