#include "relrepair/Support/Globs.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/GlobPattern.h"

using namespace llvm;

namespace relrepair {

Error applyGlobs(StringRef Globs, ArrayRef<StringRef> Names, StringRef Noun,
                 BitVector &Chosen) {
  for (StringRef Glob : split(Globs, ',')) {
    Glob = Glob.trim();
    bool Adds = !Glob.consume_front("-");
    if (Glob.empty())
      continue;
    Expected<GlobPattern> Pattern = GlobPattern::create(Glob);
    if (!Pattern)
      return createStringError("'" + Glob +
                               "': " + toString(Pattern.takeError()));
    bool Matched = false;
    for (auto [Index, Name] : enumerate(Names))
      if (Pattern->match(Name)) {
        Chosen[Index] = Adds;
        Matched = true;
      }
    if (!Matched)
      return createStringError("no " + Noun + " matches '" + Glob + "'");
  }
  return Error::success();
}

} // namespace relrepair
