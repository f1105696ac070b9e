#include "NameClashes.h"
#include "Embedded.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/ObjCopy/ConfigManager.h"
#include "llvm/ObjCopy/ObjCopy.h"
#include "llvm/Object/Archive.h"
#include "llvm/Object/ObjectFile.h"
#include "llvm/Support/Allocator.h"
#include "llvm/Support/StringSaver.h"

using namespace llvm;
using namespace llvm::object;

namespace relrepair {
namespace {

/// The global symbols that \p Code defines, or else those that it imports.
void addSymbols(const ObjectFile &Code, bool Defined, StringSet<> &Names) {
  for (const SymbolRef &Symbol : Code.symbols()) {
    uint32_t Flags = expectedToOptional(Symbol.getFlags()).value_or(0);
    std::optional<StringRef> Name = expectedToOptional(Symbol.getName());
    if (Name && (Flags & SymbolRef::SF_Global) &&
        Defined == !(Flags & SymbolRef::SF_Undefined))
      Names.insert(*Name);
  }
}

StringSet<> importsOfRuntime() {
  StringSet<> Names;
  std::unique_ptr<Archive> Runtime =
      cantFail(Archive::create({embedded::runtimeArchive(), "runtime"}));
  Error Problem = Error::success();
  for (const Archive::Child &Member : Runtime->children(Problem))
    addSymbols(cast<ObjectFile>(*cantFail(Member.getAsBinary())), false, Names);
  cantFail(std::move(Problem));
  return Names;
}

/// These names are meant to be shared: a program's own allocator replaces the
/// C library's for every caller.
bool isShared(StringRef Name) {
  return Name.starts_with("_") ||
         is_contained({"main", "malloc", "calloc", "realloc", "free"}, Name);
}

} // namespace

Error renameClashingSymbols(ArrayRef<std::string> Paths) {
  std::vector<OwningBinary<ObjectFile>> Objects;
  StringSet<> Defined;
  for (const std::string &Path : Paths) {
    if (Error Problem =
            ObjectFile::createObjectFile(Path).moveInto(Objects.emplace_back()))
      return createFileError(Path, std::move(Problem));
    addSymbols(*Objects.back().getBinary(), true, Defined);
  }
  BumpPtrAllocator Memory;
  StringSaver NewNames(Memory);
  objcopy::ConfigManager Config;
  const StringSet<> Imports = importsOfRuntime();
  for (StringRef Name : Imports.keys())
    if (Defined.contains(Name) && !isShared(Name))
      Config.Common.SymbolsToRename[Name] = NewNames.save(Name + ".program");
  if (Config.Common.SymbolsToRename.empty())
    return Error::success();
  for (auto [Path, Object] : zip(Paths, Objects)) {
    std::string Renamed;
    raw_string_ostream Stream(Renamed);
    if (Error Problem = objcopy::executeObjcopyOnBinary(
            Config, *Object.getBinary(), Stream))
      return Problem;
    if (Error Problem = replaceFile(Path, Renamed))
      return Problem;
  }
  return Error::success();
}

} // namespace relrepair
