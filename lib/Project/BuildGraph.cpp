#include "relrepair/Project/BuildGraph.h"
#include "Dependencies.h"
#include "relrepair/Project/BuildFolder.h"
#include "relrepair/Project/Recording.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Caches the status of files, as most headers are read by many units.
class StatusCache {
public:
  const sys::fs::file_status &operator[](StringRef Path) {
    auto [Entry, IsNew] = Known.try_emplace(Path);
    if (IsNew)
      (void)sys::fs::status(Path, Entry->second);
    return Entry->second;
  }

  /// Says why \p Output is out of date with \p Input; empty if it is not.
  std::string whyStale(const std::string &Output, const std::string &Input) {
    if (!sys::fs::exists((*this)[Output]))
      return "'" + Output + "' is missing";
    if ((*this)[Input].getLastModificationTime() >
        (*this)[Output].getLastModificationTime())
      return "'" + resolvePath(Input) + "' is newer than '" + Output + "'";
    return "";
  }

private:
  StringMap<sys::fs::file_status> Known;
};

} // namespace

Expected<BuildGraph> BuildGraph::load(Database Compiled, unsigned Jobs,
                                      const Deadline &Limit) {
  BuildGraph Graph;
  if (Error Problem =
          readLinkSteps(Compiled.Folder, Limit).moveInto(Graph.Steps))
    return Problem;
  Graph.Compiled = std::move(Compiled);
  Graph.Jobs = Jobs;
  Graph.Limit = Limit;
  return Graph;
}

BuildGraph BuildGraph::of(RecordedBuild Recorded, unsigned Jobs,
                          const Deadline &Limit) {
  BuildGraph Graph;
  Graph.Compiled = std::move(Recorded.Compiled);
  Graph.Steps = std::move(Recorded.Steps);
  Graph.Recorded = std::move(Recorded.Outputs);
  Graph.Jobs = Jobs;
  Graph.Limit = Limit;
  return Graph;
}

std::shared_ptr<const Artifacts> BuildGraph::asBuilt() const {
  return Recorded ? Recorded : std::make_shared<Artifacts>("");
}

const LinkStep *BuildGraph::stepFor(StringRef Path) const {
  auto Found =
      find_if(Steps, [&](const LinkStep &Step) { return Step.Output == Path; });
  return Found == Steps.end() ? nullptr : &*Found;
}

std::vector<const LinkStep *>
BuildGraph::closureOf(ArrayRef<const LinkStep *> Targets) const {
  std::vector<const LinkStep *> Ordered;
  SmallPtrSet<const LinkStep *, 16> Seen;
  auto Visit = [&](const LinkStep *Step, const auto &Recurse) -> void {
    if (!Step || !Seen.insert(Step).second)
      return;
    for (const LinkStep::Word &Word : Step->Words)
      if (!Word.File.empty() && !Word.File.ends_with(".o"))
        Recurse(stepFor(Word.File), Recurse);
    Ordered.push_back(Step);
  };
  for (const LinkStep *Target : Targets)
    Visit(Target, Visit);
  return Ordered;
}

Error BuildGraph::staleBuildError(const Twine &Reason) const {
  return createStringError("the build in '" + Compiled.Folder + "' is stale: " +
                           Reason + "; build it, then try again");
}

Error BuildGraph::findInputs(ArrayRef<const DatabaseEntry *> Entries) const {
  std::vector<const DatabaseEntry *> Unknown = Entries;
  erase_if(Unknown,
           [&](const DatabaseEntry *Entry) { return Inputs.contains(Entry); });
  if (Unknown.empty())
    return Error::success();
  auto Found = dependenciesOf(Unknown, Compiled.Folder, Jobs, Limit);
  if (!Found)
    return Found.takeError();
  for (auto [Entry, Paths] : zip(Unknown, *Found))
    Inputs[Entry] = std::move(Paths);
  return Error::success();
}

std::vector<const DatabaseEntry *>
BuildGraph::entriesIn(ArrayRef<const LinkStep *> Needed) const {
  StringSet<> Linked;
  for (const LinkStep *Step : Needed)
    for (const LinkStep::Word &Word : Step->Words)
      Linked.insert(Word.File);
  // Of several entries for one object, the last is the current one.
  std::vector<const DatabaseEntry *> Entries;
  for (const DatabaseEntry &Entry : reverse(Compiled.Entries))
    if (Linked.erase(Entry.Object))
      Entries.insert(Entries.begin(), &Entry);
  return Entries;
}

Expected<std::map<std::string, std::set<std::string>>>
BuildGraph::readersIn(ArrayRef<const LinkStep *> Targets,
                      StringRef Folder) const {
  std::vector<const DatabaseEntry *> Entries = entriesIn(closureOf(Targets));
  if (Targets.empty())
    append_range(Entries, make_pointer_range(Compiled.Entries));
  if (Error Problem = findInputs(Entries))
    return Problem;
  StringMap<std::string> Resolved;
  std::map<std::string, std::set<std::string>> Readers;
  for (const DatabaseEntry *Entry : Entries)
    for (const std::string &Input : Inputs[Entry]) {
      std::string &Path = Resolved[Input];
      if (Path.empty())
        Path = resolvePath(Input);
      if (isWithin(Path, Folder))
        Readers[Path].insert(Entry->Object);
    }
  return Readers;
}

Expected<Affected>
BuildGraph::unitsAmong(ArrayRef<const DatabaseEntry *> Entries,
                       const Program &Files, ArrayRef<std::string> ExtraFlags,
                       bool ReusesOthers) const {
  if (Error Problem = findInputs(Entries))
    return Problem;
  StatusCache Status;
  Affected Found{.Recorded = Recorded};
  for (const DatabaseEntry *Entry : Entries) {
    ArrayRef<std::string> Read = Inputs[Entry];
    CompileCommand Unit = commandOf(*Entry, ExtraFlags);
    for (auto [Index, File] : enumerate(Files)) {
      auto IsFile = [&, Named = Status[File.Path]](const std::string &Input) {
        return sys::fs::exists(Status[Input]) &&
               sys::fs::equivalent(Status[Input], Named);
      };
      if (IsFile(Entry->Path))
        Unit.File = Index;
      if (any_of(Read, IsFile))
        Unit.Reads.push_back(Index);
    }
    std::string Reason;
    for (const std::string &Input : Read)
      Reason = Reason.empty() && !Recorded
                   ? Status.whyStale(Entry->Object, Input)
                   : Reason;
    if (Unit.Reads.empty() && ReusesOthers && !Reason.empty())
      return staleBuildError(Reason);
    if (Unit.Reads.empty())
      continue;
    if (!Reason.empty())
      Found.Outdated.insert(Entry->Object);
    Found.Units.push_back(std::move(Unit));
  }
  stable_sort(Found.Units,
              [](const CompileCommand &Left, const CompileCommand &Right) {
                return Left.File < Right.File;
              });
  return Found;
}

Expected<Affected>
BuildGraph::affectedUnits(const Program &Files,
                          ArrayRef<std::string> ExtraFlags) const {
  return unitsAmong(to_vector(make_pointer_range(Compiled.Entries)), Files,
                    ExtraFlags, false);
}

Expected<Affected>
BuildGraph::affectedIn(ArrayRef<const LinkStep *> Targets, const Program &Files,
                       ArrayRef<std::string> ExtraFlags) const {
  std::vector<const LinkStep *> Needed = closureOf(Targets);
  Expected<Affected> Found =
      unitsAmong(entriesIn(Needed), Files, ExtraFlags, true);
  if (!Found)
    return Found;

  Found->BuildFolder = Compiled.Folder;
  SmallPtrSet<const LinkStep *, 16> IsNeeded(Needed.begin(), Needed.end());
  Found->CoversAllPrograms = all_of(Steps, [&](const LinkStep &Step) {
    return Step.Makes == LinkStep::Archive || IsNeeded.contains(&Step) ||
           !sys::fs::exists(Step.Output);
  });

  StringSet<> Rebuilt;
  for (const CompileCommand &Unit : Found->Units)
    Rebuilt.insert(Unit.Object);
  StatusCache Status;
  for (const LinkStep *Step : Needed) {
    if (any_of(Step->Words, [&](const LinkStep::Word &Word) {
          return Rebuilt.contains(Word.File);
        })) {
      Rebuilt.insert(Step->Output);
      Found->Steps.push_back(*Step);
      continue;
    }
    for (const LinkStep::Word &Word : Step->Words)
      if (std::string Reason = Status.whyStale(Step->Output, Word.File);
          Word.File.ends_with(".o") && !Reason.empty() && !Recorded)
        return staleBuildError(Reason);
  }
  return Found;
}

std::vector<std::string> BuildGraph::roots(const Program &Files) const {
  std::string Sources = sourceFolderOf(Compiled.Folder);
  if (Sources.empty()) {
    Sources = Compiled.Folder;
    for (const SourceFile &File : Files)
      Sources = commonFolder(Sources, File.Path);
    for (const DatabaseEntry &Entry : Compiled.Entries)
      Sources = commonFolder(Sources, Entry.Directory);
  }
  Sources = resolvePath(Sources);
  if (isWithin(Compiled.Folder, Sources))
    return {Sources};
  return {Sources, Compiled.Folder};
}

} // namespace relrepair
