#include "relrepair/Frontend/ClangSession.h"
#include "PrecompiledIncludes.h"
#include "relrepair/Versions/Clang.h"
#include "clang/Frontend/PrecompiledPreamble.h"
#include "clang/Frontend/TextDiagnosticPrinter.h"
#include "clang/Lex/PreprocessorOptions.h"
#include "llvm/Support/VirtualFileSystem.h"

using namespace clang;

namespace relrepair {

char CompileError::ID;

void CompileError::log(llvm::raw_ostream &Stream) const {
  Stream << StringRef(Messages).rtrim();
}

std::error_code CompileError::convertToErrorCode() const {
  return llvm::inconvertibleErrorCode();
}

const char *clangDriverPath() { return RELREPAIR_CLANG_PATH; }

int fileIndexOf(const SourceManager &Sources, SourceLocation Location,
                const Program &Files) {
  OptionalFileEntryRef Entry =
      Sources.getFileEntryRefForID(Sources.getFileID(Location));
  for (size_t Index = 0; Entry && Index < Files.size(); ++Index)
    if (Sources.getFileManager().getOptionalFileRef(Files[Index].Path) == Entry)
      return static_cast<int>(Index);
  return -1;
}

namespace {

/// This is a base class so that it is constructed before the printer.
struct PrintingOptions {
  // Errors in the spec get their place from the #line directive before it.
  PrintingOptions() { Settings->ShowPresumedLoc = true; }

  versions::DiagnosticSettings Settings;
};

/// Records errors with their notes, and drops warnings with their notes.
class ErrorCollector : PrintingOptions, public TextDiagnosticPrinter {
public:
  ErrorCollector(llvm::raw_ostream &Stream, const Program &Files,
                 CompileError &Found)
      : TextDiagnosticPrinter(Stream, Settings.get()), Files(Files),
        Found(Found) {}

  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    bool IsNote = Level == DiagnosticsEngine::Note;
    if (!IsNote)
      InError = Level >= DiagnosticsEngine::Error;
    if (!InError)
      return;
    Errors += IsNote ? 0 : 1;
    if (Errors <= MaxPrinted)
      TextDiagnosticPrinter::HandleDiagnostic(Level, Info);
    if (!Info.hasSourceManager() || Info.getLocation().isInvalid())
      return;
    const SourceManager &Sources = Info.getSourceManager();
    SourceLocation Where = Sources.getExpansionLoc(Info.getLocation());
    if (int File = fileIndexOf(Sources, Where, Files); File >= 0)
      Found.Locations.push_back(
          {static_cast<unsigned>(File), Sources.getFileOffset(Where)});
  }

  bool sawError() const { return Errors > 0; }

private:
  static constexpr unsigned MaxPrinted = 10;
  const Program &Files;
  CompileError &Found;
  unsigned Errors = 0;
  bool InError = false;
};

class Session : public ClangSession {
public:
  llvm::Error start(const CompileCommand &Unit, const Program &Files,
                    const Setup &Options);
  llvm::Error run(const Program &Files,
                  llvm::function_ref<void(CompilerInstance &)> Action) override;

private:
  /// Sets Invocation, or fails with the driver's messages.
  llvm::Error makeInvocation(bool IsCxx, const std::string &Path,
                             llvm::ArrayRef<std::string> Flags);
  void reuseHeaders(const Program &Files, const Setup &Options);

  unsigned MainFile = 0;
  llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> FileSystem;
  std::unique_ptr<CompilerInvocation> Invocation;
  /// At most one of these is set.
  std::optional<PrecompiledIncludes> Includes;
  std::optional<PrecompiledPreamble> Preamble;
};

llvm::Error Session::makeInvocation(bool IsCxx, const std::string &Path,
                                    llvm::ArrayRef<std::string> Flags) {
  std::vector<const char *> Words{clangDriverPath(), "-x", IsCxx ? "c++" : "c"};
  for (const std::string &Flag : Flags)
    Words.push_back(Flag.c_str());
  Words.push_back(Path.c_str());

  CompileError Failure;
  const Program NoFiles;
  llvm::raw_string_ostream Stream(Failure.Messages);
  ErrorCollector Collector(Stream, NoFiles, Failure);
  versions::DiagnosticSettings Settings;
  CreateInvocationOptions InvocationOptions;
  InvocationOptions.Diags = versions::makeDiagnostics(Settings, Collector);
  InvocationOptions.VFS = FileSystem;
  Invocation = createInvocation(Words, InvocationOptions);
  // The names of processors are checked only when the target is made.
  if (Invocation && llvm::any_of(Flags, [](StringRef Flag) {
        return Flag.starts_with("-m");
      }))
    versions::checkTarget(*InvocationOptions.Diags,
                          Invocation->getTargetOpts());
  if (!Invocation || Collector.sawError())
    return llvm::createStringError("error: the compiler flags are not valid\n" +
                                   StringRef(Failure.Messages).rtrim());
  return llvm::Error::success();
}

llvm::Error Session::start(const CompileCommand &Unit, const Program &Files,
                           const Setup &Options) {
  MainFile = Unit.File;
  auto Memory = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  for (const SourceFile &Header : Options.Headers)
    Memory->addFile(Header.Path, 0,
                    llvm::MemoryBuffer::getMemBufferCopy(Header.Text));
  auto Overlay = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(
      llvm::vfs::createPhysicalFileSystem());
  Overlay->pushOverlay(Memory);
  if (std::error_code Problem =
          Overlay->setCurrentWorkingDirectory(Unit.Directory))
    return llvm::createFileError(Unit.Directory, Problem);
  FileSystem = Overlay;

  const std::string &Path =
      MainFile == CompileCommand::NoFile ? Unit.Path : Files[MainFile].Path;
  std::vector<std::string> Flags = Unit.Flags;
  llvm::append_range(Flags, Options.Flags);
  llvm::Error FlagError = makeInvocation(Unit.IsCxx, Path, Flags);
  if (FlagError && !Unit.Words.empty()) {
    // Some of GCC's flags have a name that Clang knows and a value that it does
    // not. Such flags only tune the code, so they can be dropped.
    llvm::consumeError(std::move(FlagError));
    llvm::erase_if(Flags, [&](const std::string &Flag) {
      return (Flag.starts_with("-f") || Flag.starts_with("-m")) &&
             llvm::is_contained(Unit.Words, Flag) &&
             llvm::errorToBool(makeInvocation(Unit.IsCxx, Path, Flag));
    });
    FlagError = makeInvocation(Unit.IsCxx, Path, Flags);
  }
  if (FlagError)
    return FlagError;
  Invocation->getDependencyOutputOpts() = {};
  Invocation->getFrontendOpts().DisableFree = false;
  Invocation->getCodeGenOpts().DisableFree = false;
  // This also stops the compiler from printing its count of errors.
  Invocation->getDiagnosticOpts().ShowCarets = false;
  Invocation->getDiagnosticOpts().ErrorLimit = 0;
  if (Options.Reuse != HeaderReuse::None && MainFile != CompileCommand::NoFile)
    reuseHeaders(Files, Options);
  return llvm::Error::success();
}

void Session::reuseHeaders(const Program &Files, const Setup &Options) {
  const SourceFile &Main = Files[MainFile];
  auto Buffer = llvm::MemoryBuffer::getMemBuffer(Main.Text, Main.Path);
  const LangOptions &Language = Invocation->getLangOpts();
  // The #defines after the last #include stay outside, as they may be edited.
  StringRef Directives = StringRef(Main.Text).take_front(
      ComputePreambleBounds(Language, *Buffer, 0).Size);
  size_t LastInclude = Directives.rfind("#include");
  if (LastInclude == StringRef::npos)
    return;
  if (PrecompiledIncludes Leading(Main);
      Leading.extent() > LastInclude &&
      Leading.load(*Invocation, FileSystem, Files, Options))
    Includes = std::move(Leading);
  if (Includes || Options.Reuse != HeaderReuse::Always)
    return;
  PreambleBounds Bounds = ComputePreambleBounds(
      Language, *Buffer, Directives.take_front(LastInclude).count('\n') + 1);
  IgnoringDiagConsumer Silent;
  versions::DiagnosticSettings Settings;
  auto Diagnostics = versions::makeDiagnostics(Settings, Silent);
  PreambleCallbacks Callbacks;
  auto Built = PrecompiledPreamble::Build(
      *Invocation, Buffer.get(), Bounds, versions::forPreamble(Diagnostics),
      FileSystem, std::make_shared<PCHContainerOperations>(),
      /*StoreInMemory=*/true, "", Callbacks);
  if (Built && !Diagnostics->hasErrorOccurred())
    Preamble = std::move(*Built);
}

llvm::Error Session::run(const Program &Files,
                         llvm::function_ref<void(CompilerInstance &)> Action) {
  auto Copy = std::make_shared<CompilerInvocation>(*Invocation);
  llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> View = FileSystem;
  for (auto [Index, File] : llvm::enumerate(Files)) {
    std::string Text = File.Text;
    if (Index == MainFile && Includes)
      Includes->apply(Text, *Copy, View);
    // The compiler takes ownership of remapped buffers.
    llvm::MemoryBuffer *Buffer =
        llvm::MemoryBuffer::getMemBufferCopy(Text, File.Path).release();
    if (Index == MainFile && Preamble &&
        StringRef(File.Text).starts_with(Preamble->getContents()))
      Preamble->AddImplicitPreamble(*Copy, View, Buffer);
    else
      Copy->getPreprocessorOpts().addRemappedFile(File.Path, Buffer);
  }
  auto Failure = std::make_unique<CompileError>();
  llvm::raw_string_ostream Stream(Failure->Messages);
  ErrorCollector Collector(Stream, Files, *Failure);
  Action(*versions::makeCompiler(std::move(Copy), Collector, View));
  if (Collector.sawError())
    return llvm::Error(std::move(Failure));
  return llvm::Error::success();
}

} // namespace

llvm::Expected<std::unique_ptr<ClangSession>>
ClangSession::create(const CompileCommand &Unit, const Program &Files,
                     const Setup &Options) {
  auto Created = std::make_unique<Session>();
  if (llvm::Error Problem = Created->start(Unit, Files, Options))
    return Problem;
  return Created;
}

} // namespace relrepair
