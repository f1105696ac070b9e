#include "relrepair/Project/Recording.h"
#include "Builders.h"
#include "Native.h"
#include "ShellScript.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr StringLiteral SourceExtensions[] = {".c",   ".cc", ".cpp",
                                              ".cxx", ".C",  ".c++"};
constexpr size_t KeptOutputBytes = 2000;

bool isSourceFile(StringRef Word) {
  return !Word.starts_with("-") &&
         is_contained(SourceExtensions, sys::path::extension(Word));
}

/// The processes in a log; see protocol::CommandLogVariable.
std::vector<ShellCommand> commandsInLog(StringRef Log) {
  auto Take = [&] {
    const auto [Field, Rest] = Log.split('\0');
    Log = Rest;
    return Field.str();
  };
  std::vector<ShellCommand> Commands;
  for (size_t Count = 0; to_integer(Take(), Count, 10) && Count > 0;) {
    ShellCommand &Command = Commands.emplace_back(ShellCommand{Take()});
    while (Command.Words.size() < Count && !Log.empty())
      Command.Words.push_back(Take());
  }
  return Commands;
}

/// Turns the commands that ran in a copy into the project's compiles and links.
struct BuildReader {
  void add(ShellCommand Command);
  std::string inProject(StringRef Text) const {
    return replaceAll(Text, CopyFolder + "/", "/");
  }

  std::string CopyFolder;
  RecordedBuild &Into;
  /// The entries whose objects the compiler made only in passing, for a link.
  std::vector<DatabaseEntry> Passing;
};

void BuildReader::add(ShellCommand Command) {
  std::vector<std::string> &Words = Command.Words;
  if (Words.empty() || !isWithin(Command.Directory, CopyFolder) ||
      !(isCompilerDriver(Words[0]) || isArchiver(Words[0])) ||
      sys::path::filename(Words[0]).starts_with("cc1") ||
      any_of(Words, [](StringRef Word) {
        return is_contained({"-E", "-S", "-M", "-MM", "-cc1"}, Word);
      }))
    return;
  const bool Links = !is_contained(Words, "-c");
  if (Links && !isArchiver(Words[0]) &&
      none_of(Words, [](StringRef Word) { return Word.starts_with("-o"); }))
    Words.insert(Words.end(), {"-o", "a.out"});
  std::vector<std::string> Flags = nativeFlagsIn(ArrayRef(Words).drop_front());
  const auto Option = find(Words, "-o");
  const std::string Output = Words.end() - Option > 1 ? Option[1] : "";
  for (std::string &Word : drop_begin(Words)) {
    if (!isSourceFile(Word) ||
        !isWithin(resolvePath(Word, Command.Directory), CopyFolder))
      continue;
    const std::string Object =
        Links            ? Output + "-" + utostr(Passing.size()) + ".o"
        : Output.empty() ? (sys::path::stem(Word) + ".o").str()
                         : Output;
    std::vector<std::string> Compile{Words[0]};
    append_range(Compile, Flags);
    Compile.insert(Compile.end(), {"-c", Word, "-o", Object});
    for (std::string &Part : Compile)
      Part = inProject(Part);
    addCommand(Into.Compiled, inProject(Command.Directory), inProject(Word),
               Compile);
    if (Links) {
      Passing.push_back(Into.Compiled.Entries.back());
      Word = Object;
    }
  }
  // Libraries are looked for in the copy, where they have been built.
  std::optional<LinkStep> Step = linkStepOf(Command);
  if (!Step || !isWithin(Step->Output, CopyFolder) ||
      !sys::fs::exists(Step->Output))
    return;
  for (std::string *Path : {&Step->Directory, &Step->Output})
    *Path = inProject(*Path);
  for (LinkStep::Word &Word : Step->Words)
    Word = {inProject(Word.Text), inProject(Word.File)};
  auto Earlier = std::ranges::find(Into.Steps, Step->Output, &LinkStep::Output);
  if (Earlier == Into.Steps.end())
    Into.Steps.push_back(std::move(*Step));
  else if (Step->Makes == LinkStep::Archive)
    append_range(Earlier->Words, Step->Words);
  else
    *Earlier = std::move(*Step);
}

Launch recordingOf(ArrayRef<std::string> Commands, const std::string &Folder,
                   const std::string &Root, const std::string &Log) {
  Launch Touch{{"find", ".", "-type", "f", "("}, Root};
  for (StringRef Extension : SourceExtensions)
    Touch.Words.insert(Touch.Words.end(),
                       {"-name", ("*" + Extension).str(), "-o"});
  Touch.Words.insert(Touch.Words.end(),
                     {"-false", ")", "-exec", "touch", "{}", "+"});
  std::vector<Launch> All{std::move(Touch)};
  // Make must go on after a failed test, to build the other programs.
  for (const std::string &Command : Commands)
    All.push_back({{"/bin/sh", "-c", Command},
                   Folder,
                   {protocol::CommandLogVariable + ("=" + Log), "MAKEFLAGS=i",
                    "CCACHE_DISABLE=1"}});
  Launch Last = All.back();
  Last.Before.assign(All.begin(), All.end() - 1);
  return Last;
}

/// Nothing that a test has written is kept, as it might stand for its success.
void keepOutputs(const RecordedBuild &Recorded, Artifacts &Saved) {
  std::set<std::string> Outputs;
  for (const DatabaseEntry &Entry : Recorded.Compiled.Entries)
    Outputs.insert(Entry.Object);
  for (const LinkStep &Step : Recorded.Steps)
    Outputs.insert(Step.Output);
  std::erase_if(Saved.Files, [&](const auto &File) {
    const auto &[Path, Source] = File;
    return Source.empty() ||
           (!Outputs.contains(Path) &&
            (sys::fs::exists(Path) || !(sys::fs::is_directory(Source) ||
                                        sys::fs::is_symlink_file(Source) ||
                                        isSourceFile(Path) || isHeader(Path))));
  });
  for (const LinkStep &Step : Recorded.Steps)
    if (Step.Makes != LinkStep::Archive && Saved.Files.contains(Step.Output))
      Saved.Programs.push_back(Step.Output);
  copy_if(Outputs, std::back_inserter(Saved.Prebuilt),
          [&](const std::string &Path) { return Saved.Files.contains(Path); });
}

} // namespace

Expected<RecordedBuild> recordBuild(ArrayRef<std::string> Commands,
                                    const std::string &Folder,
                                    ProjectCopies &Project, Scratch &Temporary,
                                    const Limits &Allowed, unsigned Jobs,
                                    const Deadline &Limit) {
  const std::string &Root = Project.roots()[0];
  const std::string Log = Root + "/.relrepair-commands";
  const Stopwatch Began;
  Expected<CommandResult> Done =
      WorkerPool(Project, std::make_shared<Artifacts>(""),
                 setupForBuilds(Allowed), Temporary)
          .runAlone(recordingOf(Commands, Folder, Root, Log), INT32_MAX, Limit);
  if (!Done)
    return Done.takeError();
  RecordedBuild Recorded{
      .Compiled = {Root},
      .Seconds = Began.seconds(),
      .Printed = StringRef(Done->Output).take_back(KeptOutputBytes).str()};
  BuildReader Reader{Done->CopyFolder, Recorded};
  for (ShellCommand &Command :
       commandsInLog(textOrEmpty(Done->CopyFolder + Log)))
    Reader.add(std::move(Command));

  Expected<std::string> Kept = Temporary.newFolder("recorded");
  if (!Kept)
    return Kept.takeError();
  auto Outputs = std::make_shared<Artifacts>(*Kept);
  if (Error Problem = Project.buildCopy()->saveChanges(*Outputs))
    return Problem;
  keepOutputs(Recorded, *Outputs);
  for (auto [Index, Entry] : enumerate(Reader.Passing))
    Outputs->Files[Entry.Object] = *Kept + "/unit-" + utostr(Index) + ".o";
  if (Error Problem = compileInChildren(
          Reader.Passing.size(), Jobs, Limit, [&](size_t Index) {
            const DatabaseEntry &Entry = Reader.Passing[Index];
            return compileNatively(commandOf(Entry, {}),
                                   Outputs->Files[Entry.Object], {}, Limit);
          }))
    return Problem;
  Recorded.Outputs = std::move(Outputs);
  return Recorded;
}

} // namespace relrepair
