#include "UserCompiler.h"
#include "Linker.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Program.h"
#include "llvm/TargetParser/Host.h"
#include "llvm/TargetParser/Triple.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The absolute path of the program \p Name, or empty if there is none. A
/// relative path starts in \p Folder.
std::string locate(StringRef Name, StringRef Folder = ".") {
  std::string Path = Name.str();
  if (!Name.empty() && !Name.contains('/')) {
    ErrorOr<std::string> Found = sys::findProgramByName(Name);
    if (!Found)
      return "";
    Path = *Found;
  }
  Path = resolvePath(Path, Folder);
  return sys::fs::can_execute(Path) ? Path : "";
}

Expected<UserCompiler> findRequested(StringRef Command) {
  // A path with spaces in it needs no quotes.
  if (std::string Path = locate(Command); !Path.empty())
    return UserCompiler{Command.str(), {Path}};
  std::vector<std::string> Words = splitWords(Command);
  const std::string Name = Words.empty() ? "" : Words[0];
  if (!Name.empty())
    Words[0] = locate(Name);
  if (Name.empty() || Words[0].empty())
    return createStringError("--compiler: there is no program '" + Name +
                             "'; name an installed compiler, or 'none'");
  return UserCompiler{Command.str(), std::move(Words)};
}

/// Whether \p Path is named like `arm-none-eabi-gcc` on another processor.
bool isCrossCompiler(StringRef Path) {
  Triple::ArchType Target = Triple(sys::path::filename(Path)).getArch();
  return Target != Triple::UnknownArch &&
         Target != Triple(sys::getProcessTriple()).getArch();
}

} // namespace

Expected<UserCompiler> findUserCompiler(StringRef Requested,
                                        const BuildRecipe &Recipe) {
  if (Requested == "none" || Recipe.Makes != Product::Worker)
    return UserCompiler();
  if (!Requested.empty() && !Recipe.UsesProjectObjects)
    return findRequested(Requested);
  const CompileCommand &Unit = linkingUnit(Recipe);
  if (!Unit.Words.empty()) {
    if (isCrossCompiler(Unit.Words[0]))
      return UserCompiler();
    if (std::string Path = locate(Unit.Words[0], Unit.Directory); !Path.empty())
      return UserCompiler{sys::path::filename(Path).str(), {Path}};
  }
  const std::string Name = Unit.IsCxx ? "c++" : "cc";
  const std::string Path = locate(Name);
  return Path.empty() ? UserCompiler() : UserCompiler{Name, {Path}};
}

} // namespace relrepair
