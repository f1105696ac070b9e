#include "NativeBuilder.h"
#include "Embedded.h"
#include "Linker.h"
#include "NameClashes.h"
#include "SpecText.h"
#include "relrepair/Build/Toolchain.h"
#include "relrepair/Runtime/Launcher.h"
#include "relrepair/Runtime/Protocol.h"
#include "relrepair/Support/Process.h"
#include "relrepair/Versions/LLVM.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

// The files in the support folder.
constexpr char PreloadFile[] = "librelrepairPreload.so";
constexpr char RuntimeFile[] = "runtime.a";
constexpr char NativeSupportFile[] = "native.a";
constexpr char SpecFile[] = "relrepair/user-spec.h";
constexpr char EmptyFile[] = "empty";
constexpr char GuardFile[] = "relrepair/guard.h";

/// Every unit includes this, and the preload library replaces it with an empty
/// file. A compiler that does not load the library would otherwise build the
/// text on disk, and nobody would notice.
constexpr char GuardText[] =
    "#error \"this compiler cannot be handed edited text, as it is linked "
    "statically or runs in another process; name another with --compiler\"\n";

bool isStandardFlag(StringRef Flag) {
  return Flag.starts_with("-std=") || Flag.starts_with("--std") ||
         Flag == "-ansi";
}

/// The compiler quotes source lines from the files on disk, which lack the
/// edits. So this keeps the messages and drops the quotations.
Error compileFailure(StringRef Messages) {
  auto Failure = std::make_unique<CompileError>();
  for (StringRef Line : split(Messages, '\n'))
    if (!Line.empty() && !Line.starts_with(" "))
      Failure->Messages += (Line + "\n").str();
  if (Failure->Messages.empty())
    Failure->Messages = "error: the compiler failed without a message\n";
  return Error(std::move(Failure));
}

} // namespace

Error NativeBuilder::writeSupportFiles() {
  if (!SupportFolder.empty())
    return Error::success();
  Expected<std::string> Folder = Temporary.newFolder("native");
  if (!Folder)
    return Folder.takeError();
  if (std::error_code Problem =
          sys::fs::create_directory(*Folder + "/relrepair"))
    return createFileError(*Folder, Problem);
  const std::string SpecText = hasSpec() ? textAsIncluded(Spec) : "";
  const std::pair<StringRef, StringRef> Contents[] = {
      {PreloadFile, embedded::preloadLibrary()},
      {RuntimeFile, hasSpec() ? embedded::runtimeArchive() : ""},
      {NativeSupportFile, embedded::nativeArchive()},
      {"relrepair/spec.h", embedded::specHeader()},
      {SpecFile, SpecText},
      {GuardFile, GuardText},
      {EmptyFile, ""}};
  for (auto [Name, Bytes] : Contents)
    if (Error Problem = writeWholeFile(*Folder + "/" + Name, Bytes))
      return Problem;
  SupportFolder = *Folder;
  return Error::success();
}

Expected<std::string> NativeBuilder::prepare() {
  if (Error Problem = writeSupportFiles())
    return Problem;
  std::string Path = Temporary.newPath("worker");
  if (hasSpec())
    return Path;
  // The owner of a worker removes only the launcher.
  erase_if(Launchers, [](const std::string &Launcher) {
    bool IsGone = !sys::fs::exists(Launcher);
    if (IsGone)
      removeTree(Launcher + protocol::LaunchedSuffix);
    return IsGone;
  });
  if (Error Problem = writeWholeFile(Path, embedded::launcher()))
    return Problem;
  if (std::error_code Problem =
          sys::fs::setPermissions(Path, sys::fs::owner_all))
    return createFileError(Path, Problem);
  Launchers.push_back(Path);
  return Path;
}

/// The compiler with the user's flags, for compiling \p Unit or for linking.
std::vector<std::string>
NativeBuilder::commandFor(const CompileCommand &Unit) const {
  std::vector<std::string> Flags = nativeFlagsIn(Unit.Words);
  append_range(Flags, nativeFlagsIn(ExtraFlags));
  // Toolchain::parseOriginal() may have settled on a standard.
  if (none_of(concat<const std::string>(Compiler.Words, Flags), isStandardFlag))
    copy_if(Unit.Flags, std::back_inserter(Flags), isStandardFlag);
  // The runtime has its own sanitizer hooks, and needs real object files.
  if (hasSpec())
    erase_if(Flags, [](StringRef Flag) {
      return Flag.starts_with("-fsanitize") || Flag.starts_with("-flto");
    });
  std::vector<std::string> Words = Compiler.Words;
  append_range(Words, Flags);
  // Compiling and linking in two steps leaves some flags unused in each.
  if (any_of(Words, [](StringRef Word) { return Word.starts_with("-Werror"); }))
    Words.emplace_back("-Wno-unused-command-line-argument");
  return Words;
}

Error NativeBuilder::compile(size_t UnitIndex, const Program &Files,
                             const std::string &Object,
                             const Deadline &Limit) const {
  const CompileCommand &Unit = Recipe.Units[UnitIndex];
  const bool HoldsSpec = UnitIndex == 0 && hasSpec();
  const std::string Guard = SupportFolder + "/" + GuardFile;
  const std::string Empty = SupportFolder + "/" + EmptyFile;
  std::string Substitutes = Guard + "\n" + Empty + "\n";
  for (auto [Index, File] : enumerate(Files)) {
    if (StringRef(File.Path).contains('\n'))
      return compileFailure("error: a file's path has a line break in it");
    // As a system header, the spec is exempt from the user's -Werror.
    std::string Text = File.Text;
    if (HoldsSpec && Index == Unit.File)
      Text += std::string("\n\n#include <") + SpecFile + ">\n";
    const std::string Copy = Object + ".text-" + utostr(Index);
    if (Error Problem = writeWholeFile(Copy, Text))
      return Problem;
    Substitutes += (File.Path + "\n").append(Copy) + "\n";
  }

  const std::string &Source =
      Unit.File == CompileCommand::NoFile ? Unit.Path : Files[Unit.File].Path;
  Invocation Call{commandFor(Unit), Unit.Directory};
  if (HoldsSpec)
    for (StringRef Path : {StringRef(Source), StringRef(Spec.Path)})
      Call.Words.push_back(("-iquote" + sys::path::parent_path(Path)).str());
  append_range(Call.Words,
               ArrayRef<std::string>{"-isystem", SupportFolder, "-include",
                                     Guard, "-x", Unit.IsCxx ? "c++" : "c",
                                     "-c", "-o", Object});
  // A header is included, as compiling it by itself draws warnings.
  if (isHeader(Source))
    append_range(Call.Words, ArrayRef<std::string>{"-include", Source, Empty});
  else
    Call.Words.push_back(Source);
  // The library goes by its name, as LD_PRELOAD cannot hold a path with spaces.
  std::string LibraryPath = SupportFolder;
  if (const char *Inherited = getenv("LD_LIBRARY_PATH");
      Inherited && *Inherited)
    LibraryPath += std::string(":") + Inherited;
  Call.Variables = {protocol::SubstitutesVariable + ("=" + Substitutes),
                    std::string("LD_PRELOAD=") + PreloadFile,
                    "LD_LIBRARY_PATH=" + LibraryPath, "CCACHE_DISABLE=1",
                    ("TMPDIR=" + sys::path::parent_path(Object)).str()};
  Expected<Completed> Done = runProcess(std::move(Call), Limit);
  if (!Done)
    return Done.takeError();
  return Done->Succeeded ? Error::success() : compileFailure(Done->Errors);
}

Error NativeBuilder::link(ArrayRef<std::string> Objects,
                          const std::string &Output,
                          const Deadline &Limit) const {
  const CompileCommand &Unit = linkingUnit(Recipe);
  // The linker's messages are filtered by their English words.
  Invocation Call{commandFor(Unit),
                  Unit.Directory,
                  {"LC_ALL=C", "CCACHE_DISABLE=1",
                   ("TMPDIR=" + sys::path::parent_path(Objects[0])).str()}};
  // The runtime comes first, so that its data lies below the program's.
  if (hasSpec())
    append_range(Call.Words, ArrayRef<std::string>{
                                 "-Wl,--wrap=__libc_start_main,--whole-archive",
                                 SupportFolder + "/" + RuntimeFile,
                                 "-Wl,--no-whole-archive"});
  append_range(Call.Words, linkInputs(Recipe, Objects));
  for (StringRef Flag : Recipe.LinkFlags)
    if (isSharedLibraryPath(Flag))
      append_range(
          Call.Words,
          ArrayRef<std::string>{
              "-Xlinker", ("-rpath=" + sys::path::parent_path(Flag)).str()});
  Call.Words.push_back(SupportFolder + "/" + NativeSupportFile);
  if (Unit.IsCxx && none_of(Compiler.Words, [](StringRef Word) {
        return sys::path::filename(Word).contains("++");
      }))
    Call.Words.emplace_back("-lstdc++");
  append_range(Call.Words, ArrayRef<std::string>{"-lm", "-o", Output});
  Expected<Completed> Done = runProcess(std::move(Call), Limit);
  if (!Done)
    return Done.takeError();
  return Done->Succeeded ? Error::success() : linkFailure(Done->Errors);
}

Error NativeBuilder::build(const Program &Files, const std::string &Path,
                           unsigned Jobs, const Deadline &Limit) const {
  const std::string Folder = Path + ".build";
  if (std::error_code Problem = sys::fs::create_directory(Folder))
    return createFileError(Folder, Problem);
  auto CleanUp = onScopeExit([&] { removeTree(Folder); });
  std::vector<std::string> Objects(Recipe.Units.size());
  for (auto [Index, Object] : enumerate(Objects))
    Object = Folder + "/unit-" + utostr(Index) + ".o";
  auto CompileUnit = [&](size_t Index) {
    return compile(Index, Files, Objects[Index], Limit);
  };
  if (Error Problem =
          Objects.size() == 1
              ? CompileUnit(0)
              : compileInChildren(Objects.size(), Jobs, Limit, CompileUnit))
    return Problem;
  if (!hasSpec())
    return link(Objects, Path + protocol::LaunchedSuffix, Limit);
  // Other objects and libraries may refer to the program's names.
  if (!linksOtherCode(Recipe))
    if (Error Problem = renameClashingSymbols(Objects))
      return Problem;
  return link(Objects, Path, Limit);
}

} // namespace relrepair
