#include "Dependencies.h"
#include "relrepair/Frontend/Parse.h"
#include "relrepair/Project/LinkStep.h"
#include "relrepair/Support/ChildTasks.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace relrepair {
namespace {

using Paths = std::vector<std::string>;

/// Reads what Ninja has recorded for each object. A dry run keeps it from
/// writing to its logs.
StringMap<Paths> recordedByNinja(const std::string &BuildFolder,
                                 const Deadline &Limit) {
  StringMap<Paths> Recorded;
  if (!usesNinja(BuildFolder))
    return Recorded;
  std::string Text =
      expectedToOptional(
          outputOf(
              {{buildToolOf(BuildFolder), "-n", "-t", "deps"}, BuildFolder},
              Limit))
          .value_or("");
  Paths *Inputs = nullptr;
  for (StringRef Line : split(Text, '\n'))
    if (Line.consume_front("    ")) {
      if (Inputs)
        Inputs->push_back(Line.str());
    } else if (Line.ends_with("(VALID)")) {
      Inputs = &Recorded[resolvePath(Line.split(": #deps").first, BuildFolder)];
    } else {
      Inputs = nullptr;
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
  StringMap<Paths> Recorded = recordedByNinja(BuildFolder, Limit);
  std::vector<Paths> Found;
  std::vector<size_t> Unknown;
  for (const DatabaseEntry *Entry : Entries) {
    Paths &Inputs = Found.emplace_back(Recorded.lookup(Entry->Object));
    if (Inputs.empty())
      Inputs = readDepfile(*Entry);
    // GCC does not list the files in a precompiled header.
    if (Inputs.empty() || is_contained(Entry->Words, "-Winvalid-pch"))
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
  for (auto [Entry, Inputs] : zip(Entries, Found)) {
    Inputs.push_back(Entry->Path);
    for (std::string &Path : Inputs)
      if (!Path.starts_with("/"))
        Path.insert(0, Entry->Directory + "/");
  }
  return Found;
}

} // namespace relrepair
