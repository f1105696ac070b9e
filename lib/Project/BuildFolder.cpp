#include "relrepair/Project/BuildFolder.h"
#include "ShellScript.h"
#include "relrepair/Project/LinkStep.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/JSON.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Presets put build folders this deep, as in out/build/debug.
constexpr unsigned MaxBuildDepth = 3;
/// A folder with more entries, such as /tmp, is not searched.
constexpr size_t MaxSearchedEntries = 500;

void addBuildFolders(const std::string &Folder, unsigned Depth,
                     std::vector<std::string> &Found) {
  if (!sourceFolderOf(Folder).empty()) {
    Found.push_back(Folder);
    if (sourceFolderOf(Folder) != Folder)
      return;
  }
  const std::vector<std::string> Names =
      Depth > 0 ? namesIn(Folder) : std::vector<std::string>();
  if (Names.size() > MaxSearchedEntries)
    return;
  for (const std::string &Name : Names)
    if (const std::string Child = resolvePath(Name + "/.", Folder);
        Name != ".git" && sys::fs::is_directory(Child))
      addBuildFolders(Child, Depth - 1, Found);
}

auto meritOf(const std::string &Build) {
  sys::TimePoint<> Built;
  for (const std::string &Name : namesIn(Build))
    if (sys::fs::file_status Status;
        !sys::fs::status(resolvePath(Name, Build), Status))
      Built = std::max(Built, Status.getLastModificationTime());
  return std::pair(usesMeson(Build) ||
                       sys::fs::exists(Build + "/CTestTestfile.cmake"),
                   Built);
}

void addCompiles(Database &Into, StringRef Script, StringRef Directory) {
  for (ShellCommand &Command : splitScript(Script, Directory)) {
    ArrayRef<std::string> Words =
        ArrayRef(Command.Words).drop_until(isCompilerDriver);
    if (const std::string *Option = find(Words, "-c"); Words.end() - Option > 1)
      addCommand(Into, Command.Directory, Option[1], Words);
  }
}

/// The recipes in the build.make of \p Target, with the values of its
/// flags.make.
std::string recipesOf(const std::string &Target) {
  const std::string Rules = textOrEmpty(Target + "/build.make");
  std::string Script;
  for (StringRef Line : split(Rules, '\n'))
    if (Line.starts_with("\t") && Line.contains(" -c ") &&
        !Line.contains("cmake_echo_color"))
      Script += Line.str() + "\n";
  const std::string Flags = textOrEmpty(Target + "/flags.make");
  for (StringRef Line : split(Flags, '\n'))
    if (auto [Name, Value] = Line.split(" =");
        !Line.starts_with("#") && Name != Line)
      Script = replaceAll(Script, ("$(" + Name + ")").str(),
                          replaceAll(Value, "\\#", "#"));
  return replaceAll(Script, "$$", "$");
}

} // namespace

bool usesMeson(const std::string &BuildFolder) {
  return sys::fs::exists(BuildFolder + "/meson-info/meson-info.json");
}

std::string sourceFolderOf(const std::string &BuildFolder) {
  std::string Sources = cacheValue(BuildFolder, "CMAKE_HOME_DIRECTORY");
  if (std::optional<json::Value> Info =
          usesMeson(BuildFolder)
              ? expectedToOptional(json::parse(
                    textOrEmpty(BuildFolder + "/meson-info/meson-info.json")))
              : std::nullopt;
      Info && Info->getAsObject())
    if (const json::Object *Folders =
            Info->getAsObject()->getObject("directories"))
      Sources = Folders->getString("source").value_or("");
  return Sources.empty() ? "" : resolvePath(Sources + "/.");
}

std::string findBuildFolder(const std::string &Start) {
  for (StringRef Folder = Start; Folder.size() > 1;
       Folder = sys::path::parent_path(Folder)) {
    const bool IsProject = sys::fs::exists(Folder + "/CMakeLists.txt") ||
                           sys::fs::exists(Folder + "/meson.build");
    std::vector<std::string> Found;
    addBuildFolders(Folder.str(), IsProject ? MaxBuildDepth : 0, Found);
    if (Found.empty() && IsProject)
      addBuildFolders(sys::path::parent_path(Folder).str(), 1, Found);
    erase_if(Found, [&](const std::string &Build) {
      return !isWithin(Start, Build) && !isWithin(Start, sourceFolderOf(Build));
    });
    if (!Found.empty())
      return std::ranges::max(Found, {}, meritOf);
  }
  return "";
}

Expected<Database> databaseOf(const std::string &BuildFolder,
                              const Deadline &Limit) {
  Database Derived{resolvePath(BuildFolder + "/.")};
  if (sys::fs::exists(BuildFolder + "/compile_commands.json") ||
      sourceFolderOf(BuildFolder).empty())
    return loadDatabase("", BuildFolder);
  if (usesNinja(Derived.Folder)) {
    Expected<std::vector<NinjaEdge>> Edges =
        ninjaEdgesIn(Derived.Folder, Limit);
    if (!Edges)
      return Edges.takeError();
    for (const NinjaEdge &Edge : *Edges)
      addCompiles(Derived, Edge.Script, Derived.Folder);
    return Derived;
  }
  const std::string Targets =
      textOrEmpty(BuildFolder + "/CMakeFiles/TargetDirectories.txt");
  for (StringRef Target : split(Targets, '\n')) {
    const std::string Script = recipesOf(Target.str());
    for (StringRef Recipe : split(Script, '\n'))
      addCompiles(Derived, Recipe, Derived.Folder);
  }
  return Derived;
}

} // namespace relrepair
