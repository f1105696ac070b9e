// Builds by compiling the affected units and repeating the project's link
// steps.
#include "Archive.h"
#include "Builders.h"
#include "Native.h"
#include "relrepair/Support/Process.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Maps an object or library of the project to the one that is linked instead.
using Replacements = std::map<std::string, std::string>;

/// The name by which programs ask the loader for the output of \p Step.
std::string sonameOf(const LinkStep &Step) {
  bool FollowsOption = false;
  for (const LinkStep::Word &Word : Step.Words) {
    StringRef Argument = Word.linkerArgument().value_or("");
    if (FollowsOption)
      return Argument.str();
    if (Argument.contains("soname="))
      return Argument.split('=').second.str();
    FollowsOption = Argument.ends_with("soname") || Argument == "-h";
  }
  return sys::path::filename(Step.Output).str();
}

class LinkStepBuilder : public ProjectBuilder {
public:
  LinkStepBuilder(BuildContext Context, Affected Parts,
                  std::vector<std::string> LinkFlags)
      : Context(std::move(Context)), Parts(std::move(Parts)),
        LinkFlags(std::move(LinkFlags)),
        UsesGold(sys::findProgramByName("ld.gold")) {}

  Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) override;

private:
  Error compileNativeUnits(const Program &Files, Artifacts &Build,
                           Replacements &Instead, const Deadline &Limit) const;
  Error link(const LinkStep &Step, const Replacements &Instead,
             const Artifacts &Build, bool IsNative,
             const Deadline &Limit) const;
  Error linkAll(Replacements &Instead, Artifacts &Build, bool IsNative,
                const Deadline &Limit) const;

  BuildContext Context;
  Affected Parts;
  std::vector<std::string> LinkFlags;
  /// Gold is several times as fast, but cannot link every project. A native
  /// build always has the project's own linker.
  bool UsesGold;
  bool GoldHasWorked = false;
};

/// Compiles the units that read a changed file with the project's compiler.
Error LinkStepBuilder::compileNativeUnits(const Program &Files,
                                          Artifacts &Build,
                                          Replacements &Instead,
                                          const Deadline &Limit) const {
  if (Error Problem = addSources(Files, Build))
    return Problem;
  // The preloaded runtime hands the compiler the new text when it opens a file.
  // It would also move the compiler's files from /tmp into the user's folder.
  std::string Substitutes = std::string(protocol::SubstitutesVariable) + "=";
  std::vector<bool> Differs;
  for (const SourceFile &File : Files) {
    Substitutes += (File.Path + "\n").append(Build.Files[File.Path]) + "\n";
    Differs.push_back(expectedToOptional(readWholeFile(File.Path)) !=
                      File.Text);
  }
  std::vector<const CompileCommand *> Units;
  for (const CompileCommand &Unit : Parts.Units)
    if (Parts.Outdated.contains(Unit.Object) ||
        any_of(Unit.Reads, [&](unsigned File) { return Differs[File]; })) {
      Instead[Unit.Object] =
          Build.Folder + "/unit-" + std::to_string(Units.size()) + ".o";
      Units.push_back(&Unit);
    }
  StringRef Runtime = Context.Project.runtime();
  std::string LibraryPath = sys::path::parent_path(Runtime).str();
  if (const char *Inherited = getenv("LD_LIBRARY_PATH"))
    LibraryPath += std::string(":") + Inherited;
  return compileInChildren(
      Units.size(), Context.Jobs, Limit, [&](size_t Index) {
        return compileNatively(
            *Units[Index], Instead[Units[Index]->Object],
            {Substitutes, "TMPDIR=" + Build.Folder,
             "LD_LIBRARY_PATH=" + LibraryPath,
             ("LD_PRELOAD=" + sys::path::filename(Runtime)).str()},
            Limit);
      });
}

Error LinkStepBuilder::link(const LinkStep &Step, const Replacements &Instead,
                            const Artifacts &Build, bool IsNative,
                            const Deadline &Limit) const {
  const std::string &Output = Instead.at(Step.Output);
  std::vector<std::string> Words;
  for (const LinkStep::Word &Word : Step.Words)
    if (auto Found = Instead.find(Word.File); Found != Instead.end())
      Words.push_back(Found->second);
    else if (Step.Makes == LinkStep::Archive)
      Words.push_back(resolvePath(Word.Text, Step.Directory));
    else if (IsNative || !isStaticLinkFlag(Word.Text))
      Words.push_back(Word.Text);
    else // The tool's objects need its runtime, which is a shared library.
      Words.emplace_back(Word.Text.ends_with("pie") ? "-pie" : "-no-pie");
  if (Step.Makes == LinkStep::Archive)
    return writeThinArchive(Step.Tool, Output, Words, Limit);

  Invocation Command{{Step.Tool, "-o", Output, "-Wl,-S"}, Step.Directory};
  // The new libraries must be found before the project's own. A static program
  // loads none, and does not start if it has a run path.
  if (none_of(Words, isStaticLinkFlag))
    append_range(
        Command.Words,
        ArrayRef<std::string>{"-Xlinker", "-rpath", "-Xlinker", Build.Folder});
  if (UsesGold && !IsNative)
    Command.Words.emplace_back("-fuse-ld=gold");
  append_range(Command.Words, concat<const std::string>(Words, LinkFlags));
  if (!IsNative)
    append_range(Command.Words,
                 ArrayRef<std::string>{Context.Project.runtime(), "-lm"});
  if (!Build.Preload.empty())
    Command.Words.push_back(Build.Preload);
  Expected<Completed> Done = runProcess(std::move(Command), Limit);
  if (!Done)
    return Done.takeError();
  return Done->Succeeded ? Error::success() : linkFailure(Done->Errors);
}

Error LinkStepBuilder::linkAll(Replacements &Instead, Artifacts &Build,
                               bool IsNative, const Deadline &Limit) const {
  // No step takes input from a program, so the programs are linked in parallel.
  std::vector<const LinkStep *> Programs;
  Build.Programs =
      Parts.Recorded ? Parts.Recorded->Programs : std::vector<std::string>();
  for (auto [Index, Step] : enumerate(Parts.Steps)) {
    std::string Name = Step.Makes == LinkStep::Shared
                           ? sonameOf(Step)
                           : "output-" + std::to_string(Index);
    if (Step.Makes == LinkStep::Archive)
      Name += ".a";
    else if (!Parts.Recorded)
      Build.Programs.push_back(Step.Output);
    Instead[Step.Output] = Build.Folder + "/" + Name;
    // A test may link with an archive, but not with the tool's objects in it.
    if (Step.Makes != LinkStep::Archive || IsNative)
      Build.Files[Step.Output] = Instead[Step.Output];
    removeTree(Instead[Step.Output]);
    if (Step.Makes == LinkStep::Executable)
      Programs.push_back(&Step);
    else if (Error Problem = link(Step, Instead, Build, IsNative, Limit))
      return Problem;
  }
  return compileInChildren(
      Programs.size(), Context.Jobs, Limit, [&](size_t Index) {
        return link(*Programs[Index], Instead, Build, IsNative, Limit);
      });
}

Expected<std::shared_ptr<const Artifacts>>
LinkStepBuilder::build(const Program &Files, BuildKind Kind, unsigned SiteCount,
                       const Deadline &Limit) {
  Expected<std::string> Folder = Context.Temporary.newFolder("build");
  if (!Folder)
    return Folder.takeError();
  auto Build = Parts.Recorded ? artifactsOver(Parts.Recorded, *Folder)
                              : std::make_shared<Artifacts>(*Folder);
  Build->SiteCount = SiteCount;
  if (Kind == BuildKind::Sanitized)
    Build->Preload = sanitizerLibrary();

  Replacements Instead = Build->Files;
  if (Kind == BuildKind::Native) {
    if (Error Problem = compileNativeUnits(Files, *Build, Instead, Limit))
      return Problem;
    if (Error Problem = linkAll(Instead, *Build, /*IsNative=*/true, Limit))
      return Problem;
    return Build;
  }
  auto Objects = Context.Tools.compile(Files, Kind, SiteCount);
  if (!Objects)
    return Objects.takeError();
  for (auto [Unit, Object] : zip(Parts.Units, *Objects))
    Instead[Unit.Object] = Object;
  Error Problem = linkAll(Instead, *Build, /*IsNative=*/false, Limit);
  if (Problem && UsesGold && !GoldHasWorked) {
    consumeError(std::move(Problem));
    UsesGold = false;
    Problem = linkAll(Instead, *Build, /*IsNative=*/false, Limit);
  }
  if (Problem)
    return Problem;
  GoldHasWorked = UsesGold;
  return Build;
}

} // namespace

Error addSources(const Program &Files, Artifacts &Build) {
  for (const SourceFile &File : Files) {
    std::string Text =
        Build.Folder + "/text-" + std::to_string(&File - Files.data());
    if (Error Problem = writeWholeFile(Text, File.Text))
      return Problem;
    Build.Files[File.Path] = Text;
    // Others may know the file by the name to which it is a link.
    if (SmallString<256> Real; !sys::fs::real_path(File.Path, Real))
      Build.Files[Real.str().str()] = Text;
  }
  return Error::success();
}

std::unique_ptr<ProjectBuilder>
makeLinkStepBuilder(BuildContext Context, Affected Parts,
                    std::vector<std::string> LinkFlags) {
  return std::make_unique<LinkStepBuilder>(std::move(Context), std::move(Parts),
                                           std::move(LinkFlags));
}

} // namespace relrepair
