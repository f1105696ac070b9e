// Lists and names the cases of a batch.
#include "relrepair/Batch/Batch.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Names each unnamed case by the path of its file from the folder that holds
/// them all, and checks that every name is valid and unique.
Expected<std::vector<Case>> assignNames(std::vector<Case> Cases) {
  std::optional<std::string> Common;
  for (const Case &Listed : Cases)
    if (Listed.Name.empty()) {
      std::string Folder =
          sys::path::parent_path(resolvePath(Listed.Words[0])).str();
      Common = commonFolder(Common.value_or(Folder), Folder);
    }
  StringSet<> Taken;
  for (Case &Listed : Cases) {
    if (Listed.Name.empty())
      Listed.Name = StringRef(resolvePath(Listed.Words[0]))
                        .substr(Common->size())
                        .ltrim('/');
    Listed.Name = printable(Listed.Name);
    if (Error Problem = checkCaseName(Listed.Name))
      return Problem;
    if (!Taken.insert(Listed.Name).second)
      return createStringError("two programs are named '" + Listed.Name + "'");
  }
  return Cases;
}

} // namespace

Error checkCaseName(StringRef Name) {
  if (Name == "summary" ||
      (Name.starts_with("shard-") && Name.contains("-of-")) ||
      any_of(split(Name, '/'), [](StringRef Part) {
        return Part.empty() || Part == "." || Part == "..";
      }))
    return createStringError("'" + Name + "' cannot name a program's results");
  return Error::success();
}

Expected<std::vector<Case>> casesOf(ArrayRef<std::string> Files) {
  std::vector<Case> Cases;
  StringSet<> Seen;
  for (const std::string &File : Files)
    if (Seen.insert(resolvePath(File)).second)
      Cases.push_back({"", {File.starts_with("-") ? "./" + File : File}});
  return assignNames(std::move(Cases));
}

Expected<std::vector<Case>> readManifest(const std::string &Path) {
  Expected<std::string> Text = readTextFile(Path);
  if (!Text)
    return Text.takeError();
  std::vector<Case> Cases;
  unsigned Number = 0;
  for (StringRef Line : split(*Text, '\n')) {
    ++Number;
    Case Listed{"", splitWords(Line)};
    if (Listed.Words.empty() || Line.ltrim().starts_with("#"))
      continue;
    if (StringRef Name = Listed.Words[0]; Name.consume_back(":")) {
      Listed.Name = Name;
      Listed.Words.erase(Listed.Words.begin());
    }
    if (Listed.Words.empty() || Listed.Words[0].starts_with("-"))
      return createStringError(Path + ":" + Twine(Number) +
                               ": error: a case starts with its file");
    Cases.push_back(std::move(Listed));
  }
  if (Cases.empty())
    return createStringError("'" + Path + "' lists no program");
  return assignNames(std::move(Cases));
}

} // namespace relrepair
