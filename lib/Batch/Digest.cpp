#include "Digest.h"
#include "relrepair/Oracles/TestFolder.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The cache is emptied when it grows beyond this.
constexpr size_t MaxCachedDigests = 64;
/// This reaches the files in a test folder, and in its `input` and `output`.
constexpr unsigned TestFolderLevels = 2;

std::string contentsOf(const std::string &Path) {
  return sys::fs::is_regular_file(Path)
             ? expectedToOptional(readWholeFile(Path)).value_or("")
             : "";
}

std::string digestOfTree(const std::string &Path, unsigned Levels) {
  std::string Sum = digestOfText(contentsOf(Path));
  if (Levels > 0)
    for (const std::string &Name : namesIn(Path))
      Sum.append(Name).append(
          digestOfTree((Twine(Path) + "/" + Name).str(), Levels - 1));
  return digestOfText(Sum);
}

std::vector<std::string> includeFolders(ArrayRef<std::string> Flags,
                                        StringRef Directory) {
  std::vector<std::string> Folders;
  for (size_t Index = 0; Index < Flags.size(); ++Index)
    for (StringRef Option : {"-I", "-iquote", "-isystem"})
      if (StringRef Flag = Flags[Index]; Flag.consume_front(Option))
        Folders.push_back(resolvePath(
            Flag.empty() && Index + 1 < Flags.size() ? Flags[Index + 1] : Flag,
            Directory));
  return Folders;
}

} // namespace

std::string digestOfText(StringRef Text) {
  return utohexstr(xxh3_64bits(Text), true, 16);
}

const std::string &Digester::cachedDigestOf(const std::string &Path) {
  if (Cache.size() > MaxCachedDigests)
    Cache.clear();
  auto [Entry, IsNew] = Cache.try_emplace(Path);
  if (IsNew && !Path.empty()) {
    Entry->second = digestOfTree(Path, TestFolderLevels);
    for (const std::string &File : groupedTestFiles(Path))
      Entry->second = digestOfText(Entry->second + File + contentsOf(File));
  }
  return Entry->second;
}

/// Adds the file and those that it includes to \p Sum. It follows every
/// #include line, whether or not the preprocessor would.
void Digester::addSource(const std::string &Path, ArrayRef<std::string> Folders,
                         StringSet<> &Seen, std::string &Sum) {
  if (!sys::fs::is_regular_file(Path) || !Seen.insert(resolvePath(Path)).second)
    return;
  std::string Text = contentsOf(Path);
  Sum += digestOfText(Text);
  for (StringRef Line : split(Text, '\n')) {
    Line = Line.split('#').second.ltrim();
    if (!Line.consume_front("include"))
      continue;
    StringRef Name = Line.ltrim().substr(1).take_until(
        [](char Letter) { return Letter == '"' || Letter == '>'; });
    addSource(resolvePath(Name, sys::path::parent_path(Path)), Folders, Seen,
              Sum);
    for (const std::string &Folder : Folders)
      addSource(resolvePath(Name, Folder), Folders, Seen, Sum);
  }
}

std::string Digester::digestOf(const Job &Work) {
  const Options &Given = Work.Repair;
  std::string Sum = RELREPAIR_VERSION + Work.Request;
  std::vector<std::string> Folders = includeFolders(Given.CompilerFlags, ".");
  std::vector<std::string> Sources = Given.Files;
  Sources.insert(Sources.end(), {Given.Spec, Given.Reference});
  append_range(Sources, extraLinkFlags(Given));
  // In a project, any of its sources may be linked in.
  Database Compiled =
      expectedToOptional(
          loadDatabase(resolvePath(Given.Files[0]), Given.BuildFolder))
          .value_or(Database());
  for (const DatabaseEntry &Entry : Compiled.Entries) {
    Sum += join(Entry.Words, " ");
    Sources.push_back(Entry.Path);
    for (std::string &Folder : includeFolders(Entry.Words, Entry.Directory))
      if (!is_contained(Folders, Folder))
        Folders.push_back(std::move(Folder));
  }
  StringSet<> Seen;
  for (const std::string &Path : Sources)
    addSource(Path, Folders, Seen, Sum);
  Sum += cachedDigestOf(Given.Tests);
  Sum += cachedDigestOf(Given.HeldOut);
  // Any word of these commands may name a script.
  for (const std::string &Word :
       splitWords(Given.Generator + " " + Given.Checker))
    Sum += digestOfText(contentsOf(resolvePath(
        Word, Given.CommandFolder.empty() ? "." : Given.CommandFolder)));
  // Only a named compiler counts. The default one may differ between the
  // machines of a cluster, and results that were saved before the option
  // existed must keep their digest.
  if (!Given.Compiler.empty() && Given.Compiler != "none")
    if (ErrorOr<std::string> Path = sys::findProgramByName(Given.Compiler))
      Sum += cachedDigestOf(*Path);
  return digestOfText(Sum);
}

} // namespace relrepair
