#include "ShellScript.h"
#include "relrepair/Support/Files.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace relrepair {

std::vector<ShellCommand> splitScript(StringRef Script, StringRef Directory) {
  BumpPtrAllocator Memory;
  StringSaver Saver(Memory);
  SmallVector<const char *> Tokens;
  cl::TokenizeGNUCommandLine(Script, Saver, Tokens, /*MarkEOLs=*/true);
  std::vector<ShellCommand> Commands;
  std::string Current = Directory.str();
  for (ArrayRef<const char *> Rest = Tokens; !Rest.empty();) {
    SmallVector<const char *> Words(Rest.take_until([](const char *Word) {
      return !Word || StringRef(Word) == "&&" || StringRef(Word) == ";";
    }));
    Rest = Rest.drop_front(std::min(Words.size() + 1, Rest.size()));
    if (Words.size() == 2 && StringRef(Words[0]) == "cd") {
      Current = resolvePath(Words[1], Current);
      continue;
    }
    // Only a regular file is expanded, as reading a device might never end.
    auto NamesSpecialFile = [&](StringRef Word) {
      return Word.consume_front("@") &&
             !sys::fs::is_regular_file(resolvePath(Word, Current));
    };
    if (none_of(Words, NamesSpecialFile))
      consumeError(cl::ExpansionContext(Memory, cl::TokenizeGNUCommandLine)
                       .setCurrentDir(Current)
                       .expandResponseFiles(Words));
    if (!Words.empty())
      Commands.push_back({Current, {Words.begin(), Words.end()}});
  }
  return Commands;
}

std::string textOrEmpty(const Twine &Path) {
  return expectedToOptional(readWholeFile(Path)).value_or("");
}

bool isArchiver(StringRef Program) {
  SmallVector<StringRef> Parts;
  sys::path::filename(Program).split(Parts, '-');
  return is_contained(Parts, "ar");
}

bool isCompilerDriver(StringRef Program) {
  StringRef Name = sys::path::filename(Program);
  return !is_contained({"ccache", "sccache", "icecc", "distcc"}, Name) &&
         (Name.contains("cc") || Name.contains("++") ||
          Name.contains("clang") || Name.contains("cxx"));
}

} // namespace relrepair
