// Builds with the user's own command, in a copy of the project.
//
// The tool must compile the affected units itself, to count steps and catch
// undefined behaviour, yet only the command knows how they are linked. So each
// unit's source is replaced by one line that includes the tool's assembly.
#include "relrepair/Project/Builder.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/BinaryFormat/Magic.h"
#include <thread>

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr size_t ShownBytes = 3000;

std::set<StringRef> macrosOf(const CompileCommand &Unit) {
  std::set<StringRef> Names;
  for (auto [Flag, Value] :
       zip(Unit.Flags, drop_begin(Unit.Flags, !Unit.Flags.empty())))
    if (Flag == "-D")
      Names.insert(StringRef(Value).split('=').first.split('(').first);
  return Names;
}

/// One source may be compiled several ways, which its macros tell apart.
std::string
stubFor(ArrayRef<std::pair<const CompileCommand *, std::string>> Ways) {
  std::set<StringRef> All;
  for (const auto &[Unit, Assembly] : Ways)
    All.merge(macrosOf(*Unit));
  std::string Stub = "#if 0\n";
  for (const auto &[Unit, Assembly] : Ways) {
    std::set<StringRef> Own = macrosOf(*Unit);
    Stub += Unit == Ways.back().first ? "#else" : "#elif 1";
    for (StringRef Name :
         Unit == Ways.back().first ? std::set<StringRef>() : All)
      Stub += ((Own.contains(Name) ? " && defined " : " && !defined ") + Name)
                  .str();
    std::string Directive = ".include \"";
    raw_string_ostream(Directive).write_escaped(Assembly) << "\"\n.text";
    Stub += "\n__asm__(\"";
    raw_string_ostream(Stub).write_escaped(Directive) << "\");\n";
  }
  return Stub + "#endif\n";
}

bool isProgram(const std::string &Path) {
  file_magic Kind;
  return !Path.empty() && !identify_magic(Path, Kind) &&
         (Kind == file_magic::elf_executable ||
          Kind == file_magic::elf_shared_object);
}

class CommandBuilder : public ProjectBuilder {
public:
  CommandBuilder(BuildContext With, Affected Parts, std::string Command,
                 std::string Folder)
      : With(std::move(With)), Parts(std::move(Parts)),
        Command{{"/bin/sh", "-c", std::move(Command)}, std::move(Folder)} {}

  Expected<std::shared_ptr<const Artifacts>>
  build(const Program &Files, BuildKind Kind, unsigned SiteCount,
        const Deadline &Limit) override;

private:
  using Texts = std::map<std::string, std::string>;

  Expected<Texts> textsFor(const Program &Files, BuildKind Kind,
                           unsigned SiteCount);
  Error runCommand(const Texts &Written, Artifacts &Made,
                   const Deadline &Limit);

  BuildContext With;
  Affected Parts;
  Launch Command;
  /// The original's own build, from which all others go on.
  std::shared_ptr<const Artifacts> First;
};

/// Every unit is written, as many Makefiles do not know their headers.
Expected<CommandBuilder::Texts> CommandBuilder::textsFor(const Program &Files,
                                                         BuildKind Kind,
                                                         unsigned SiteCount) {
  Texts Written;
  for (const SourceFile &File : Files)
    Written[File.Path] = File.Text;
  if (Kind == BuildKind::Native) {
    for (const CompileCommand &Unit : Parts.Units)
      if (Unit.File == CompileCommand::NoFile)
        if (Error Problem =
                readWholeFile(Unit.Path).moveInto(Written[Unit.Path]))
          return Problem;
    return Written;
  }
  auto Compiled = With.Tools.compile(Files, Kind, SiteCount);
  if (!Compiled)
    return Compiled.takeError();
  std::map<std::string,
           std::vector<std::pair<const CompileCommand *, std::string>>>
      BySource;
  for (auto [Unit, Assembly] : zip(Parts.Units, *Compiled))
    BySource[Unit.Path].emplace_back(&Unit, Assembly);
  for (const auto &[Path, Ways] : BySource)
    Written[Path] = stubFor(Ways);
  return Written;
}

Error CommandBuilder::runCommand(const Texts &Written, Artifacts &Made,
                                 const Deadline &Limit) {
  // The texts go in as a build's files, so the mirror follows no link for them.
  Expected<std::string> Folder = With.Temporary.newFolder("texts");
  if (!Folder)
    return Folder.takeError();
  auto Start = std::make_shared<Artifacts>(*Folder);
  Start->Earlier = First;
  if (First)
    Start->Files = First->Files;
  // They must look newer than what the first build has just made.
  std::this_thread::sleep_for(std::chrono::milliseconds(15));
  unsigned Count = 0;
  for (const auto &[Path, Text] : Written) {
    Start->Files[Path] = *Folder + "/" + std::to_string(++Count);
    if (Error Problem = writeWholeFile(Start->Files[Path], Text))
      return Problem;
  }

  WorkerPool::Setup How{1, false, false, With.Allowed,
                        ProjectCopies::BuildSlot};
  How.Allowed.MemoryBytes = How.Allowed.FileBytes = uint64_t{1} << 40;
  How.Allowed.Processes = 8192;
  Run Build{.Start = Entry::Command,
            .Budget = UINT64_MAX,
            .OutputLimit = MaxOutputBytes,
            .Options = Survey,
            .Command = &Command,
            .Milliseconds = INT32_MAX};
  auto Failure = std::make_unique<CompileError>();
  Failure->Messages = "error: the time limit passed during --build-command";
  if (Error Problem =
          WorkerPool(With.Project, Start, How, With.Temporary)
              .run(Build, Limit, [&](size_t, const RunResult &Result) {
                Failure->Messages = ("error: --build-command fails in a copy "
                                     "of the project:\n" +
                                     Result.Output.take_back(ShownBytes))
                                        .str();
                if (Result.Answer.End == Status::Finished &&
                    Result.Answer.Detail == 0)
                  Failure.reset();
              }))
    return Problem;
  if (Failure)
    return Error(std::move(Failure));
  return With.Project.buildCopy()->harvest(Made);
}

Expected<std::shared_ptr<const Artifacts>>
CommandBuilder::build(const Program &Files, BuildKind Kind, unsigned SiteCount,
                      const Deadline &Limit) {
  bool IsFirst = Kind == BuildKind::Native && Files == With.Original;
  if (!First && !IsFirst)
    if (Error Problem =
            build(With.Original, BuildKind::Native, 0, Limit).takeError())
      return Problem;
  if (First && IsFirst)
    return First;
  Expected<Texts> Written = textsFor(Files, Kind, SiteCount);
  if (!Written)
    return Written.takeError();
  Expected<std::string> Folder = With.Temporary.newFolder("build");
  if (!Folder)
    return Folder.takeError();
  auto Made = std::make_shared<Artifacts>(*Folder);
  if (Error Problem = runCommand(*Written, *Made, Limit))
    return Problem;
  Made->SiteCount = SiteCount;
  if (Kind == BuildKind::Sanitized)
    Made->Preload = sanitizerLibrary();
  for (const auto &[Path, Source] : Made->Files)
    if (isProgram(Source))
      Made->Programs.push_back(Path);
  if (IsFirst)
    First = Made;
  return Made;
}

} // namespace

std::unique_ptr<ProjectBuilder> makeCommandBuilder(BuildContext With,
                                                   Affected Parts,
                                                   std::string Command,
                                                   std::string Folder) {
  return std::make_unique<CommandBuilder>(
      std::move(With), std::move(Parts), std::move(Command), std::move(Folder));
}

} // namespace relrepair
