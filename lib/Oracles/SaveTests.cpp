// Writes tests in the layout that readTests() reads.
#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace relrepair {

std::string quotedArguments(const Test &Given) {
  std::vector<std::string> Words;
  Words.reserve(Given.Arguments.size());
  for (StringRef Word : Given.Arguments) {
    bool IsPlain = !Word.empty() && all_of(Word, [](char Letter) {
      return isAlnum(Letter) || StringRef("+-.,:/=_").contains(Letter);
    });
    Words.push_back(IsPlain ? Word.str()
                            : "'" + replaceAll(Word, "'", "'\\''") + "'");
  }
  return join(Words, " ");
}

Error saveTests(ArrayRef<Test> Tests, std::string Folder) {
  // A test beside the groups would hide them.
  if (!groupedTestFiles(Folder).empty())
    Folder += "/generated";
  if (std::error_code Problem = sys::fs::create_directories(Folder))
    return createFileError(Folder, Problem);
  for (const Test &Saved : Tests) {
    const std::string Arguments = quotedArguments(Saved);
    const std::string Stem =
        formatv("{0}/generated-{1:x-12}", Folder,
                xxh3_64bits(Arguments + '\0' + Saved.Input) >> 16);
    // The user may have corrected an earlier copy.
    if (sys::fs::exists(Stem + ".out"))
      continue;
    if (!Arguments.empty())
      if (Error Problem = replaceFile(Stem + ".args", Arguments + "\n"))
        return Problem;
    if (Error Problem = replaceFile(Stem + ".in", Saved.Input))
      return Problem;
    if (Saved.Expected)
      if (Error Problem = replaceFile(Stem + ".out", *Saved.Expected))
        return Problem;
  }
  return Error::success();
}

} // namespace relrepair
