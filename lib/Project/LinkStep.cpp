#include "relrepair/Project/LinkStep.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Process.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/CommandLine.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;

namespace relrepair {
namespace {

using Words = SmallVector<const char *>;

bool isArchiver(StringRef Tool) {
  SmallVector<StringRef> Parts;
  sys::path::filename(Tool).split(Parts, '-');
  return is_contained(Parts, "ar");
}

bool isDriver(StringRef Tool) {
  StringRef Name = sys::path::filename(Tool);
  return Name != "ccache" && Name != "sccache" && Name != "icecc" &&
         Name != "distcc" &&
         (Name.contains("cc") || Name.contains("++") ||
          Name.contains("clang") || Name.contains("cxx"));
}

bool isLinkable(StringRef Name) {
  return !Name.starts_with("-") &&
         (Name.ends_with(".o") || Name.ends_with(".a") ||
          Name.ends_with(".so") || sys::path::filename(Name).contains(".so."));
}

/// With links followed, as libx.so leads to libx.so.1.2.
std::string realFile(StringRef Name, StringRef Directory) {
  std::string Path = resolvePath(Name, Directory);
  SmallString<256> Real;
  return sys::fs::is_symlink_file(Path) && !sys::fs::real_path(Path, Real)
             ? Real.str().str()
             : Path;
}

void findLibraries(LinkStep &Step) {
  for (LinkStep::Word &Library : Step.Words)
    for (const LinkStep::Word &Folder : Step.Words)
      for (StringRef Suffix : {".so", ".a"}) {
        StringRef Name = Library.Text;
        StringRef Path = Folder.Text;
        if (!Library.File.empty() || !Name.consume_front("-l") ||
            !Path.consume_front("-L"))
          continue;
        std::string File =
            realFile((Path + "/lib" + Name + Suffix).str(), Step.Directory);
        if (sys::fs::exists(File))
          Library.File = File;
      }
}

void addLinkerOption(LinkStep &Step, StringRef Option) {
  SmallVector<StringRef> Parts;
  Option.split(Parts, ',');
  for (size_t Index = 0; Index < Parts.size(); ++Index) {
    StringRef Name = Parts[Index].ltrim('-').split('=').first;
    bool Writes = Parts[Index].starts_with("-") &&
                  (Name == "Map" || Name == "dependency-file");
    if (Writes) {
      Index += Parts[Index].contains('=') ? 0 : 1;
      continue;
    }
    StringRef Previous =
        Step.Words.empty() ? "" : Step.Words.back().Text.c_str();
    bool IsName = Previous.ends_with("soname") || Previous == "-Wl,-h";
    Step.Words.push_back({("-Wl," + Parts[Index]).str(),
                          isLinkable(Parts[Index]) && !IsName
                              ? realFile(Parts[Index], Step.Directory)
                              : ""});
  }
}

std::optional<LinkStep> stepOf(ArrayRef<const char *> Command,
                               StringRef Directory) {
  Command = Command.drop_until(
      [](StringRef Word) { return isArchiver(Word) || isDriver(Word); });
  if (Command.size() < 3 || is_contained(Command, StringRef("-c")))
    return std::nullopt;
  LinkStep Step{LinkStep::Executable, Directory.str(), "", Command[0]};
  size_t Index = 1;
  if (isArchiver(Step.Tool)) {
    Step.Makes = LinkStep::Archive;
    Step.Output = resolvePath(Command[2], Directory);
    Index = 3;
  }
  for (; Index < Command.size(); ++Index) {
    StringRef Word = Command[Index];
    bool HasValue = Index + 1 < Command.size();
    if (Word == "-o" && HasValue)
      Step.Output = resolvePath(Command[++Index], Directory);
    else if (Word == "-Xlinker" && HasValue)
      addLinkerOption(Step, Command[++Index]);
    else if (Word.consume_front("-Wl,"))
      addLinkerOption(Step, Word);
    else if (!Word.starts_with("-save-temps"))
      Step.Words.push_back(
          {Word.str(), isLinkable(Word) ? realFile(Word, Directory) : ""});
    if (Word == "-shared")
      Step.Makes = LinkStep::Shared;
  }
  findLibraries(Step);
  auto IsFile = [](const LinkStep::Word &Next) { return !Next.File.empty(); };
  if (Step.Output.empty() || none_of(Step.Words, IsFile))
    return std::nullopt;
  return Step;
}

/// Archives too long for one command are made by several.
void add(std::vector<LinkStep> &Steps, LinkStep Step) {
  if (Step.Makes == LinkStep::Archive && !Steps.empty() &&
      Steps.back().Output == Step.Output)
    append_range(Steps.back().Words, Step.Words);
  else
    Steps.push_back(std::move(Step));
}

Expected<std::vector<LinkStep>> askNinja(const std::string &BuildFolder,
                                         const Deadline &Limit) {
  Expected<std::string> Text = outputOf(
      {{ninjaOf(BuildFolder), "-t", "compdb", "-x"}, BuildFolder}, Limit);
  if (!Text)
    return Text.takeError();
  Expected<json::Value> Edges =
      json::parse(json::isUTF8(*Text) ? *Text : json::fixUTF8(*Text));
  if (!Edges)
    return Edges.takeError();
  std::vector<LinkStep> Steps;
  if (const json::Array *All = Edges->getAsArray())
    for (const json::Value &Edge : *All)
      if (const json::Object *Fields = Edge.getAsObject())
        append_range(Steps,
                     parseLinkSteps(Fields->getString("command").value_or(""),
                                    BuildFolder));
  return Steps;
}

/// Empty if the file cannot be read.
std::string textOf(const Twine &Path) {
  return expectedToOptional(readWholeFile(Path)).value_or("");
}

} // namespace

std::vector<LinkStep> parseLinkSteps(StringRef Script, StringRef Directory) {
  BumpPtrAllocator Memory;
  StringSaver Saver(Memory);
  Words Tokens;
  cl::TokenizeGNUCommandLine(Script, Saver, Tokens, /*MarkEOLs=*/true);
  std::vector<LinkStep> Steps;
  std::string Here = Directory.str();
  for (ArrayRef<const char *> Rest = Tokens; !Rest.empty();) {
    Words Command(Rest.take_until([](const char *Word) {
      return !Word || StringRef(Word) == "&&" || StringRef(Word) == ";";
    }));
    Rest = Rest.drop_front(std::min(Command.size() + 1, Rest.size()));
    if (Command.size() == 2 && StringRef(Command[0]) == "cd") {
      Here = resolvePath(Command[1], Here);
      continue;
    }
    // Only a plain file is expanded: a device might never end.
    auto IsOdd = [&](StringRef Word) {
      return Word.consume_front("@") &&
             !sys::fs::is_regular_file(resolvePath(Word, Here));
    };
    if (any_of(Command, IsOdd) ||
        errorToBool(cl::ExpansionContext(Memory, cl::TokenizeGNUCommandLine)
                        .setCurrentDir(Here)
                        .expandResponseFiles(Command)))
      continue;
    if (std::optional<LinkStep> Step = stepOf(Command, Here))
      add(Steps, std::move(*Step));
  }
  return Steps;
}

std::string cacheValue(const std::string &BuildFolder, StringRef Name) {
  std::string Cache = textOf(BuildFolder + "/CMakeCache.txt");
  for (StringRef Line : split(Cache, '\n'))
    if (Line.consume_front(Name) && Line.starts_with(":"))
      return Line.split('=').second.rtrim('\r').str();
  return "";
}

std::string ninjaOf(const std::string &BuildFolder) {
  std::string Program = cacheValue(BuildFolder, "CMAKE_MAKE_PROGRAM");
  return Program.empty() ? "ninja" : Program;
}

Expected<std::vector<LinkStep>> readLinkSteps(const std::string &BuildFolder,
                                              const Deadline &Limit) {
  if (sys::fs::exists(BuildFolder + "/build.ninja"))
    return askNinja(BuildFolder, Limit);
  std::vector<LinkStep> Steps;
  std::string Targets =
      textOf(BuildFolder + "/CMakeFiles/TargetDirectories.txt");
  for (StringRef Target : split(Targets, '\n'))
    append_range(Steps, parseLinkSteps(textOf(Target + "/link.txt"),
                                       resolvePath(sys::path::parent_path(
                                           sys::path::parent_path(Target)))));
  return Steps;
}

} // namespace relrepair
