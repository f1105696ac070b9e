// Builds by repeating the project's own link steps.
#include "Archive.h"
#include "relrepair/Project/Builder.h"
#include "relrepair/Support/Process.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"

using namespace llvm;

namespace relrepair {
namespace {

/// From one of the project's files to the one that takes its place.
using Substitutes = std::map<std::string, std::string>;

std::string sonameOf(const LinkStep &Step) {
  StringRef Previous;
  for (const LinkStep::Word &Next : Step.Words) {
    StringRef Option = StringRef(Next.Text).substr(strlen("-Wl,"));
    if (Previous.ends_with("soname") || Previous == "-Wl,-h")
      return Option.str();
    if (Option.contains("soname="))
      return Option.split('=').second.str();
    Previous = Next.Text;
  }
  return sys::path::filename(Step.Output).str();
}

class Relinker : public ProjectBuilder {
public:
  Relinker(BuildContext With, Affected Parts,
           std::vector<std::string> LinkFlags)
      : With(std::move(With)), Parts(std::move(Parts)),
        LinkFlags(std::move(LinkFlags)),
        UsesGold(sys::findProgramByName("ld.gold")) {}

  Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) override;

private:
  Error compileOwn(const Program &Files, const Artifacts &Made,
                   Substitutes &Instead, const Deadline &Limit) const;
  Error link(const LinkStep &Step, const Substitutes &Instead,
             const Artifacts &Made, bool IsNative, const Deadline &Limit) const;
  Error linkAll(Substitutes &Instead, Artifacts &Made, bool IsNative,
                const Deadline &Limit) const;

  BuildContext With;
  Affected Parts;
  std::vector<std::string> LinkFlags;
  /// It is several times as fast, but cannot link every project.
  bool UsesGold;
  bool HasLinked = false;
};

Error Relinker::compileOwn(const Program &Files, const Artifacts &Made,
                           Substitutes &Instead, const Deadline &Limit) const {
  // The compiler is handed the patched text when it opens the original.
  std::string Texts = std::string(protocol::SubstitutesVariable) + "=";
  std::vector<bool> Differs;
  for (auto [Index, File] : enumerate(Files)) {
    std::string Path = Made.Folder + "/text-" + std::to_string(Index);
    if (Error Problem = writeWholeFile(Path, File.Text))
      return Problem;
    Texts += (File.Path + "\n").append(Path) + "\n";
    Differs.push_back(expectedToOptional(readWholeFile(File.Path)) !=
                      File.Text);
  }
  std::vector<const CompileCommand *> Units;
  for (const CompileCommand &Unit : Parts.Units)
    if (Parts.Outdated.contains(Unit.Object) ||
        any_of(Unit.Reads, [&](unsigned File) { return Differs[File]; })) {
      Instead[Unit.Object] =
          Made.Folder + "/unit-" + std::to_string(Units.size()) + ".o";
      Units.push_back(&Unit);
    }
  StringRef Runtime = With.Project.runtime();
  std::string Search = sys::path::parent_path(Runtime).str();
  if (const char *Own = getenv("LD_LIBRARY_PATH"))
    Search += std::string(":") + Own;
  return compileInChildren(Units.size(), With.Jobs, Limit, [&](size_t Index) {
    return compileNatively(
        *Units[Index], Instead[Units[Index]->Object],
        {Texts, "LD_LIBRARY_PATH=" + Search,
         ("LD_PRELOAD=" + sys::path::filename(Runtime)).str()},
        Limit);
  });
}

Error Relinker::link(const LinkStep &Step, const Substitutes &Instead,
                     const Artifacts &Made, bool IsNative,
                     const Deadline &Limit) const {
  const std::string &Output = Instead.at(Step.Output);
  std::vector<std::string> Words;
  for (const LinkStep::Word &Next : Step.Words)
    if (auto Found = Instead.find(Next.File); Found != Instead.end())
      Words.push_back(Found->second);
    else if (Step.Makes == LinkStep::Archive)
      Words.push_back(resolvePath(Next.Text, Step.Directory));
    else if (Next.Text != "-static")
      Words.push_back(Next.Text);
  if (Step.Makes == LinkStep::Archive)
    return writeThinArchive(Step.Tool, Output, Words, Limit);

  // The new libraries must be found before the project's own.
  Invocation Asked{{Step.Tool, "-o", Output, "-Wl,-S", "-Xlinker", "-rpath",
                    "-Xlinker", Made.Folder},
                   Step.Directory};
  if (UsesGold)
    Asked.Words.emplace_back("-fuse-ld=gold");
  append_range(Asked.Words, concat<const std::string>(Words, LinkFlags));
  if (!IsNative)
    append_range(Asked.Words,
                 ArrayRef<std::string>{With.Project.runtime(), "-lm"});
  if (!Made.Preload.empty())
    Asked.Words.push_back(Made.Preload);
  Expected<Completed> Done = runProcess(std::move(Asked), Limit);
  if (!Done)
    return Done.takeError();
  return Done->Succeeded ? Error::success() : linkFailure(Done->Errors);
}

Error Relinker::linkAll(Substitutes &Instead, Artifacts &Made, bool IsNative,
                        const Deadline &Limit) const {
  // Nothing takes input from a program, so they are all linked at once.
  std::vector<const LinkStep *> Programs;
  for (auto [Index, Step] : enumerate(Parts.Steps)) {
    std::string Name = Step.Makes == LinkStep::Shared
                           ? sonameOf(Step)
                           : "output-" + std::to_string(Index);
    if (Step.Makes == LinkStep::Archive)
      Name += ".a";
    Instead[Step.Output] = Made.Folder + "/" + Name;
    if (Step.Makes != LinkStep::Archive) {
      Made.Files[Step.Output] = Instead[Step.Output];
      Made.Programs.push_back(Step.Output);
    }
    removeTree(Instead[Step.Output]);
    if (Step.Makes == LinkStep::Executable)
      Programs.push_back(&Step);
    else if (Error Problem = link(Step, Instead, Made, IsNative, Limit))
      return Problem;
  }
  return compileInChildren(
      Programs.size(), With.Jobs, Limit, [&](size_t Index) {
        return link(*Programs[Index], Instead, Made, IsNative, Limit);
      });
}

Expected<std::shared_ptr<const Artifacts>>
Relinker::build(const Program &Files, BuildKind Kind, unsigned SiteCount,
                const Deadline &Limit) {
  Expected<std::string> Folder = With.Temporary.newFolder("build");
  if (!Folder)
    return Folder.takeError();
  auto Made = std::make_shared<Artifacts>(*Folder);
  Made->SiteCount = SiteCount;
  if (Kind == BuildKind::Sanitized)
    Made->Preload = sanitizerLibrary();

  Substitutes Instead;
  bool IsNative = Kind == BuildKind::Native;
  if (IsNative) {
    if (Error Problem = compileOwn(Files, *Made, Instead, Limit))
      return Problem;
  } else {
    auto Objects = With.Tools.compile(Files, Kind, SiteCount);
    if (!Objects)
      return Objects.takeError();
    for (auto [Unit, Object] : zip(Parts.Units, *Objects))
      Instead[Unit.Object] = Object;
  }
  Error Problem = linkAll(Instead, *Made, IsNative, Limit);
  if (Problem && UsesGold && !HasLinked) {
    consumeError(std::move(Problem));
    UsesGold = false;
    Made->Programs.clear();
    Problem = linkAll(Instead, *Made, IsNative, Limit);
  }
  if (Problem)
    return Problem;
  HasLinked = true;
  return Made;
}

} // namespace

std::unique_ptr<ProjectBuilder>
makeRelinker(BuildContext With, Affected Parts,
             std::vector<std::string> LinkFlags) {
  return std::make_unique<Relinker>(std::move(With), std::move(Parts),
                                    std::move(LinkFlags));
}

} // namespace relrepair
