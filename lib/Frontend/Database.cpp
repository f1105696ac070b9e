#include "relrepair/Frontend/Database.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Versions/LLVM.h"
#include "clang/Driver/Types.h"
#include "clang/Tooling/JSONCompilationDatabase.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/VirtualFileSystem.h"

using namespace llvm;
namespace types = clang::driver::types;

namespace relrepair {
namespace {

std::string databaseIn(const Twine &Folder) {
  std::string Path = (Folder + "/compile_commands.json").str();
  return sys::fs::exists(Path) ? Path : "";
}

/// Resolves paths, with a cache of their folders, as a large database names the
/// same few folders many times.
class PathResolver {
public:
  std::string operator()(StringRef Path, StringRef Base) {
    SmallString<256> Absolute(Path);
    make_absolute(Base, Absolute);
    std::string &Folder = Folders[sys::path::parent_path(Absolute)];
    if (Folder.empty())
      Folder = resolvePath(sys::path::parent_path(Absolute));
    return (StringRef(Folder).rtrim('/') + "/" + sys::path::filename(Absolute))
        .str();
  }

private:
  StringMap<std::string> Folders;
};

bool isLauncher(StringRef Word) {
  return is_contained({"ccache", "sccache", "icecc", "distcc", "buildcache"},
                      sys::path::filename(Word));
}

std::string objectOf(const clang::tooling::CompileCommand &Command) {
  std::string Object = (sys::path::stem(Command.Filename) + ".o").str();
  StringRef Previous;
  for (StringRef Word : Command.CommandLine) {
    if (Previous == "-o")
      Object = Word;
    else if (Word.starts_with("-o") && Word.ends_with(".o"))
      Object = Word.substr(2);
    Previous = Word;
  }
  return Object;
}

bool compilesSource(const clang::tooling::CompileCommand &Command) {
  types::ID Type = types::lookupTypeForExtension(
      sys::path::extension(Command.Filename).substr(1));
  return types::isAcceptedByClang(Type) && Type != types::TY_Asm &&
         none_of(Command.CommandLine, [](StringRef Word) {
           return Word.ends_with("c++-header") || Word.ends_with("c-header");
         });
}

void addEntry(Database &Into, clang::tooling::CompileCommand Command,
              PathResolver &Resolve) {
  if (Command.CommandLine.empty() || !compilesSource(Command))
    return;
  std::string Folder = Resolve(Command.Directory + "/x", Into.Folder);
  Folder = sys::path::parent_path(Folder).str();
  DatabaseEntry Entry{Resolve(Command.Filename, Folder),
                      Resolve(objectOf(Command), Folder), Folder,
                      std::move(Command.CommandLine)};
  while (Entry.Words.size() > 1 && isLauncher(Entry.Words[0]) &&
         !StringRef(Entry.Words[1]).starts_with("-"))
    Entry.Words.erase(Entry.Words.begin());
  Into.Entries.push_back(std::move(Entry));
}

/// Meson includes a precompiled header by a name that only finds GCC's own
/// file. This adds the folder of its source.
void findPrecompiledHeaders(Database &Loaded) {
  StringMap<std::string> Sources;
  for (const DatabaseEntry &Entry : Loaded.Entries)
    if (StringRef Header = Entry.Object;
        Header.consume_back(".gch") || Header.consume_back(".pch"))
      Sources[Header] = Entry.Path;
  for (DatabaseEntry &Entry : Loaded.Entries)
    if (const auto Option = find(Entry.Words, "-include");
        Entry.Words.end() - Option > 1)
      if (const auto Source = Sources.find(
              (sys::path::parent_path(Entry.Object) + "/" + Option[1]).str());
          Source != Sources.end())
        Entry.Words.push_back(
            ("-iquote" + sys::path::parent_path(Source->second)).str());
}

} // namespace

void addCommand(Database &Into, StringRef Directory, StringRef Source,
                std::vector<std::string> Words) {
  PathResolver Resolve;
  addEntry(Into, {Directory, Source, std::move(Words), ""}, Resolve);
}

bool DatabaseEntry::compiles(StringRef File) const {
  return Path == File ||
         (sys::path::filename(Path) == sys::path::filename(File) &&
          sys::fs::equivalent(Path, File));
}

Expected<Database> loadDatabase(StringRef File, StringRef BuildFolder,
                                bool LookInBuild) {
  std::string Path;
  if (!BuildFolder.empty()) {
    Path = sys::fs::is_regular_file(BuildFolder) ? BuildFolder.str()
                                                 : databaseIn(BuildFolder);
    if (Path.empty())
      return createStringError(
          "there is no compile_commands.json in '" + BuildFolder +
          "'; configure with -DCMAKE_EXPORT_COMPILE_COMMANDS=ON, or build "
          "with 'bear -- make'");
  }
  for (StringRef Folder = sys::path::parent_path(File);
       Path.empty() && !Folder.empty();
       Folder = sys::path::parent_path(Folder)) {
    Path = databaseIn(Folder);
    if (Path.empty() && LookInBuild)
      Path = databaseIn(Folder + "/build");
  }
  if (Path.empty())
    return Database();

  std::string Problem;
  auto Commands = clang::tooling::JSONCompilationDatabase::loadFromFile(
      Path, Problem, clang::tooling::JSONCommandLineSyntax::Gnu);
  if (!Commands)
    return createStringError("cannot read '" + Path + "': " + Problem);
  // Editors are often given a link to the build folder's database.
  SmallString<256> Real(Path);
  (void)sys::fs::real_path(Path, Real);
  Database Loaded{resolvePath(sys::path::parent_path(Real))};
  PathResolver Resolve;
  for (clang::tooling::CompileCommand &Command :
       clang::tooling::expandResponseFiles(std::move(Commands),
                                           vfs::getRealFileSystem())
           ->getAllCompileCommands()) {
    addEntry(Loaded, std::move(Command), Resolve);
  }
  findPrecompiledHeaders(Loaded);
  return Loaded;
}

} // namespace relrepair
