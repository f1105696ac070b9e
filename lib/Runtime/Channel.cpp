#include "Channel.h"
#include "Trap.h"
#include "relrepair/Runtime/MapChannel.h"
#include <cstring>
#include <sys/mman.h>

using namespace relrepair::protocol;

// NOLINTBEGIN(readability-identifier-naming)
extern "C" {
extern int64_t __rr_cell[];
uint64_t __rr_fill;
}
// NOLINTEND(readability-identifier-naming)

namespace relrepair::runtime {
namespace {

void runBatch(Channel &Shared, Answerer Answer) {
  uint32_t Used = 0;
  // Stopping at a quarter of the output keeps the pages in use few.
  for (uint32_t Index = 0; Index < Shared.Count && Used <= MaxOutputBytes / 4;
       ++Index) {
    Reply &Own = Shared.Replies[Index] = {};
    Own.End = Status::NeedsFork;
    Own.OutputOffset = Used;
    Shared.Running = Index;
    bool GoesOn = Answer(Shared.Requests[Index], Own);
    Own.OutputOffset = Used;
    if (uint64_t{Own.OutputSize} + Own.CoverageSize > MaxOutputBytes + MaxSites)
      Own = {.End = Status::Crashed};
    Own.Seal = sealOf(Own, Shared.Output + Own.OutputOffset,
                      Shared.FirstSerial + Index);
    Used += Own.OutputSize + Own.CoverageSize;
    Shared.Done = Index + 1;
    if (!GoesOn)
      return;
  }
}

} // namespace

Channel *mapChannel(int Descriptor) {
  Channel *Shared = mapWholeChannel(Descriptor);
  return Shared && mprotect(Shared, offsetof(Channel, Hits), PROT_READ) == 0
             ? Shared
             : nullptr;
}

void serve(Channel &Shared, Answerer Answer) {
  // The first byte says that the worker has started.
  char Token = 0;
  while (ownCall(SYS_write, ControlDescriptor, &Token, 1) == 1 &&
         ownCall(SYS_read, ControlDescriptor, &Token, 1) == 1)
    runBatch(Shared, Answer);
}

void applyChoices(const Channel &Shared, const Request &Asked) {
  const auto *Choices =
      reinterpret_cast<const Choice *>(Shared.Input + Asked.ChoiceOffset);
  for (uint32_t Index = 0; Index < Asked.ChoiceCount; ++Index) {
    const Choice &Next = Choices[Index];
    int64_t *Cells = __rr_cell + size_t{Next.Site} * CellsPerSite;
    Cells[0] = Next.Variant;
    memcpy(Cells + 1, Next.Arguments, sizeof Next.Arguments);
  }
  memset(&__rr_fill, Asked.Fill, sizeof __rr_fill);
}

} // namespace relrepair::runtime
