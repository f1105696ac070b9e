// Sees to it that no test runs what was built from the original sources.
//
// Relinking replaces the programs and libraries themselves. But a build may
// also copy or install them, or run them to generate other files. So every
// known copy is replaced too, and where the project has custom commands, native
// builds are left to its own build tool.
#include "Builders.h"
#include "CustomCommands.h"
#include "OutputCopies.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The share of the remaining time that the build tool gets for the original.
constexpr double FirstBuildShare = 0.5;

/// The command that brings the affected steps up to date, and then the default
/// target if the tests may need all of it.
Expected<BuildCommand> buildToolCommand(const BuildContext &Context,
                                        const Affected &Parts) {
  const std::string &Folder = Parts.BuildFolder;
  Launch Tool{{buildToolOf(Folder), "-j" + std::to_string(Context.Jobs), "-f"},
              Folder};
  if (usesNinja(Folder)) {
    // Every command has other paths in the copy. Ninja would run them all again
    // for that, were they not marked as generators.
    Tool.Words.push_back(Context.Temporary.newPath("copy.ninja"));
    if (Error Problem = writeWholeFile(Tool.Words.back(),
                                       "generator = 1\ninclude build.ninja\n"))
      return Problem;
  } else {
    Tool.Words.emplace_back("CMakeFiles/Makefile2");
  }
  BuildCommand Build{std::move(Tool), "the project's build"};
  for (const CompileCommand &Unit : Parts.Units)
    Build.Removed.push_back(Unit.Object);
  for (const LinkStep &Step : Parts.Steps) {
    Build.Removed.push_back(Step.Output);
    Build.Command.Words.push_back(Step.Target);
  }
  // The default target has no name that every build knows, so it gets a second
  // call, with only the first four words.
  if (Parts.CoversAllPrograms)
    Build.Command.Words.insert(
        Build.Command.Words.begin(),
        {"/bin/sh", "-c", R"("$0" "$@" && "$0" "$1" "$2" "$3")"});
  return Build;
}

class CompleteBuilder : public ProjectBuilder {
public:
  CompleteBuilder(BuildContext Context, Affected Parts,
                  const std::vector<std::string> &LinkFlags)
      : Relinker(makeLinkStepBuilder(Context, Parts, LinkFlags)),
        Context(std::move(Context)), Parts(std::move(Parts)),
        HasLinkFlags(!LinkFlags.empty()) {}

  Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) override;
  std::string warning() const override { return Warning; }

private:
  Error inspectProject(const Deadline &Limit);
  bool isBuiltAlready(const Program &Files) const;
  std::string configuredFolder() const {
    return cacheValue(Parts.BuildFolder, "CMAKE_CACHEFILE_DIR");
  }
  bool isConfiguredInPlace() const {
    return configuredFolder().empty() ||
           configuredFolder() == Parts.BuildFolder;
  }
  Error tryBuildTool(const Deadline &Limit);

  std::unique_ptr<ProjectBuilder> Relinker;
  /// Null unless the project has custom commands and they work in a copy.
  std::unique_ptr<ProjectBuilder> BuildTool;
  /// The same, starting from the user's own build; null if that is stale.
  std::unique_ptr<ProjectBuilder> Incremental;
  BuildContext Context;
  Affected Parts;
  bool HasLinkFlags;
  bool IsInspected = false;
  bool HasCustomCommands = false;
  OutputCopies AllCopies;
  /// The copies that were installed, which a plain build does not renew.
  OutputCopies InstalledCopies;
  std::string Warning;
};

Error CompleteBuilder::inspectProject(const Deadline &Limit) {
  Expected<std::vector<std::string>> Words =
      wordsOfCustomCommands(Parts, Limit);
  if (!Words)
    return Words.takeError();
  HasCustomCommands = !Words->empty();
  InstalledCopies = findCopies(Parts.Steps, installedFiles(Parts.BuildFolder));
  // With no command to make it, a copy is the user's own, perhaps a reference.
  if (HasCustomCommands)
    AllCopies = findCopies(
        Parts.Steps,
        possibleCopies(Parts.Steps, Context.Project.roots(), *Words));
  AllCopies.insert(InstalledCopies.begin(), InstalledCopies.end());
  IsInspected = true;
  if (!HasCustomCommands || !isConfiguredInPlace() ||
      !isBuiltAlready(Context.Original))
    return Error::success();
  Expected<BuildCommand> Command = buildToolCommand(Context, Parts);
  if (!Command)
    return Command.takeError();
  Command->IsIncremental = true;
  Incremental = makeCommandBuilder(Context, Parts, std::move(*Command));
  return Error::success();
}

/// Whether the user's own programs are up to date with \p Files.
bool CompleteBuilder::isBuiltAlready(const Program &Files) const {
  auto TimeOf = [](const std::string &Path) {
    sys::fs::file_status Status;
    return sys::fs::status(Path, Status)
               ? std::nullopt
               : std::optional(Status.getLastModificationTime());
  };
  auto IsFresh = [&](const LinkStep &Step) {
    const auto Linked = TimeOf(Step.Output);
    return Linked && all_of(Step.Words, [&](const LinkStep::Word &Word) {
             return Word.File.empty() || TimeOf(Word.File) <= Linked;
           });
  };
  return !HasLinkFlags && Parts.Outdated.empty() &&
         all_of(Parts.Steps, IsFresh) &&
         all_of(Files, [](const SourceFile &File) {
           return expectedToOptional(readWholeFile(File.Path)) == File.Text;
         });
}

/// Sets BuildTool if it can build the original in a copy, and else Warning.
Error CompleteBuilder::tryBuildTool(const Deadline &Limit) {
  Expected<BuildCommand> Command = buildToolCommand(Context, Parts);
  if (!Command)
    return Command.takeError();
  auto Builder = makeCommandBuilder(Context, Parts, std::move(*Command));
  Error Problem =
      isConfiguredInPlace()
          ? Builder
                ->build(Context.Original, BuildKind::Native, 0,
                        Limit.earlierBy((1 - FirstBuildShare) *
                                        Limit.secondsLeft()))
                .takeError()
          : createStringError("it was configured by another path, '" +
                              configuredFolder() + "'");
  if (!Problem)
    BuildTool = std::move(Builder);
  else if (Limit.passed())
    return Problem;
  else
    Warning = "the project's custom build commands cannot be run for a patch, "
              "so the tests see the files that those made from the original, "
              "except for copies of programs and libraries: " +
              StringRef(toString(std::move(Problem))).trim().str();
  return Error::success();
}

Expected<std::shared_ptr<const Artifacts>>
CompleteBuilder::build(const Program &Files, BuildKind Kind, unsigned SiteCount,
                       const Deadline &Limit) {
  if (!IsInspected)
    if (Error Problem = inspectProject(Limit))
      return Problem;
  const bool IsNative = Kind == BuildKind::Native;
  if (IsNative && isBuiltAlready(Files))
    return std::make_shared<Artifacts>("");
  // Only if the quick way fails must the original show whether the build tool
  // works in a copy at all.
  std::shared_ptr<const Artifacts> Quick;
  if (IsNative && Incremental)
    Quick = expectedToOptional(Incremental->build(Files, Kind, 0, Limit))
                .value_or(nullptr);
  if (IsNative && !Quick && HasCustomCommands && !BuildTool && Warning.empty())
    if (Error Problem = tryBuildTool(Limit))
      return Problem;
  const bool UsesBuildTool = IsNative && (Quick || BuildTool);
  Expected<std::shared_ptr<const Artifacts>> Built =
      Quick ? Quick
            : (UsesBuildTool ? BuildTool : Relinker)
                  ->build(Files, Kind, SiteCount, Limit);
  const OutputCopies &Copies =
      UsesBuildTool && Parts.CoversAllPrograms ? InstalledCopies : AllCopies;
  if (!Built || Copies.empty())
    return Built;

  const Artifacts &Base = **Built;
  std::shared_ptr<Artifacts> Complete = artifactsOver(*Built);
  for (const auto &[Copy, Output] : Copies)
    if (Base.Files.contains(Output) &&
        Complete->Files.emplace(Copy, Base.Files.at(Output)).second)
      Complete->Programs.push_back(Copy);
  return Complete;
}

} // namespace

std::unique_ptr<ProjectBuilder>
makeRelinker(BuildContext Context, Affected Parts,
             std::vector<std::string> LinkFlags) {
  // The commands that were recorded do the rest themselves when they run.
  if (Parts.Recorded)
    return makeLinkStepBuilder(std::move(Context), std::move(Parts),
                               std::move(LinkFlags));
  return std::make_unique<CompleteBuilder>(std::move(Context), std::move(Parts),
                                           LinkFlags);
}

} // namespace relrepair
