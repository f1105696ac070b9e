// A cache entry holds the precompiled header, a NUL, and a line for each path
// that Clang has looked at. The paths at which it found nothing are listed too,
// as a new header there would hide the one that was compiled.
#include "PrecompiledIncludes.h"
#include "relrepair/Support/Files.h"
#include "clang/Basic/Version.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Lex/HeaderSearchOptions.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Regex.h"
#include "llvm/Support/xxhash.h"
#include <map>

using namespace clang;

namespace relrepair {
namespace {

/// These two exist only in memory.
constexpr char IncludesName[] = "/<includes>";
constexpr char CompiledPath[] = "/<precompiled>/includes.pch";

/// One word that changes with whatever is at \p Path.
std::string stateOfPath(llvm::vfs::FileSystem &Disk, const Twine &Path) {
  const llvm::ErrorOr<llvm::vfs::Status> Found = Disk.status(Path);
  if (!Found || !Found->isRegularFile())
    return Found ? "other" : "missing";
  const auto Text = Disk.getBufferForFile(Path, -1, false);
  return Text ? llvm::utohexstr(llvm::xxh3_64bits((*Text)->getBuffer()))
              : "unreadable";
}

/// Notes the state of each path before Clang sees it.
class RecordingFileSystem : public llvm::vfs::ProxyFileSystem {
public:
  using ProxyFileSystem::ProxyFileSystem;

  llvm::ErrorOr<llvm::vfs::Status> status(const Twine &Path) override {
    note(Path);
    return ProxyFileSystem::status(Path);
  }
  bool exists(const Twine &Path) override {
    return static_cast<bool>(status(Path));
  }
  llvm::ErrorOr<std::unique_ptr<llvm::vfs::File>>
  openFileForRead(const Twine &Path) override {
    note(Path);
    return ProxyFileSystem::openFileForRead(Path);
  }

  std::string dependencies() const {
    std::string Lines;
    for (const auto &[Path, State] : States)
      Lines += (State + " ").append(Path) + "\n";
    return Lines;
  }

private:
  void note(const Twine &Path) {
    if (auto [Entry, IsNew] = States.try_emplace(Path.str()); IsNew)
      Entry->second = stateOfPath(getUnderlyingFS(), Path);
  }

  std::map<std::string, std::string> States;
};

bool areUnchanged(StringRef Dependencies, llvm::vfs::FileSystem &Disk) {
  return llvm::all_of(llvm::split(Dependencies.rtrim('\n'), '\n'),
                      [&](StringRef Line) {
                        const auto [State, Path] = Line.split(' ');
                        return State == stateOfPath(Disk, Path);
                      });
}

/// Goes by the names alone, as a file may have several paths.
bool mayInclude(StringRef Dependencies, const Program &Files) {
  return llvm::any_of(Files, [&](const SourceFile &File) {
    return Dependencies.contains(
        ("/" + llvm::sys::path::filename(File.Path) + "\n").str());
  });
}

/// The invocation that precompiles \p Header. Nothing in it names the file that
/// the lines came from.
std::shared_ptr<CompilerInvocation>
invocationFor(const SourceFile &Header, const CompilerInvocation &Of) {
  auto Copy = std::make_shared<CompilerInvocation>(Of);
  FrontendOptions &Frontend = Copy->getFrontendOpts();
  Frontend.Inputs = {{Header.Path, Frontend.Inputs[0].getKind()}};
  Frontend.ProgramAction = frontend::GeneratePCH;
  Frontend.IncludeTimestamps = false;
  Frontend.OutputFile.clear();
  CodeGenOptions &CodeGen = Copy->getCodeGenOpts();
  CodeGen.MainFileName.clear();
  CodeGen.DebugCompilationDir.clear();
  CodeGen.CoverageCompilationDir.clear();
  // Each compile would otherwise instantiate what the headers use once more.
  Copy->getLangOpts().PCHInstantiateTemplates = true;
  return Copy;
}

std::string cacheKeyOf(const SourceFile &Header,
                       const CompilerInvocation &Invocation,
                       const llvm::vfs::FileSystem &Disk) {
  std::string Key = getClangFullVersion() + '\0' + Header.Text + '\0' +
                    llvm::join(Invocation.getCC1CommandLine(), {"\0", 1});
  std::vector<std::string> Paths = Invocation.getPreprocessorOpts().Includes;
  for (const auto &Folder : Invocation.getHeaderSearchOpts().UserEntries)
    Paths.push_back(Folder.Path);
  if (llvm::any_of(Paths,
                   [](StringRef Path) { return !Path.starts_with("/"); }))
    if (const auto Folder = Disk.getCurrentWorkingDirectory())
      Key += '\0' + *Folder;
  return Key;
}

/// Gives null if the header has an error.
std::unique_ptr<llvm::MemoryBuffer>
precompile(const SourceFile &Header,
           std::shared_ptr<CompilerInvocation> Invocation,
           versions::FileSystem Disk, const std::string &Folder) {
  SmallString<64> Name;
  llvm::sys::fs::createUniquePath("/includes-%%%%%%%%.pch", Name, false);
  const std::string Output = (Folder + Name).str();
  Invocation->getFrontendOpts().OutputFile = Output;
  Invocation->getPreprocessorOpts().addRemappedFile(
      Header.Path,
      llvm::MemoryBuffer::getMemBufferCopy(Header.Text, Header.Path).release());
  DiagnosticConsumer Counter;
  GeneratePCHAction Action;
  versions::makeCompiler(std::move(Invocation), Counter, std::move(Disk))
      ->ExecuteAction(Action);
  auto File = llvm::MemoryBuffer::getFile(Output, false, false);
  removeTree(Output);
  return File && Counter.getNumErrors() == 0 ? std::move(*File) : nullptr;
}

/// Drops the blanks and comments at the start of \p Text.
StringRef skipComments(StringRef Text) {
  while (true) {
    Text = Text.ltrim();
    const StringRef Line = Text.take_front(Text.find_first_of("\r\n"));
    if (Text.starts_with("/*") && Text.drop_front(2).contains("*/"))
      Text = Text.drop_front(2).split("*/").second;
    else if (Line.starts_with("//") && !Line.rtrim().ends_with("\\"))
      Text = Text.drop_front(Line.size());
    else
      return Text;
  }
}

} // namespace

PrecompiledIncludes::PrecompiledIncludes(const SourceFile &Main) {
  const llvm::Regex Include("^#[ \t]*include[ \t]*(<[^>]*>|\"[^\"]*\")");
  const StringRef Text = Main.Text;
  StringRef Rest = Text;
  Rest.consume_front("\xEF\xBB\xBF");
  while (true) {
    Rest = skipComments(Rest);
    const StringRef Line = Rest.take_front(Rest.find_first_of("\r\n"));
    SmallVector<StringRef> Groups;
    if (!Include.match(Line, &Groups) ||
        !skipComments(Line.drop_front(Groups[0].size())).empty())
      break;
    BlankedPrefix +=
        Text.slice(BlankedPrefix.size(), Rest.data() - Text.data());
    BlankedPrefix.append(Groups[0].size(), ' ');
    Header.Text += ("#include " + Groups[1] + "\n").str();
    Rest = Rest.drop_front(Groups[0].size());
  }
  Prefix = Text.take_front(BlankedPrefix.size());
  // A name in quotes is sought beside the file.
  if (StringRef(Header.Text).contains('"'))
    Header.Path = llvm::sys::path::parent_path(Main.Path);
  Header.Path += IncludesName;
}

bool PrecompiledIncludes::load(const CompilerInvocation &Invocation,
                               const versions::FileSystem &Disk,
                               const Program &Files,
                               const ClangSession::Setup &Options) {
  std::shared_ptr<CompilerInvocation> Precompiling =
      invocationFor(Header, Invocation);
  const std::string Key = cacheKeyOf(Header, *Precompiling, *Disk);
  if (std::optional<Cache::Entry> Found = Options.Kept.find(Key))
    if (const auto [Bytes, Dependencies] = Found->Contents.rsplit('\0');
        areUnchanged(Dependencies, *Disk)) {
      Storage = std::move(Found->File);
      Compiled = Bytes;
      return !mayInclude(Dependencies, Files);
    }
  if (Options.Reuse < HeaderReuse::Precompile)
    return false;
  auto Recorder = llvm::makeIntrusiveRefCnt<RecordingFileSystem>(Disk);
  Storage =
      precompile(Header, std::move(Precompiling), Recorder, Options.Scratch);
  if (!Storage)
    return false;
  Compiled = Storage->getBuffer();
  const std::string Dependencies = Recorder->dependencies();
  Options.Kept.store(Key, {Compiled, {"\0", 1}, Dependencies});
  return !mayInclude(Dependencies, Files);
}

void PrecompiledIncludes::apply(std::string &Text,
                                CompilerInvocation &Invocation,
                                versions::FileSystem &View) const {
  if (!Text.starts_with(Prefix))
    return;
  Text.replace(0, Prefix.size(), BlankedPrefix);
  PreprocessorOptions &Preprocessor = Invocation.getPreprocessorOpts();
  Preprocessor.ImplicitPCHInclude = CompiledPath;
  // load() has compared contents, where Clang would compare times.
  Preprocessor.DisablePCHOrModuleValidation =
      DisableValidationForModuleKind::PCH;
  // The precompiled header holds the effects of these already.
  Preprocessor.Macros.clear();
  Preprocessor.Includes.clear();
  Preprocessor.MacroIncludes.clear();
  Preprocessor.UsePredefines = false;
  auto Memory = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  Memory->addFile(CompiledPath, 0,
                  llvm::MemoryBuffer::getMemBuffer(Compiled, "", false));
  auto Overlay = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(View);
  Overlay->pushOverlay(Memory);
  View = Overlay;
}

} // namespace relrepair
