#include "relrepair/Build/Toolchain.h"
#include "BackgroundBuilds.h"
#include "Compile.h"
#include "Embedded.h"
#include "Linker.h"
#include "NativeBuilder.h"
#include "SpecText.h"
#include "Tuning.h"
#include "relrepair/Build/Schema.h"
#include "relrepair/Patch/Fingerprint.h"
#include "relrepair/Support/Files.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/IR/Module.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/xxhash.h"
#include <set>

using namespace llvm;

namespace relrepair {
namespace {

/// Where Clang finds the headers that exist only in memory.
constexpr char HeaderFolder[] = "/<relrepair>";

/// The files that \p Unit reads, or all of them if that is not known.
std::vector<unsigned> filesReadIn(const CompileCommand &Unit,
                                  const Program &Files) {
  auto All = seq<unsigned>(Files.size());
  return Unit.Reads.empty() ? std::vector(All.begin(), All.end()) : Unit.Reads;
}

/// The -D options of \p Unit whose macros the conditions in \p Text name.
std::set<StringRef> macrosTestedIn(StringRef Text, const CompileCommand &Unit) {
  std::set<StringRef> Tested;
  for (StringRef Line : split(Text, '\n'))
    if (directiveIn(Line).starts_with("if") ||
        directiveIn(Line).starts_with("elif"))
      for (size_t Index = 1; Index < Unit.Flags.size(); ++Index)
        if (StringRef Macro = Unit.Flags[Index];
            Unit.Flags[Index - 1] == "-D" &&
            Line.contains(Macro.split('=').first))
          Tested.insert(Macro);
  return Tested;
}

uint64_t buildKey(const Program &Files, BuildKind Kind, unsigned SiteCount) {
  return hash_combine(Kind, SiteCount, hashOf(Files));
}

ClangSession::Setup sessionSetupFor(const BuildRecipe &Recipe,
                                    const CompileCommand &Unit, BuildKind Kind,
                                    StringRef SpecPath) {
  std::string Folder = HeaderFolder;
  ClangSession::Setup Setup;
  Setup.Headers = {{Folder + "/relrepair/spec.h", embedded::specHeader().str()},
                   {Folder + "/prelude.h", schemaPrelude().str()}};
  const std::string Checks =
      "signed-integer-overflow,integer-divide-by-zero,shift,array-bounds,"
      "vla-bound,float-cast-overflow,bool,return,unreachable";
  bool IsForProject = Recipe.Makes != Product::Worker;
  Setup.Flags = {"-O0", IsForProject ? "-fPIC" : "-fno-pic",
                 "-fno-stack-protector", "-fbracket-depth=2048", "-fcommon",
                 "-ftrivial-auto-var-init=zero", "-D_GLIBCXX_ASSERTIONS",
                 "-fsanitize=" + Checks, "-fsanitize-minimal-runtime",
                 "-I" + Folder, "-include", Folder + "/prelude.h",
                 // GCC 12 accepts old C and narrowing that Clang 19 refuses.
                 "-Wno-everything",
                 // This skips the analysis that would refuse a [[fallthrough]]
                 // with a coverage mark after it.
                 "-w"};
  if (Unit.IsCxx)
    erase(Setup.Flags, "-fcommon");
  else if (!IsForProject && !Recipe.UsesProjectObjects)
    Setup.Flags.emplace_back("-fno-asynchronous-unwind-tables");
  // The project's own assembler knows none of Clang's extra directives.
  if (Recipe.Makes == Product::ProjectAssembly)
    append_range(Setup.Flags,
                 ArrayRef<const char *>{"-fno-addrsig", "-fno-integrated-as",
                                        "-fno-verbose-asm", "-fno-ident"});
  if (!SpecPath.empty())
    Setup.Flags.push_back(("-iquote" + sys::path::parent_path(SpecPath)).str());
  // These bypass the driver, which refuses AddressSanitizer together with
  // UBSan's minimal runtime, although that runtime is never linked.
  if (Kind == BuildKind::Sanitized)
    append_range(Setup.Flags,
                 ArrayRef<const char *>{
                     "-Xclang", "-fsanitize=address", "-Xclang",
                     "-fsanitize-recover=address", "-Xclang",
                     "-fsanitize-address-use-after-scope", "-fno-common"});
  return Setup;
}

} // namespace

Toolchain::Toolchain(BuildRecipe Recipe, Program Original, SourceFile Spec,
                     Scratch &Temporary)
    : Recipe(std::move(Recipe)), Original(std::move(Original)),
      Spec(std::move(Spec)), Temporary(Temporary),
      Units(this->Recipe.Units.size()) {}

Toolchain::~Toolchain() = default;

Error Toolchain::setUserCompiler(StringRef Requested,
                                 ArrayRef<std::string> Flags) {
  Expected<UserCompiler> Found = findUserCompiler(Requested, Recipe);
  if (!Found)
    return Found.takeError();
  UserCompilerName = Found->Name;
  Native = UserCompilerName.empty()
               ? nullptr
               : std::make_unique<NativeBuilder>(std::move(*Found), Flags,
                                                 Recipe, Spec, Temporary);
  return Error::success();
}

HeaderReuse Toolchain::headerReuseFor(const CompileCommand &Unit,
                                      BuildKind Kind) const {
  // A header that may be edited must not be among those that are reused.
  auto IsSource = [&](unsigned File) {
    return File == Unit.File ||
           (Unit.Reads.empty() &&
            any_of(Recipe.Units, [&](const CompileCommand &Other) {
              return Other.File == File;
            }));
  };
  if (!all_of(filesReadIn(Unit, Original), IsSource))
    return HeaderReuse::None;
  if (Kind == BuildKind::Quick)
    return HeaderReuse::Always;
  // Sessions are made one by one, so several units compile sooner without.
  return Kind == BuildKind::Sanitized && Kept.isEnabled() && Units.size() == 1
             ? HeaderReuse::Precompile
             : HeaderReuse::IfCached;
}

Expected<ClangSession &> Toolchain::session(size_t Unit, BuildKind Kind) {
  std::unique_ptr<ClangSession> &Session =
      Units[Unit].Sessions[static_cast<unsigned>(Kind)];
  if (Session)
    return *Session;
  const CompileCommand &Command = Recipe.Units[Unit];
  ClangSession::Setup Setup = sessionSetupFor(Recipe, Command, Kind, Spec.Path);
  Setup.Reuse = headerReuseFor(Command, Kind);
  Setup.Kept = Kept;
  Setup.Scratch = Temporary.folder();
  if (Error Problem =
          ClangSession::create(Command, Original, Setup).moveInto(Session))
    return Problem;
  return *Session;
}

Expected<Linker &> Toolchain::linker(bool Sanitized) {
  std::unique_ptr<Linker> &Cached = Linkers[Sanitized];
  if (Cached)
    return *Cached;
  // The runtime comes first, so that its data lies below the user's.
  std::vector<std::string> Arguments{
      "-Wl,--wrap=__libc_start_main,--whole-archive"};
  for (StringRef Archive :
       {embedded::runtimeArchive(), embedded::heapArchive()}) {
    Arguments.push_back(Temporary.newPath("runtime.a"));
    if (Error Problem = writeWholeFile(Arguments.back(), Archive))
      return Problem;
    // AddressSanitizer brings its own heap.
    if (Sanitized)
      break;
  }
  Arguments.emplace_back("-Wl,--no-whole-archive");
  std::vector<std::string> Placeholders(Recipe.Units.size());
  for (auto [Index, Placeholder] : enumerate(Placeholders))
    Placeholder = Linker::placeholder(Index);
  append_range(Arguments, linkInputs(Recipe, Placeholders));
  Arguments.emplace_back("-lm");
  if (linkingUnit(Recipe).IsCxx)
    Arguments.emplace_back("--driver-mode=g++");
  if (Sanitized)
    append_range(Arguments, ArrayRef<const char *>{"-fsanitize=address",
                                                   "-shared-libasan"});
  Expected<Linker> Planned = Linker::plan(Arguments);
  if (!Planned)
    return Planned.takeError();
  Expected<std::string> Folder = Temporary.newFolder("libraries");
  if (!Folder)
    return Folder.takeError();
  Planned->gatherLibraries(*Folder);
  Cached = std::make_unique<Linker>(std::move(*Planned));
  return *Cached;
}

Expected<std::unique_ptr<SyntaxTree>> Toolchain::parse(const Program &Files) {
  // A file is parsed only in the first unit that reads it with the same macros.
  std::vector<ClangSession *> Needed;
  std::vector<std::vector<unsigned>> Revisited;
  std::vector<std::set<std::set<StringRef>>> Settings(Files.size());
  for (auto [Index, Unit] : enumerate(Recipe.Units)) {
    std::vector<unsigned> Unseen;
    for (unsigned File : Unit.Reads)
      if (Settings[File].insert(macrosTestedIn(Files[File].Text, Unit)).second)
        Unseen.push_back(File);
    if (!Unit.Reads.empty() && Unseen.empty())
      continue;
    Revisited.push_back(std::move(Unseen));
    Expected<ClangSession &> Session = session(Index, BuildKind::Quick);
    if (!Session)
      return Session.takeError();
    Needed.push_back(&*Session);
  }
  return parseProgram(Needed, Files, Revisited, Jobs);
}

Expected<std::unique_ptr<SyntaxTree>> Toolchain::parseOriginal() {
  auto Tree = parse(Original);
  if (Tree)
    return Tree;
  bool Changed = false;
  for (CompileCommand &Unit : Recipe.Units)
    if (Unit.IsCxx && none_of(Unit.Flags, [](StringRef Flag) {
          return Flag.starts_with("-std=");
        })) {
      Unit.Flags.emplace_back("-std=gnu++20");
      Changed = true;
    }
  if (!Changed)
    return Tree;
  consumeError(Tree.takeError());
  Units = std::vector<UnitState>(Units.size());
  return parse(Original);
}

Program Toolchain::withSpec(size_t Unit, Program Files) const {
  if (Unit == 0 && !Spec.Path.empty())
    Files[Recipe.Units[0].File].Text += textAsIncluded(Spec);
  return Files;
}

Expected<std::vector<std::unique_ptr<Module>>>
Toolchain::intermediateCode(const Program &Files, BuildKind Kind,
                            LLVMContext &Context) {
  std::vector<std::unique_ptr<Module>> Modules(Units.size());
  for (auto [Unit, Code] : enumerate(Modules)) {
    Expected<ClangSession &> Session = session(Unit, Kind);
    if (!Session)
      return Session.takeError();
    if (Error Problem =
            intermediateCodeOf(*Session, withSpec(Unit, Files), Context)
                .moveInto(Code))
      return Problem;
  }
  return Modules;
}

Error Toolchain::compileOne(size_t Unit, const Program &Files, BuildKind Kind,
                            unsigned SiteCount, const std::string &Output) {
  Expected<ClangSession &> Session = session(Unit, Kind);
  if (!Session)
    return Session.takeError();
  Instrumentation Options{SiteCount,
                          Unit == 0,
                          Units.size() == 1 && !linksOtherCode(Recipe),
                          Kind == BuildKind::Sanitized,
                          Recipe.UsesProjectObjects,
                          Recipe.Makes};
  return compileUnit(*Session, withSpec(Unit, Files), Spec.Path, Options,
                     Output);
}

Expected<std::vector<std::string>>
Toolchain::compile(const Program &Files, BuildKind Kind, unsigned SiteCount) {
  std::vector<std::string> Paths;
  std::vector<std::pair<size_t, uint64_t>> Missing;
  size_t Bytes = 0;
  for (auto [Index, Unit] : enumerate(Recipe.Units)) {
    // Only a worker's first unit holds the number of sites.
    bool HoldsSiteCount = Index == 0 && Recipe.Makes == Product::Worker;
    // In a project, a unit that no edit touches need not be compiled twice.
    const bool IsUntouched =
        Kind == BuildKind::Plain && Recipe.Makes != Product::Worker &&
        all_of(filesReadIn(Unit, Files),
               [&](unsigned File) { return Files[File] == Original[File]; });
    uint64_t Key = hash_combine(IsUntouched ? BuildKind::Quick : Kind,
                                HoldsSiteCount ? SiteCount : SiteCount > 0);
    for (unsigned File : filesReadIn(Unit, Files)) {
      Key = hash_combine(Key, xxh3_64bits(Files[File].Text));
      Bytes += Files[File].Text.size();
    }
    auto &Outputs = Units[Index].Outputs;
    auto Known = find_if(
        Outputs, [&](const auto &Output) { return Output.first == Key; });
    if (Known == Outputs.end())
      Missing.emplace_back(Index, Key);
    else
      Outputs.splice(Outputs.begin(), Outputs, Known);
    Paths.push_back(Known == Outputs.end() ? Temporary.newPath("unit.o")
                                           : Outputs.front().second);
  }
  // Sessions are made here, as a preamble that is built in a child process
  // would be lost with it.
  for (auto [Index, Key] : Missing)
    if (Error Problem = session(Index, Kind).takeError())
      return Problem;

  auto CompileMissing = [&](size_t Position) {
    size_t Unit = Missing[Position].first;
    return compileOne(Unit, Files, Kind, SiteCount, Paths[Unit]);
  };
  const Deadline SlowLimit(tuning::SlowCompileSeconds);
  bool InThisProcess = Missing.size() == 1 && Bytes < tuning::LargeTextBytes &&
                       !CompilesSlowly && Recipe.Makes == Product::Worker;
  Error Problem = InThisProcess ? CompileMissing(0)
                                : compileInChildren(Missing.size(), Jobs, Limit,
                                                    CompileMissing);
  CompilesSlowly |= InThisProcess && SlowLimit.passed();
  for (auto [Index, Key] : Missing) {
    if (!sys::fs::exists(Paths[Index]))
      continue;
    auto &Outputs = Units[Index].Outputs;
    Outputs.emplace_front(Key, Paths[Index]);
    if (Outputs.size() > tuning::KeptOutputsPerUnit) {
      removeTree(Outputs.back().second);
      Outputs.pop_back();
    }
  }
  if (Problem)
    return Problem;
  return Paths;
}

Expected<std::string> Toolchain::buildNatively(const Program &Files) {
  if (!Native)
    return createStringError("there is no compiler for a native build");
  Expected<std::string> Path = Native->prepare();
  if (!Path)
    return Path;
  if (Error Problem = Native->build(Files, *Path, Jobs, Limit)) {
    removeTree(*Path);
    return Problem;
  }
  return Path;
}

Expected<std::string> Toolchain::build(const Program &Files, BuildKind Kind,
                                       unsigned SiteCount) {
  if (Background)
    if (auto Built = Background->take(buildKey(Files, Kind, SiteCount), Limit))
      return std::move(*Built);
  if (Kind == BuildKind::Native)
    return buildNatively(Files);
  Expected<std::vector<std::string>> Objects = compile(Files, Kind, SiteCount);
  if (!Objects)
    return Objects.takeError();
  Expected<Linker &> Link = linker(Kind == BuildKind::Sanitized);
  if (!Link)
    return Link.takeError();
  std::string Path = Temporary.newPath("worker");
  if (Error Problem = Link->link(*Objects, Path, Limit))
    return Problem;
  return Path;
}

/// Runs in a builder, whose owner watches the deadline.
Error Toolchain::carryOut(const BuildOrder &Order) {
  Program Files = Original;
  for (auto [File, Text] : zip(Files, Order.Texts))
    File.Text = Text;
  if (Order.Kind == BuildKind::Native)
    return Native->build(Files, Order.Path, Jobs, {});
  const std::string Object = Order.Path + ".o";
  if (Error Problem = compileOne(0, Files, Order.Kind, Order.SiteCount, Object))
    return Problem;
  Error Problem =
      Linkers[Order.Kind == BuildKind::Sanitized]->link(Object, Order.Path, {});
  removeTree(Object);
  return Problem;
}

/// A builder cannot name new temporary files, so those that it needs come
/// first.
Error Toolchain::startBackground() {
  for (bool Sanitized : {false, true})
    if (Error Problem = linker(Sanitized).takeError())
      return Problem;
  if (Native)
    if (Error Problem = Native->writeSupportFiles())
      return Problem;
  Background = std::make_unique<BackgroundBuilds>(
      std::min(Jobs, tuning::MaxBackgroundBuilders),
      [this](const BuildOrder &Order) { return carryOut(Order); });
  return Error::success();
}

void Toolchain::buildInBackground(const Program &Files, BuildKind Kind,
                                  unsigned SiteCount) {
  const bool IsNative = Kind == BuildKind::Native;
  // Several units keep the cores busy by themselves. Whatever fails here fails
  // again in build(), which reports it.
  if (Jobs == 1 || Recipe.Makes != Product::Worker ||
      (IsNative ? !Native : Units.size() > 1) ||
      (!Background && errorToBool(startBackground())))
    return;
  const uint64_t Key = buildKey(Files, Kind, SiteCount);
  if (Background->has(Key))
    return;
  const std::optional<std::string> Path =
      IsNative ? expectedToOptional(Native->prepare())
               : Temporary.newPath("worker");
  if (!Path)
    return;
  BuildOrder Order{{}, Kind, SiteCount, *Path};
  for (const SourceFile &File : Files)
    Order.Texts.push_back(File.Text);
  Background->start(Key, Order);
}

Expected<std::string> writePreloadLibrary(Scratch &Temporary) {
  Expected<std::string> Folder = Temporary.newFolder("runtime");
  if (!Folder)
    return Folder.takeError();
  std::string Path = *Folder + "/librelrepairPreload.so";
  if (Error Problem = writeWholeFile(Path, embedded::preloadLibrary()))
    return Problem;
  return Path;
}

} // namespace relrepair
