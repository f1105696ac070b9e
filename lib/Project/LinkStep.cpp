#include "relrepair/Project/LinkStep.h"
#include "ShellScript.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr StringLiteral ToLinker = "-Wl,";
/// As -Wl, but the argument may hold commas.
constexpr StringLiteral ToLinkerVerbatim = "--for-linker=";

bool isLinkable(StringRef Name) {
  return !Name.starts_with("-") &&
         (Name.ends_with(".o") || Name.ends_with(".a") ||
          Name.ends_with(".so") || sys::path::filename(Name).contains(".so."));
}

/// Resolves \p Name and follows its links, as libx.so leads to libx.so.1.2.
std::string realFile(const Twine &Name, StringRef Directory) {
  std::string Path = resolvePath(Name.str(), Directory);
  SmallString<256> Real;
  return sys::fs::is_symlink_file(Path) && !sys::fs::real_path(Path, Real)
             ? Real.str().str()
             : Path;
}

/// Finds the file for -l\p Name in \p Folders as the linker does, or "".
std::string findLibrary(StringRef Name, ArrayRef<StringRef> Folders,
                        bool OnlyStatic, StringRef Directory) {
  std::vector<std::string> FileNames{("lib" + Name + ".a").str()};
  if (Name.consume_front(":"))
    FileNames = {Name.str()};
  else if (!OnlyStatic)
    FileNames.insert(FileNames.begin(), ("lib" + Name + ".so").str());
  for (StringRef Folder : Folders)
    for (const std::string &FileName : FileNames)
      if (std::string File = realFile(Folder + "/" + FileName, Directory);
          sys::fs::exists(File))
        return File;
  return "";
}

/// Sets the File of each -l option that is found in a -L folder.
void resolveLibraries(LinkStep &Step) {
  auto OptionOf = [](const LinkStep::Word &Word) {
    return Word.linkerArgument().value_or(Word.Text);
  };
  std::vector<StringRef> Folders;
  bool OnlyStatic = false;
  for (const LinkStep::Word &Word : Step.Words) {
    if (StringRef Folder = OptionOf(Word); Folder.consume_front("-L"))
      Folders.push_back(Folder);
    OnlyStatic |= isStaticLinkFlag(Word.Text);
  }
  for (LinkStep::Word &Word : Step.Words) {
    StringRef Option = OptionOf(Word);
    if (is_contained({"-Bstatic", "-static", "-dn"}, Option))
      OnlyStatic = true;
    else if (is_contained({"-Bdynamic", "-dy"}, Option))
      OnlyStatic = false;
    else if (Option.consume_front("-l"))
      Word.File = findLibrary(Option, Folders, OnlyStatic, Step.Directory);
  }
}

/// Gives each argument for the linker a word of its own, and spells every
/// library and library folder as -lNAME and -LFOLDER.
std::vector<LinkStep::Word> normalize(ArrayRef<std::string> Arguments) {
  std::vector<LinkStep::Word> Words;
  auto Add = [&](StringRef Prefix, StringRef Text) {
    StringRef Previous = Words.empty() ? StringRef() : Words.back().Text;
    if (Previous.consume_front(Prefix) &&
        (Previous == "-l" || Previous == "-L")) {
      Words.back().Text += Text;
      return;
    }
    auto [Name, Value] = Text.split('=');
    if (Name == "--library" || Name == "--library-path")
      Words.push_back(
          {(Prefix + (Name == "--library" ? "-l" : "-L") + Value).str()});
    else
      Words.push_back({(Prefix + Text).str()});
  };
  for (size_t Index = 0; Index < Arguments.size(); ++Index) {
    StringRef Argument = Arguments[Index];
    if (Argument == "-Xlinker" && Index + 1 < Arguments.size()) {
      Argument = Arguments[++Index];
      Add(Argument.contains(',') ? ToLinkerVerbatim : ToLinker, Argument);
    } else if (Argument.consume_front(ToLinker)) {
      for (StringRef Part : split(Argument, ','))
        Add(ToLinker, Part);
    } else {
      Add("", Argument);
    }
  }
  return Words;
}

/// Adds the \p Arguments of a link or archive command to \p Step.
void addArguments(LinkStep &Step, ArrayRef<std::string> Arguments) {
  std::vector<LinkStep::Word> Words = normalize(Arguments);
  // The value of such an option looks like a library, but is only a name.
  bool IsName = false;
  for (size_t Index = 0; Index < Words.size(); ++Index) {
    LinkStep::Word &Word = Words[Index];
    StringRef Text = Word.linkerArgument().value_or(Word.Text);
    StringRef LinkerOption = Word.linkerArgument() && Text.starts_with("-")
                                 ? Text.ltrim('-').split('=').first
                                 : "";
    if (Word.Text == "-o" && Index + 1 < Words.size()) {
      Step.Output = resolvePath(Words[++Index].Text, Step.Directory);
    } else if (is_contained({"Map", "dependency-file", "out-implib"},
                            LinkerOption)) {
      Index += Text.contains('=') ? 0 : 1;
    } else if (!Text.starts_with("-save-temps")) {
      if (isLinkable(Text) && !IsName)
        Word.File = realFile(Text, Step.Directory);
      Step.Words.push_back(Word);
    }
    IsName = is_contained({"soname", "h", "exclude-libs"}, LinkerOption) &&
             !Text.contains('=');
    if (Word.Text == "-shared")
      Step.Makes = LinkStep::Shared;
  }
}

void addStepsOfTarget(std::vector<LinkStep> &Steps, StringRef Target,
                      StringRef Script, StringRef Directory) {
  for (LinkStep &Step : parseLinkSteps(Script, Directory))
    Steps.emplace_back(std::move(Step)).Target = Target;
}

} // namespace

std::optional<StringRef> LinkStep::Word::linkerArgument() const {
  StringRef Argument = Text;
  if (Argument.consume_front(ToLinker) ||
      Argument.consume_front(ToLinkerVerbatim))
    return Argument;
  return std::nullopt;
}

bool isStaticLinkFlag(StringRef Flag) {
  return is_contained({"-static", "--static", "-static-pie", "--static-pie"},
                      Flag);
}

std::optional<LinkStep> linkStepOf(const ShellCommand &Command) {
  ArrayRef<std::string> Words =
      ArrayRef(Command.Words).drop_until([](StringRef Word) {
        return isArchiver(Word) || isCompilerDriver(Word);
      });
  if (Words.size() < 3 || is_contained(Words, "-c"))
    return std::nullopt;
  LinkStep Step{LinkStep::Executable, Command.Directory, "", Words[0]};
  if (isArchiver(Step.Tool)) {
    Step.Makes = LinkStep::Archive;
    Step.Output = resolvePath(Words[2], Step.Directory);
  }
  addArguments(Step, Words.drop_front(isArchiver(Step.Tool) ? 3 : 1));
  resolveLibraries(Step);
  auto IsFile = [](const LinkStep::Word &Word) { return !Word.File.empty(); };
  if (Step.Output.empty() || none_of(Step.Words, IsFile))
    return std::nullopt;
  return Step;
}

Expected<std::vector<NinjaEdge>> ninjaEdgesIn(const std::string &BuildFolder,
                                              const Deadline &Limit) {
  Expected<std::string> Text = outputOf(
      {{buildToolOf(BuildFolder), "-t", "compdb", "-x"}, BuildFolder}, Limit);
  if (!Text)
    return Text.takeError();
  Expected<json::Value> Listed =
      json::parse(json::isUTF8(*Text) ? *Text : json::fixUTF8(*Text));
  if (!Listed)
    return Listed.takeError();
  std::vector<NinjaEdge> Edges;
  if (const json::Array *All = Listed->getAsArray())
    for (const json::Value &Edge : *All)
      if (const json::Object *Fields = Edge.getAsObject())
        Edges.push_back({Fields->getString("output").value_or("").str(),
                         Fields->getString("command").value_or("").str()});
  return Edges;
}

std::vector<LinkStep> parseLinkSteps(StringRef Script, StringRef Directory) {
  std::vector<LinkStep> Steps;
  for (const ShellCommand &Command : splitScript(Script, Directory)) {
    std::optional<LinkStep> Step = linkStepOf(Command);
    if (!Step)
      continue;
    // An archive that is too long for one command is made by several.
    if (Step->Makes == LinkStep::Archive && !Steps.empty() &&
        Steps.back().Output == Step->Output)
      append_range(Steps.back().Words, Step->Words);
    else
      Steps.push_back(std::move(*Step));
  }
  return Steps;
}

std::string cacheValue(const std::string &BuildFolder, StringRef Name) {
  std::string Cache = textOrEmpty(BuildFolder + "/CMakeCache.txt");
  for (StringRef Line : split(Cache, '\n'))
    if (Line.consume_front(Name) && Line.starts_with(":"))
      return Line.split('=').second.rtrim('\r').str();
  return "";
}

bool usesNinja(const std::string &BuildFolder) {
  return sys::fs::exists(BuildFolder + "/build.ninja");
}

std::string buildToolOf(const std::string &BuildFolder) {
  std::string Program = cacheValue(BuildFolder, "CMAKE_MAKE_PROGRAM");
  if (!Program.empty())
    return Program;
  return usesNinja(BuildFolder) ? "ninja" : "make";
}

Expected<std::vector<LinkStep>> readLinkSteps(const std::string &BuildFolder,
                                              const Deadline &Limit) {
  std::vector<LinkStep> Steps;
  if (usesNinja(BuildFolder)) {
    Expected<std::vector<NinjaEdge>> Edges = ninjaEdgesIn(BuildFolder, Limit);
    if (!Edges)
      return Edges.takeError();
    for (const NinjaEdge &Edge : *Edges)
      addStepsOfTarget(Steps, Edge.Output, Edge.Script, BuildFolder);
    return Steps;
  }
  // Each line is a folder SUBFOLDER/CMakeFiles/TARGET.dir, whose link.txt runs
  // in SUBFOLDER.
  std::string Folders =
      textOrEmpty(BuildFolder + "/CMakeFiles/TargetDirectories.txt");
  for (StringRef Line : split(Folders, '\n')) {
    std::string Folder = resolvePath(Line);
    if (!Line.empty())
      addStepsOfTarget(Steps,
                       StringRef(Folder).substr(BuildFolder.size() + 1).str() +
                           "/all",
                       textOrEmpty(Folder + "/link.txt"),
                       sys::path::parent_path(sys::path::parent_path(Folder)));
  }
  return Steps;
}

} // namespace relrepair
