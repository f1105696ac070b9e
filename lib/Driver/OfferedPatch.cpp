#include "OfferedPatch.h"
#include "Tuning.h"
#include "relrepair/Patch/UnifiedDiff.h"
#include "relrepair/Project/BuildFolder.h"
#include "relrepair/Workspace/FileRoles.h"
#include "relrepair/Workspace/Git.h"
#include "relrepair/Workspace/Sources.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

Expected<std::string> readDiff(const std::string &Name) {
  return readTextStream(Name == "-" ? "/dev/stdin" : Name,
                        tuning::MaxDiffBytes);
}

/// The folders that a diff's paths may start from: the working folder, and the
/// top of the project around it.
std::vector<std::string> rootsFor(const Options &Given) {
  std::vector<std::string> Roots{resolvePath(".")};
  for (std::string Top : {sourceFolderOf(Given.BuildFolder), gitTopFolder()})
    if (!Top.empty())
      Roots.push_back(std::move(Top));
  return Roots;
}

/// Tries the new and the old name, each with and without its first folder.
Expected<std::string> findFile(const FileDiff &Changed,
                               ArrayRef<std::string> Roots) {
  const std::string &Named =
      Changed.NewPath.empty() ? Changed.OldPath : Changed.NewPath;
  std::vector<std::string> Paths;
  for (StringRef Path : {StringRef(Named), StringRef(Changed.OldPath)}) {
    const bool HasPrefix = Path.starts_with("a/") || Path.starts_with("b/");
    const StringRef Stripped =
        Path.starts_with("/") ? Path : Path.split('/').second;
    for (StringRef Rest :
         {HasPrefix ? Stripped : Path, HasPrefix ? Path : Stripped})
      for (const std::string &Root : Roots)
        if (!Rest.empty())
          Paths.push_back(resolvePath(Rest, Root));
  }
  if (Paths.empty())
    return createStringError("it has changes that name no file");
  const auto Found = find_if(
      Paths, [](StringRef Path) { return sys::fs::is_regular_file(Path); });
  const std::string &Path = Found == Paths.end() ? Paths[0] : *Found;
  SmallString<256> Real(Path);
  if (sys::fs::real_path(Path, Real))
    Real = Path;
  if (none_of(Roots, [&](StringRef Root) { return isWithin(Real, Root); }))
    return createStringError("'" + Named + "' is outside the project");
  if (Found == Paths.end() && !Changed.OldPath.empty())
    return createStringError("there is no file '" + Named + "' in the project");
  return Path;
}

/// The oracle stays the one from before the patch.
std::string whyLeftOut(const FileDiff &Changed, const SourceFile &File,
                       const Options &Given, StringRef Root) {
  auto IsIn = [&](const std::string &Folder) {
    return !Folder.empty() && isWithin(File.Path, resolvePath(Folder));
  };
  const bool IsNamed = any_of(Given.Files, [&](StringRef Name) {
    return resolvePath(Name) == File.Path;
  });
  const StringRef Name = sys::path::filename(File.Path);
  if (IsIn(Given.Spec) || IsIn(Given.Reference))
    return "it changes what counts as correct";
  if (IsIn(Given.Tests) || IsIn(Given.HeldOut) ||
      (!IsNamed && Given.usesSuite() &&
       roleOf(File, Root, "") == FileRole::Test))
    return "it changes the tests";
  if (is_contained({"CMakeLists.txt", "meson.build", "Makefile"}, Name) ||
      Name.ends_with(".cmake"))
    return "it changes the build, which lists the tests";
  if (Changed.OldPath.empty() || Changed.NewPath.empty())
    return Changed.OldPath.empty() ? "it adds a file" : "it deletes a file";
  if (Changed.Hunks.empty())
    return "it changes no lines of text";
  return isSourceOrHeader(File.Path) ? "" : "it changes no C or C++";
}

Error addHunks(const FileDiff &Changed, size_t Diff, const Options &Given,
               ArrayRef<std::string> Roots, OfferedHunks &Hunks) {
  Expected<std::string> Path = findFile(Changed, Roots);
  if (!Path)
    return Path.takeError();
  SourceFile File{*Path};
  if (isSourceOrHeader(*Path) && !Changed.OldPath.empty())
    if (Error Problem = readSource(*Path).moveInto(File))
      return Problem;
  const std::string LeftOutAs = whyLeftOut(Changed, File, Given, Roots.back());
  if (Changed.Hunks.empty())
    Hunks.push_back({Diff, {*Path, 1}, {}, LeftOutAs});
  const LineTable Lines(File.Text);
  for (auto [Index, Hunk] : enumerate(Changed.Hunks)) {
    const auto Runs = placeHunk(Hunk, File.Text, 0);
    const std::string Name =
        ("hunk " + Twine(Index + 1) + " of '" + Changed.NewPath +
         "', at line " + Twine(Hunk.Line))
            .str();
    if (!Runs && LeftOutAs.empty())
      return createStringError(Name +
                               ", does not apply: the file does not have its "
                               "old lines. Is the patch applied already?");
    OfferedHunk Added{Diff,
                      {*Path, std::max(Hunk.Line, 1U)},
                      Runs.value_or(std::vector<Replacement>()),
                      LeftOutAs};
    if (!Added.Runs.empty())
      Added.Where.Line = Lines.line(Added.Runs[0].Span.Begin);
    for (const OfferedHunk &Earlier : Hunks)
      for (const Replacement &Run : Added.Runs)
        if (Earlier.Diff == Diff && Earlier.Where.Path == *Path &&
            LeftOutAs.empty() &&
            any_of(Earlier.Runs,
                   [&](const Replacement &Old) { return conflict(Old, Run); }))
          return createStringError(
              Name + ", changes the same lines as an earlier one; "
                     "give the series as one diff");
    Hunks.push_back(std::move(Added));
  }
  return Error::success();
}

} // namespace

Expected<OfferedHunks> readOfferedHunks(const Options &Given) {
  const std::vector<std::string> Roots = rootsFor(Given);
  OfferedHunks Hunks;
  for (auto [Diff, Name] : enumerate(Given.Diffs)) {
    Expected<std::string> Text = readDiff(Name);
    Expected<std::vector<FileDiff>> Files =
        Text ? parseUnifiedDiff(*Text) : Text.takeError();
    Error Problem = Files.takeError();
    for (size_t Index = 0; !Problem && Index < Files->size(); ++Index)
      Problem = addHunks((*Files)[Index], Diff, Given, Roots, Hunks);
    if (Problem)
      return createStringError("--patch=" + Name + ": " +
                               toString(std::move(Problem)));
  }
  if (Hunks.size() > tuning::MaxHunks)
    return createStringError("--patch: there are " + Twine(Hunks.size()) +
                             " hunks, and at most " + Twine(tuning::MaxHunks) +
                             " can be judged");
  return Hunks;
}

std::vector<std::string> filesTouchedBy(const OfferedHunks &Hunks) {
  std::vector<std::string> Paths;
  for (const OfferedHunk &Hunk : Hunks)
    if (Hunk.LeftOutAs.empty() && !is_contained(Paths, Hunk.Where.Path))
      Paths.push_back(Hunk.Where.Path);
  std::ranges::stable_sort(Paths, {},
                           [](StringRef Path) { return isHeader(Path); });
  return Paths;
}

std::vector<Change> partsOf(OfferedHunks &Hunks, const Session &Open) {
  const Program &Files = Open.Runs->original().Files;
  std::vector<Change> Parts;
  for (OfferedHunk &Hunk : Hunks) {
    const auto File = static_cast<unsigned>(
        std::ranges::find(Files, Hunk.Where.Path, &SourceFile::Path) -
        Files.begin());
    Hunk.Parts.clear();
    if (Hunk.LeftOutAs.empty() && File == Files.size())
      Hunk.LeftOutAs = "its file is not named, or is no part of what is tested";
    if (Hunk.LeftOutAs.empty() && Open.Builder)
      for (Range Tests : embeddedTestsIn(Files[File].Text))
        for (const Replacement &Run : Hunk.Runs)
          if (Tests.overlaps(Run.Span) || Tests.contains(Run.Span))
            Hunk.LeftOutAs = "it changes the tests";
    if (!Hunk.LeftOutAs.empty())
      continue;
    for (Replacement Run : Hunk.Runs) {
      Run.File = File;
      const std::vector<Replacement> Alone{Run};
      Hunk.Parts.push_back(
          std::ranges::find(Parts, Alone, &Change::Replacements) -
          Parts.begin());
      if (Hunk.Parts.back() == Parts.size())
        Parts.push_back({"patch", Alone, Feature::OfferedPart});
    }
  }
  return Parts;
}

} // namespace relrepair
