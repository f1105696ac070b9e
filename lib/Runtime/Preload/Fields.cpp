#include "Fields.h"
#include "../Run.h"
#include "../Trap.h"
#include <cstdlib>
#include <fcntl.h>
#include <sys/mman.h>

using namespace relrepair::protocol;

namespace relrepair::runtime {

char **wordsOf(const char *Fields, int &Count) {
  for (const char *Field = Fields; *Field; Field = nextField(Field))
    Count += *Field == WordField ? 1 : 0;
  auto **Words = static_cast<char **>(calloc(Count + 1, sizeof(char *)));
  char **Word = Words;
  for (const char *Field = Fields; *Field; Field = nextField(Field))
    if (*Field == WordField)
      *Word++ = strdup(Field + 1);
  return Words;
}

void openOutput() {
  int Output = memfd_create("output", 0);
  fcntl(Output, F_SETFL, O_APPEND);
  dup2(Output, STDOUT_FILENO);
  dup2(Output, STDERR_FILENO);
  dup2(Output, OutputDescriptor);
  close(Output);
}

void collectResults(Channel &Shared, const Request &Asked, Reply &Answer,
                    const char *Hits) {
  char *Output = Shared.Output + Answer.OutputOffset;
  long Size = ownCall(SYS_pread64, OutputDescriptor, Output, Asked.OutputLimit);
  Answer.OutputSize = Size > 0 ? Size : 0;
  if (Answer.End == Status::Finished && Answer.OutputSize == Asked.OutputLimit)
    Answer.End = Status::OutOfOutput;
  if (Answer.End == Status::OutOfSteps)
    Answer.Steps = Asked.Budget;
  Answer.CoverageSize = Asked.Options & WantCoverage ? Shared.SiteCount : 0;
  memcpy(Output + Answer.OutputSize, Hits, Answer.CoverageSize);
}

} // namespace relrepair::runtime
