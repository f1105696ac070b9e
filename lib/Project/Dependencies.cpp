#include "Dependencies.h"
#include "relrepair/Frontend/Parse.h"
#include "relrepair/Project/LinkStep.h"
#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace relrepair {
namespace {

using Paths = std::vector<std::string>;

/// By object. A dry run keeps Ninja from writing to its logs.
StringMap<Paths> askNinja(const std::string &BuildFolder,
                          const Deadline &Limit) {
  StringMap<Paths> Recorded;
  if (!sys::fs::exists(BuildFolder + "/build.ninja"))
    return Recorded;
  std::string Text =
      expectedToOptional(
          outputOf({{ninjaOf(BuildFolder), "-n", "-t", "deps"}, BuildFolder},
                   Limit))
          .value_or("");
  Paths *Own = nullptr;
  for (StringRef Line : split(Text, '\n'))
    if (Line.consume_front("    ")) {
      if (Own)
        Own->push_back(Line.str());
    } else if (Line.ends_with("(VALID)")) {
      Own = &Recorded[resolvePath(Line.split(": #deps").first, BuildFolder)];
    } else {
      Own = nullptr;
    }
  return Recorded;
}

Paths readDepfile(const DatabaseEntry &Entry) {
  std::string Text =
      expectedToOptional(readWholeFile(Entry.Object + ".d")).value_or("");
  BumpPtrAllocator Memory;
  StringSaver Saver(Memory);
  SmallVector<const char *> Words;
  std::string Rule = replaceAll(replaceAll(Text, "\\\n", " "), "$$", "$");
  // Quotes mean nothing to Make.
  Rule = replaceAll(replaceAll(Rule, "'", "\\'"), "\"", "\\\"");
  cl::TokenizeGNUCommandLine(
      StringRef(Rule).split(": ").second.split('\n').first, Saver, Words);
  return {Words.begin(), Words.end()};
}

} // namespace

Expected<std::vector<Paths>>
dependenciesOf(ArrayRef<const DatabaseEntry *> Entries,
               const std::string &BuildFolder, unsigned Jobs,
               const Deadline &Limit) {
  StringMap<Paths> Recorded = askNinja(BuildFolder, Limit);
  std::vector<Paths> Found;
  std::vector<size_t> Unknown;
  for (const DatabaseEntry *Entry : Entries) {
    Paths &Own = Found.emplace_back(Recorded.lookup(Entry->Object));
    if (Own.empty())
      Own = readDepfile(*Entry);
    // GCC does not list what a precompiled header holds.
    if (Own.empty() || is_contained(Entry->Words, "-Winvalid-pch"))
      Unknown.push_back(Found.size() - 1);
  }
  std::vector<ChildResult> Scanned =
      runInChildren(Unknown.size(), Jobs, Limit, [&](size_t Index) {
        return join(filesReadBy(commandOf(*Entries[Unknown[Index]], {})), "\n");
      });
  for (auto [Index, Lines] : zip(Unknown, Scanned)) {
    if (!Lines)
      return createStringError("cannot find the headers of '" +
                               Entries[Index]->Path + "' in time");
    for (StringRef Line : split(*Lines, '\n'))
      Found[Index].push_back(Line.str());
  }
  for (auto [Entry, Own] : zip(Entries, Found)) {
    Own.push_back(Entry->Path);
    for (std::string &Path : Own)
      if (!Path.starts_with("/"))
        Path.insert(0, Entry->Directory + "/");
  }
  return Found;
}

} // namespace relrepair
