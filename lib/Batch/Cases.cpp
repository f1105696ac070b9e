// Lists and names the cases of a batch.
#include "relrepair/Batch/Batch.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Names those that have none by their first word, and checks all names.
Expected<std::vector<Case>> named(std::vector<Case> Cases) {
  std::optional<std::string> Common;
  for (const Case &Next : Cases)
    if (Next.Name.empty()) {
      std::string Folder =
          sys::path::parent_path(resolvePath(Next.Words[0])).str();
      Common = commonFolder(Common.value_or(Folder), Folder);
    }
  StringSet<> Taken;
  for (Case &Next : Cases) {
    if (Next.Name.empty())
      Next.Name = StringRef(resolvePath(Next.Words[0]))
                      .substr(Common->size())
                      .ltrim('/');
    Next.Name = printable(Next.Name);
    if (Error Problem = checkCaseName(Next.Name))
      return Problem;
    if (!Taken.insert(Next.Name).second)
      return createStringError("two programs are named '" + Next.Name + "'");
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
  return named(std::move(Cases));
}

Expected<std::vector<Case>> readManifest(const std::string &Path) {
  Expected<std::string> Text = readTextFile(Path);
  if (!Text)
    return Text.takeError();
  std::vector<Case> Cases;
  unsigned Number = 0;
  for (StringRef Line : split(*Text, '\n')) {
    ++Number;
    Case Next{"", splitWords(Line)};
    if (Next.Words.empty() || Line.ltrim().starts_with("#"))
      continue;
    if (StringRef Name = Next.Words[0]; Name.consume_back(":")) {
      Next.Name = Name;
      Next.Words.erase(Next.Words.begin());
    }
    if (Next.Words.empty() || Next.Words[0].starts_with("-"))
      return createStringError(Path + ":" + Twine(Number) +
                               ": error: a case starts with its file");
    Cases.push_back(std::move(Next));
  }
  if (Cases.empty())
    return createStringError("'" + Path + "' lists no program");
  return named(std::move(Cases));
}

} // namespace relrepair
