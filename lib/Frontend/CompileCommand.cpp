#include "relrepair/Frontend/CompileCommand.h"
#include "clang/Driver/Options.h"
#include "clang/Driver/Types.h"
#include "clang/Tooling/JSONCompilationDatabase.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/VirtualFileSystem.h"

using namespace llvm;
namespace options = clang::driver::options;
namespace types = clang::driver::types;
using clang::tooling::CompilationDatabase;

namespace relrepair {
namespace {

std::string databaseIn(StringRef Folder) {
  SmallString<256> Path(Folder);
  sys::path::append(Path, "compile_commands.json");
  return sys::fs::exists(Path) ? Path.str().str() : "";
}

/// Null if there is none. Commands are never guessed from other files'.
Expected<std::unique_ptr<CompilationDatabase>>
loadDatabase(StringRef File, StringRef BuildFolder) {
  std::string Path;
  if (!BuildFolder.empty()) {
    Path = sys::fs::is_regular_file(BuildFolder) ? BuildFolder.str()
                                                 : databaseIn(BuildFolder);
    if (Path.empty())
      return createStringError("there is no compile_commands.json in '" +
                               BuildFolder + "'");
  }
  for (StringRef Folder = sys::path::parent_path(File);
       Path.empty() && !Folder.empty(); Folder = sys::path::parent_path(Folder))
    Path = databaseIn(Folder);
  if (Path.empty())
    return nullptr;
  std::string Problem;
  auto Database = clang::tooling::JSONCompilationDatabase::loadFromFile(
      Path, Problem, clang::tooling::JSONCommandLineSyntax::Gnu);
  if (!Database)
    return createStringError("cannot read '" + Path + "': " + Problem);
  return clang::tooling::expandResponseFiles(std::move(Database),
                                             vfs::getRealFileSystem());
}

bool isLinkFlag(const opt::Option &Flag) {
  return Flag.matches(options::OPT_l) || Flag.matches(options::OPT_L) ||
         Flag.matches(options::OPT_Wl_COMMA) ||
         Flag.matches(options::OPT_Xlinker);
}

/// Outputs, warnings, optimisation and instrumentation are the tool's to set.
bool bearsOnMeaning(const opt::Arg &Argument) {
  const opt::Option &Flag = Argument.getOption();
  for (options::ID Dropped :
       {options::OPT_INPUT, options::OPT_UNKNOWN, options::OPT_o,
        options::OPT_Action_Group, options::OPT_W_Group, options::OPT_O_Group,
        options::OPT_g_Group, options::OPT_M_Group, options::OPT_pedantic_Group,
        options::OPT_Link_Group, options::OPT_Xclang, options::OPT_include_pch,
        options::OPT_clang_ignored_gcc_optimization_f_Group, options::OPT_x,
        options::OPT__DASH_DASH})
    if (Flag.matches(Dropped))
      return false;
  StringRef Name = Argument.getSpelling();
  for (StringRef Prefix : {"-fsanitize",
                           "-fno-sanitize",
                           "--coverage",
                           "-coverage",
                           "-fprofile",
                           "-ftest-coverage",
                           "-fcoverage",
                           "-flto",
                           "-pg",
                           "-save-temps",
                           "-fplugin",
                           "-fmodule",
                           "-fstack-protector",
                           "-ftrivial-auto-var-init",
                           "-fvisibility",
                           "-fdiagnostics",
                           "-fcolor",
                           "-ffile-prefix-map",
                           "-fdebug-prefix-map",
                           "-ftime-trace",
                           "-static",
                           "-fuse-ld",
                           "-v"})
    if (Name.starts_with(Prefix))
      return false;
  return !Flag.hasFlag(options::Unsupported);
}

void sortFlags(ArrayRef<std::string> Words, CompileCommand &Unit,
               std::vector<std::string> *LinkFlags) {
  SmallVector<const char *> Pointers;
  for (const std::string &Word : Words)
    Pointers.push_back(Word.c_str());
  unsigned MissingIndex = 0;
  unsigned MissingCount = 0;
  opt::InputArgList Parsed = clang::driver::getDriverOptTable().ParseArgs(
      Pointers, MissingIndex, MissingCount,
      opt::Visibility(options::ClangOption));
  for (const opt::Arg *Argument : Parsed) {
    const opt::Option &Flag = Argument->getOption();
    if (Flag.matches(options::OPT_x))
      Unit.IsCxx = StringRef(Argument->getValue()).starts_with("c++");
    opt::ArgStringList Rendered;
    Argument->render(Parsed, Rendered);
    if (isLinkFlag(Flag) || Flag.matches(options::OPT_INPUT)) {
      if (LinkFlags)
        append_range(*LinkFlags, Rendered);
    } else if (bearsOnMeaning(*Argument)) {
      append_range(Unit.Flags, Rendered);
    }
  }
}

void takeEntry(const clang::tooling::CompileCommand &Entry,
               CompileCommand &Unit) {
  Unit.Directory = Entry.Directory;
  // Launchers such as ccache, and the compiler itself, parse as inputs.
  for (StringRef Word : Entry.CommandLine) {
    if (Word.starts_with("-"))
      break;
    Unit.IsCxx |= sys::path::filename(Word).contains("++");
  }
  sortFlags(Entry.CommandLine, Unit, nullptr);
}

} // namespace

Expected<BuildRecipe> findRecipe(ArrayRef<std::string> Paths,
                                 StringRef BuildFolder,
                                 ArrayRef<std::string> ExtraFlags) {
  auto Database = loadDatabase(Paths.front(), BuildFolder);
  if (!Database)
    return Database.takeError();
  SmallVector<types::ID> Types;
  for (StringRef Path : Paths) {
    Types.push_back(
        types::lookupTypeForExtension(sys::path::extension(Path).substr(1)));
    if (!is_contained({types::TY_C, types::TY_CXX, types::TY_CHeader,
                       types::TY_CXXHeader},
                      Types.back()))
      return createStringError("'" + Path +
                               "' is not named like a C or C++ file");
  }
  bool OnlyHeaders = all_of(Types, types::onlyPrecompileType);
  SmallString<256> Here;
  if (std::error_code Problem = sys::fs::current_path(Here))
    return errorCodeToError(Problem);

  BuildRecipe Recipe;
  for (unsigned File = 0; File < Paths.size(); ++File) {
    if (types::onlyPrecompileType(Types[File]) && !(OnlyHeaders && File == 0))
      continue;
    CompileCommand Unit{File, types::isCXX(Types[File]), Here.str().str(), {}};
    if (*Database)
      if (auto Entries = (*Database)->getCompileCommands(Paths[File]);
          !Entries.empty())
        takeEntry(Entries.front(), Unit);
    Recipe.LinkFlags.clear();
    sortFlags(ExtraFlags, Unit, &Recipe.LinkFlags);
    Recipe.Units.push_back(std::move(Unit));
  }
  return Recipe;
}

} // namespace relrepair
