#include "relrepair/Project/BuildGraph.h"
#include "Dependencies.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Most headers are read by many units.
class Statuses {
public:
  const sys::fs::file_status &operator[](StringRef Path) {
    auto [Entry, IsNew] = Known.try_emplace(Path);
    if (IsNew)
      (void)sys::fs::status(Path, Entry->second);
    return Entry->second;
  }

  /// Why \p Made is out of date with \p Input; empty if it is not.
  std::string lag(const std::string &Made, const std::string &Input) {
    if (!sys::fs::exists((*this)[Made]))
      return "'" + Made + "' is missing";
    if ((*this)[Input].getLastModificationTime() >
        (*this)[Made].getLastModificationTime())
      return "'" + resolvePath(Input) + "' is newer than '" + Made + "'";
    return "";
  }

private:
  StringMap<sys::fs::file_status> Known;
};

} // namespace

Expected<BuildGraph> BuildGraph::load(Database Compiled, unsigned Jobs,
                                      const Deadline &Limit) {
  BuildGraph Made;
  if (Error Problem =
          readLinkSteps(Compiled.Folder, Limit).moveInto(Made.Steps))
    return Problem;
  Made.Compiled = std::move(Compiled);
  Made.Jobs = Jobs;
  Made.Limit = Limit;
  return Made;
}

const LinkStep *BuildGraph::stepFor(StringRef Path) const {
  auto Found =
      find_if(Steps, [&](const LinkStep &Next) { return Next.Output == Path; });
  return Found == Steps.end() ? nullptr : &*Found;
}

std::vector<const LinkStep *>
BuildGraph::closureOf(ArrayRef<const LinkStep *> Targets) const {
  std::vector<const LinkStep *> Ordered;
  SmallPtrSet<const LinkStep *, 16> Seen;
  auto Visit = [&](const LinkStep *Step, const auto &Recurse) -> void {
    if (!Step || !Seen.insert(Step).second)
      return;
    for (const LinkStep::Word &Next : Step->Words)
      if (!Next.File.empty() && !Next.File.ends_with(".o"))
        Recurse(stepFor(Next.File), Recurse);
    Ordered.push_back(Step);
  };
  for (const LinkStep *Target : Targets)
    Visit(Target, Visit);
  return Ordered;
}

Error BuildGraph::stale(const Twine &Why) const {
  return createStringError("the build in '" + Compiled.Folder +
                           "' is stale: " + Why + "; build it, then try again");
}

Expected<Affected>
BuildGraph::unitsAmong(ArrayRef<const DatabaseEntry *> Entries,
                       const Program &Files, ArrayRef<std::string> ExtraFlags,
                       bool ReusesRest) const {
  auto Read = dependenciesOf(Entries, Compiled.Folder, Jobs, Limit);
  if (!Read)
    return Read.takeError();
  Statuses Status;
  Affected Found;
  for (auto [Entry, Inputs] : zip(Entries, *Read)) {
    CompileCommand Unit = commandOf(*Entry, ExtraFlags);
    for (auto [Index, File] : enumerate(Files)) {
      auto IsFile = [&, Own = Status[File.Path]](const std::string &Input) {
        return sys::fs::exists(Status[Input]) &&
               sys::fs::equivalent(Status[Input], Own);
      };
      if (IsFile(Entry->Path))
        Unit.File = Index;
      if (any_of(Inputs, IsFile))
        Unit.Reads.push_back(Index);
    }
    std::string Lag;
    for (const std::string &Input : Inputs)
      Lag = Lag.empty() ? Status.lag(Entry->Object, Input) : Lag;
    if (Unit.Reads.empty() && ReusesRest && !Lag.empty())
      return stale(Lag);
    if (Unit.Reads.empty())
      continue;
    if (!Lag.empty())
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
  StringSet<> Inputs;
  for (const LinkStep *Step : Needed)
    for (const LinkStep::Word &Next : Step->Words)
      Inputs.insert(Next.File);
  // Of several entries for one object, the last is the build's latest word.
  std::vector<const DatabaseEntry *> Entries;
  for (const DatabaseEntry &Entry : reverse(Compiled.Entries))
    if (Inputs.erase(Entry.Object))
      Entries.insert(Entries.begin(), &Entry);
  Expected<Affected> Found = unitsAmong(Entries, Files, ExtraFlags, true);
  if (!Found)
    return Found;

  StringSet<> Remade;
  for (const CompileCommand &Unit : Found->Units)
    Remade.insert(Unit.Object);
  Statuses Status;
  for (const LinkStep *Step : Needed) {
    if (any_of(Step->Words, [&](const LinkStep::Word &Next) {
          return Remade.contains(Next.File);
        })) {
      Remade.insert(Step->Output);
      Found->Steps.push_back(*Step);
      continue;
    }
    for (const LinkStep::Word &Next : Step->Words)
      if (std::string Lag = Status.lag(Step->Output, Next.File);
          Next.File.ends_with(".o") && !Lag.empty())
        return stale(Lag);
  }
  return Found;
}

std::vector<std::string> BuildGraph::roots(const Program &Files) const {
  std::string Sources = cacheValue(Compiled.Folder, "CMAKE_HOME_DIRECTORY");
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
