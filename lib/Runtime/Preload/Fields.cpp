#include "Fields.h"
#include "../Trap.h"
#include <cstdlib>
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

const char *inputFieldOf(const char *Fields) {
  while (*Fields && *Fields != InputField)
    Fields = nextField(Fields);
  return *Fields ? Fields : nullptr;
}

void openEmptyInput() {
  const int File = memfd_create("input", 0);
  dup2(File, STDIN_FILENO);
  close(File);
}

void writeInput(const char *Field) {
  auto ValueOf = [](char Digit) {
    return strchr(HexDigits, Digit) - HexDigits;
  };
  char Chunk[4096];
  long Written = 0;
  for (const char *Digit = Field + 1; *Digit;) {
    size_t Size = 0;
    for (; *Digit && Size < sizeof Chunk; Digit += 2)
      Chunk[Size++] =
          static_cast<char>(ValueOf(Digit[0]) << 4 | ValueOf(Digit[1]));
    Written += untrappedCall(SYS_pwrite64, STDIN_FILENO, Chunk,
                             static_cast<long>(Size), Written);
  }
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
