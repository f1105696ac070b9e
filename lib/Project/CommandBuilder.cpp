// Builds by running a command in a copy of the project.
//
// Unless the build is native, the tool must compile the affected units itself,
// to count steps and catch undefined behaviour. Yet only the command knows how
// they are linked. So each unit's source is replaced by a stub that includes
// the assembly that the tool has made of it.
#include "Builders.h"
#include "llvm/BinaryFormat/Magic.h"
#include <thread>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// How much of the end of a failed command's output an error shows.
constexpr size_t ShownOutputBytes = 3000;
/// Longer than one tick of the clock that gives files their times.
constexpr std::chrono::milliseconds FileClockTick(15);
/// CMake copies or installs a file again only if its time differs by so much.
constexpr std::chrono::seconds CMakeTimeResolution(1);
/// A build is confined as a test is, but these caps are out of its reach.
constexpr uint64_t BuildBytes = uint64_t{1} << 40;
constexpr unsigned BuildProcesses = 8192;

/// One of the compiles of a source, and the assembly that it gave.
struct CompiledUnit {
  const CompileCommand *Unit;
  std::string Assembly;
};

std::set<StringRef> macrosOf(const CompileCommand &Unit) {
  std::set<StringRef> Names;
  for (auto [Flag, Value] :
       zip(Unit.Flags, drop_begin(Unit.Flags, !Unit.Flags.empty())))
    if (Flag == "-D")
      Names.insert(StringRef(Value).split('=').first.split('(').first);
  return Names;
}

/// One source may be compiled several times. The stub tells those compiles
/// apart by the macros that they define.
std::string stubFor(ArrayRef<CompiledUnit> Compiles) {
  std::set<StringRef> AllMacros;
  for (const CompiledUnit &Compile : Compiles)
    AllMacros.merge(macrosOf(*Compile.Unit));
  std::string Stub = "#if 0\n";
  for (const CompiledUnit &Compile : Compiles) {
    if (&Compile == &Compiles.back()) {
      Stub += "#else";
    } else {
      std::set<StringRef> Defined = macrosOf(*Compile.Unit);
      Stub += "#elif 1";
      for (StringRef Name : AllMacros)
        Stub +=
            ((Defined.contains(Name) ? " && defined " : " && !defined ") + Name)
                .str();
    }
    std::string Directive = ".include \"";
    raw_string_ostream(Directive).write_escaped(Compile.Assembly)
        << "\"\n.text";
    Stub += "\n__asm__(\"";
    raw_string_ostream(Stub).write_escaped(Directive) << "\");\n";
  }
  return Stub + "#endif\n";
}

bool isProgram(const std::string &Path) {
  file_magic Kind;
  return sys::fs::is_regular_file(Path) && !identify_magic(Path, Kind) &&
         (Kind == file_magic::elf_executable ||
          Kind == file_magic::elf_shared_object);
}

class CommandBuilder : public ProjectBuilder {
public:
  CommandBuilder(BuildContext Context, Affected Parts, BuildCommand Build)
      : Context(std::move(Context)), Parts(std::move(Parts)),
        Build(std::move(Build)) {
    if (this->Build.IsIncremental)
      OriginalBuild = std::make_shared<Artifacts>("");
  }

  Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) override;

private:
  Expected<Program> sourcesFor(const Program &Files, BuildKind Kind,
                               unsigned SiteCount);
  Expected<std::shared_ptr<Artifacts>> startingPoint(const Program &Sources);
  Error runCommand(std::shared_ptr<const Artifacts> Start,
                   const Deadline &Limit);

  BuildContext Context;
  Affected Parts;
  BuildCommand Build;
  /// The native build of the original, on which all others are based.
  std::shared_ptr<const Artifacts> OriginalBuild;
  std::chrono::steady_clock::time_point OriginalBuiltAt =
      std::chrono::steady_clock::now();
};

/// The sources to write into the copy. Those of all affected units are among
/// them, even if unchanged, as many Makefiles do not know their headers.
Expected<Program> CommandBuilder::sourcesFor(const Program &Files,
                                             BuildKind Kind,
                                             unsigned SiteCount) {
  std::map<std::string, std::string> Texts;
  for (auto [File, Old] : zip(Files, Context.Original))
    if (!Build.IsIncremental || File != Old)
      Texts[File.Path] = File.Text;
  if (Kind == BuildKind::Native) {
    for (const CompileCommand &Unit : Parts.Units)
      if (Unit.File == CompileCommand::NoFile &&
          !is_contained(Build.Removed, Unit.Object))
        if (Error Problem = readWholeFile(Unit.Path).moveInto(Texts[Unit.Path]))
          return Problem;
  } else {
    auto Assemblies = Context.Tools.compile(Files, Kind, SiteCount);
    if (!Assemblies)
      return Assemblies.takeError();
    std::map<std::string, std::vector<CompiledUnit>> BySource;
    for (auto [Unit, Assembly] : zip(Parts.Units, *Assemblies))
      BySource[Unit.Path].push_back({&Unit, Assembly});
    for (const auto &[Path, Compiles] : BySource)
      Texts[Path] = stubFor(Compiles);
  }
  Program Sources;
  for (auto &[Path, Text] : Texts)
    Sources.push_back({Path, std::move(Text)});
  return Sources;
}

/// What the copy holds when the command starts. The sources go in as a build's
/// files, so that none is written through a link to the user's tree.
Expected<std::shared_ptr<Artifacts>>
CommandBuilder::startingPoint(const Program &Sources) {
  Expected<std::string> Folder = Context.Temporary.newFolder("sources");
  if (!Folder)
    return Folder.takeError();
  auto Start = std::make_shared<Artifacts>(*Folder);
  Start->Earlier = OriginalBuild;
  if (OriginalBuild)
    Start->Files = OriginalBuild->Files;
  for (const std::string &Path : Build.Removed)
    Start->Files[Path] = "";
  auto IsWritten = [&](unsigned File) {
    return std::ranges::find(Sources, Context.Original[File].Path,
                             &SourceFile::Path) != Sources.end();
  };
  for (const CompileCommand &Unit : Parts.Units)
    if (Build.IsIncremental && !Unit.Reads.empty() &&
        none_of(Unit.Reads, IsWritten))
      Start->Files.erase(Unit.Object);
  // A compiler that opens one of these by the user's own path gets the copy's.
  for (auto [Index, File] : enumerate(Context.Original))
    if (IsWritten(Index))
      Start->Programs.push_back(File.Path);
  // The sources must look newer than what the last build has just made.
  if (OriginalBuild)
    std::this_thread::sleep_until(OriginalBuiltAt + CMakeTimeResolution);
  std::this_thread::sleep_for(FileClockTick);
  if (Error Problem = addSources(Sources, *Start))
    return Problem;
  return Start;
}

Error CommandBuilder::runCommand(std::shared_ptr<const Artifacts> Start,
                                 const Deadline &Limit) {
  Run Request{.Start = Entry::Command,
              .Budget = UINT64_MAX,
              .OutputLimit = MaxOutputBytes,
              .Options = Survey,
              .Command = &Build.Command,
              .Milliseconds = INT32_MAX};
  auto Failure = std::make_unique<CompileError>();
  Failure->Messages = "error: the time limit passed during " + Build.Name;
  auto Receive = [&](size_t, const RunResult &Result) {
    Failure->Messages =
        ("error: " + Build.Name + " fails in a copy of the project:\n" +
         Result.Output.take_back(ShownOutputBytes))
            .str();
    if (Result.Answer.End == Status::Finished && Result.Answer.Detail == 0)
      Failure.reset();
  };
  if (Error Problem =
          WorkerPool(Context.Project, std::move(Start),
                     setupForBuilds(Context.Allowed), Context.Temporary)
              .run(Request, Limit, Receive))
    return Problem;
  return Failure ? Error(std::move(Failure)) : Error::success();
}

Expected<std::shared_ptr<const Artifacts>>
CommandBuilder::build(const Program &Files, BuildKind Kind, unsigned SiteCount,
                      const Deadline &Limit) {
  bool IsOriginal = Kind == BuildKind::Native && Files == Context.Original;
  if (!OriginalBuild && !IsOriginal)
    if (Error Problem =
            build(Context.Original, BuildKind::Native, 0, Limit).takeError())
      return Problem;
  if (OriginalBuild && IsOriginal)
    return OriginalBuild;
  Expected<Program> Sources = sourcesFor(Files, Kind, SiteCount);
  if (!Sources)
    return Sources.takeError();
  Expected<std::shared_ptr<Artifacts>> Start = startingPoint(*Sources);
  if (!Start)
    return Start.takeError();
  if (Error Problem = runCommand(*Start, Limit))
    return Problem;

  Expected<std::string> Folder = Context.Temporary.newFolder("build");
  if (!Folder)
    return Folder.takeError();
  auto Built = std::make_shared<Artifacts>(*Folder);
  if (Error Problem = Context.Project.buildCopy()->saveChanges(*Built))
    return Problem;
  Built->SiteCount = SiteCount;
  if (Kind == BuildKind::Sanitized)
    Built->Preload = sanitizerLibrary();
  for (const auto &[Path, Source] : Built->Files)
    if (isProgram(Source))
      Built->Programs.push_back(Path);
  if (IsOriginal) {
    OriginalBuild = Built;
    OriginalBuiltAt = std::chrono::steady_clock::now();
  }
  return Built;
}

} // namespace

WorkerPool::Setup setupForBuilds(const Limits &Allowed) {
  WorkerPool::Setup Setup{1, false, false, Allowed, ProjectCopies::BuildSlot};
  Setup.Allowed.MemoryBytes = Setup.Allowed.FileBytes = BuildBytes;
  Setup.Allowed.Processes = BuildProcesses;
  return Setup;
}

std::unique_ptr<ProjectBuilder>
makeCommandBuilder(BuildContext Context, Affected Parts, BuildCommand Build) {
  return std::make_unique<CommandBuilder>(std::move(Context), std::move(Parts),
                                          std::move(Build));
}

std::unique_ptr<ProjectBuilder> makeCommandBuilder(BuildContext Context,
                                                   Affected Parts,
                                                   std::string Command,
                                                   std::string Folder) {
  return makeCommandBuilder(
      std::move(Context), std::move(Parts),
      {{{"/bin/sh", "-c", std::move(Command)}, std::move(Folder)},
       "--build-command"});
}

} // namespace relrepair
