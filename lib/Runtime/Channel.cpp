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

void runBatch(Channel &Shared, RequestHandler Handle) {
  uint32_t Used = 0;
  // Stopping at a quarter of the output keeps the pages in use few.
  for (uint32_t Index = 0; Index < Shared.Count && Used <= MaxOutputBytes / 4;
       ++Index) {
    Reply &Answer = Shared.Replies[Index] = {};
    Answer.End = Status::NeedsFork;
    Answer.OutputOffset = Used;
    Shared.Running = Index;
    bool IsClean = Handle(Shared.Requests[Index], Answer);
    // The run may have written over the reply, so its bounds are checked.
    Answer.OutputOffset = Used;
    if (uint64_t{Answer.OutputSize} + Answer.CoverageSize >
        MaxOutputBytes + MaxSites)
      Answer = {.End = Status::Crashed};
    Answer.Seal = sealOf(Answer, Shared.Output + Answer.OutputOffset,
                         Shared.FirstSerial + Index);
    Used += Answer.OutputSize + Answer.CoverageSize;
    Shared.Done = Index + 1;
    if (!IsClean)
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

void serve(Channel &Shared, RequestHandler Handle) {
  // The first byte says that the worker has started.
  char Token = 0;
  while (untrappedCall(SYS_write, ControlDescriptor, &Token, 1) == 1 &&
         untrappedCall(SYS_read, ControlDescriptor, &Token, 1) == 1)
    runBatch(Shared, Handle);
}

void applyChoices(const Channel &Shared, const Request &Asked) {
  const auto *Choices =
      reinterpret_cast<const Choice *>(Shared.Input + Asked.ChoiceOffset);
  for (uint32_t Index = 0; Index < Asked.ChoiceCount; ++Index) {
    const Choice &Chosen = Choices[Index];
    int64_t *Cells = __rr_cell + size_t{Chosen.Site} * CellsPerSite;
    Cells[0] = Chosen.Variant;
    memcpy(Cells + 1, Chosen.Arguments, sizeof Chosen.Arguments);
  }
  memset(&__rr_fill, Asked.Fill, sizeof __rr_fill);
}

} // namespace relrepair::runtime
