#include "Streams.h"
#include "Run.h"
#include "Trap.h"
#include <cstring>
#include <sys/mman.h>

using namespace relrepair::protocol;

namespace relrepair::runtime {

/// A spec's output is never read, so it is rewound only after so many runs.
constexpr unsigned SpecRunsPerRewind = 64;

void Streams::open() {
  int InputFile = memfd_create("stdin", 0);
  int OutputFile = memfd_create("stdout", 0);
  dup2(InputFile, STDIN_FILENO);
  dup2(OutputFile, STDOUT_FILENO);
  dup2(OutputFile, OutputDescriptor);
  close(InputFile);
  close(OutputFile);
  *this = {};
}

bool Streams::load(const Channel &Shared, const Request &Asked) {
  Input = Shared.Input + Asked.InputOffset;
  const char *End = Input + Asked.InputSize;
  uint32_t Arguments = 0;
  memcpy(&Arguments, Input, sizeof Arguments);
  for (Input += sizeof Arguments; Arguments > 0; --Arguments)
    Input += strlen(Input) + 1;
  const long Size = End - Input;
  const bool Resizes = static_cast<size_t>(Size) != InputSize;
  InputSize = Size;
  InputIsPositioned &= !Resizes;
  return (!Resizes || untrappedCall(SYS_ftruncate, STDIN_FILENO, Size) == 0) &&
         (Size == 0 ||
          untrappedCall(SYS_pwrite64, STDIN_FILENO, Input, Size) == Size);
}

bool Streams::prepare(const Channel &Shared, const Request &Asked,
                      bool UsesBuffers) {
  if (&Asked == Shared.Requests)
    Loaded = nullptr;
  const bool RunsMain = Asked.Start == Entry::Main;
  if (!RunsMain && Loaded && Shared.Running % SpecRunsPerRewind != 0)
    return true;
  bool Ready = OutputIsRewound ||
               untrappedCall(SYS_lseek, STDOUT_FILENO, 0L, SEEK_SET) == 0;
  if (RunsMain && (!Loaded || Loaded->InputOffset != Asked.InputOffset))
    Ready &= load(Shared, Asked);
  Loaded = &Asked;
  const bool Fills = UsesBuffers && RunsMain;
  const off_t Position = Fills ? fillBuffers({Input, InputSize}) : 0;
  return Ready && (InputSize == 0 || (Fills && InputIsPositioned) ||
                   lseek(STDIN_FILENO, Position, SEEK_SET) == Position);
}

void Streams::noteEndOfRun() {
  OutputIsRewound = Current.WroteNothing;
  InputIsPositioned = hasKeptInputPosition();
}

} // namespace relrepair::runtime
