#include "Relocate.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/Path.h"
#include <cstring>
#include <fstream>
#include <unistd.h>

using namespace llvm;

namespace relrepair {
namespace {

using Rewriter = function_ref<std::string(StringRef)>;

constexpr StringLiteral NinjaDepsName = ".ninja_deps";

/// Ninja's log of headers has a signature, a version and then records. Each
/// record starts with its size. One whose size has the top bit set lists the
/// numbers of paths; any other holds a padded path and a checksum of its
/// number.
std::string relocateNinjaDeps(StringRef Log, Rewriter Rewrite) {
  constexpr StringLiteral Signature = "# ninjadeps\n";
  constexpr size_t WordBytes = sizeof(uint32_t);
  constexpr uint32_t ListsNumbers = 1U << 31;
  if (!Log.starts_with(Signature))
    return Log.str();
  std::string Result = Log.take_front(Signature.size() + WordBytes).str();
  for (StringRef Rest = Log.substr(Result.size()); Rest.size() >= WordBytes;) {
    uint32_t Size = 0;
    memcpy(&Size, Rest.data(), WordBytes);
    std::string Record = Rest.substr(WordBytes, Size & ~ListsNumbers).str();
    // Ninja, too, discards a last record that was cut short.
    if (Record.size() != (Size & ~ListsNumbers) || Record.size() < WordBytes)
      break;
    Rest = Rest.substr(WordBytes + Record.size());
    if (!(Size & ListsNumbers)) {
      StringRef Old = Record;
      std::string Path = Rewrite(Old.drop_back(WordBytes).rtrim('\0'));
      Path.resize(alignTo(Path.size(), WordBytes));
      Record = Path + Old.take_back(WordBytes).str();
      Size = Record.size();
    }
    Result.append(reinterpret_cast<const char *>(&Size), WordBytes);
    Result += Record;
  }
  return Result;
}

} // namespace

bool isScript(StringRef Path, const std::string &File) {
  if (is_contained({".cmake", ".tcl", ".sh", ".py"},
                   sys::path::extension(Path)))
    return true;
  char Start[2] = {};
  return access(File.c_str(), X_OK) == 0 &&
         std::ifstream(File).read(Start, sizeof Start) &&
         StringRef(Start, sizeof Start) == "#!";
}

bool isBuildFile(StringRef Path) {
  StringRef Name = sys::path::filename(Path);
  StringRef Extension = sys::path::extension(Path);
  if (Path.contains("/CMakeFiles/"))
    return !is_contained({".o", ".a", ".gch", ".pch"}, Extension);
  return is_contained({".ninja", ".make", ".mk", ".d", ".rsp"}, Extension) ||
         is_contained({"Makefile", "makefile", "GNUmakefile", "CMakeCache.txt"},
                      Name) ||
         Name == NinjaDepsName;
}

std::string relocate(StringRef Path, StringRef Contents, bool ForBuild,
                     Rewriter Rewrite) {
  StringRef Name = sys::path::filename(Path);
  if (Name == NinjaDepsName)
    return relocateNinjaDeps(Contents, Rewrite);
  if (Contents.contains('\0'))
    return Contents.str();
  if (ForBuild || Name != "cmake_install.cmake")
    return Rewrite(Contents);
  // An install script checks for the run path with which a program was linked.
  std::string Result;
  while (!Contents.empty()) {
    StringRef Line = Contents.take_front(Contents.split('\n').first.size() + 1);
    Result +=
        Line.ltrim().starts_with("OLD_RPATH ") ? Line.str() : Rewrite(Line);
    Contents = Contents.drop_front(Line.size());
  }
  return Result;
}

} // namespace relrepair
