#include "Fields.h"
#include <cstdlib>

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

void completeReply(Channel &Shared, const Request &Asked, Reply &Answer,
                   const char *Hits) {
  if (Answer.End == Status::OutOfSteps)
    Answer.Steps = Asked.Budget;
  Answer.CoverageSize = Asked.Options & WantCoverage ? Shared.SiteCount : 0;
  memcpy(Shared.Output + Answer.OutputOffset + Answer.OutputSize, Hits,
         Answer.CoverageSize);
}

} // namespace relrepair::runtime
