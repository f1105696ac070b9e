#include "relrepair/Build/Toolchain.h"
#include "Compile.h"
#include "Embedded.h"
#include "Linker.h"
#include "relrepair/Build/Schema.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr char HeaderFolder[] = "/<relrepair>";

ClangSession::Setup setupFor(const CompileCommand &Unit, BuildKind Kind,
                             StringRef SpecPath) {
  std::string Folder = HeaderFolder;
  ClangSession::Setup How;
  How.Headers = {{Folder + "/relrepair/spec.h", embedded::specHeader().str()},
                 {Folder + "/prelude.h", schemaPrelude().str()}};
  const std::string Checks =
      "signed-integer-overflow,integer-divide-by-zero,shift,array-bounds,"
      "vla-bound,float-cast-overflow,bool,return,unreachable";
  How.Flags = {"-O0", "-fno-pic", "-fno-stack-protector",
               "-fbracket-depth=2048", "-fcommon",
               "-ftrivial-auto-var-init=zero", "-D_GLIBCXX_ASSERTIONS",
               "-fsanitize=" + Checks, "-fsanitize-minimal-runtime",
               "-I" + Folder, "-include", Folder + "/prelude.h",
               // GCC 12 accepts old C and narrowing that Clang 19 refuses.
               "-Wno-everything"};
  if (Unit.IsCxx)
    erase(How.Flags, "-fcommon");
  else
    How.Flags.emplace_back("-fno-asynchronous-unwind-tables");
  if (!SpecPath.empty())
    How.Flags.push_back(("-iquote" + sys::path::parent_path(SpecPath)).str());
  // The driver refuses this beside the minimal runtime, which is never linked.
  if (Kind == BuildKind::Sanitized)
    append_range(How.Flags,
                 ArrayRef<const char *>{
                     "-Xclang", "-fsanitize=address", "-Xclang",
                     "-fsanitize-recover=address", "-Xclang",
                     "-fsanitize-address-use-after-scope", "-fno-common"});
  return How;
}

/// The spec's text, as if it had been included.
std::string specSuffix(const SourceFile &Spec) {
  std::string Suffix = "\n\n#line 1 \"";
  for (char Letter : Spec.Path)
    Suffix += Letter == '"' || Letter == '\\' ? std::string{'\\', Letter}
                                              : std::string{Letter};
  StringRef Text = Spec.Text;
  Text.consume_front("\xEF\xBB\xBF");
  return (Suffix + "\"\n" + Text).str();
}

Error writeFile(StringRef Path, StringRef Contents) {
  return writeToOutput(Path, [&](raw_ostream &Stream) {
    Stream << Contents;
    return Error::success();
  });
}

} // namespace

Toolchain::Toolchain(BuildRecipe Recipe, Program Original, SourceFile Spec,
                     Scratch &Temporary)
    : Recipe(std::move(Recipe)), Original(std::move(Original)),
      Spec(std::move(Spec)), Temporary(Temporary) {
  for (size_t Unit = 0; Unit < this->Recipe.Units.size(); ++Unit)
    Objects.push_back(Temporary.newPath("unit.o"));
}

Toolchain::~Toolchain() = default;

Expected<Toolchain::Sessions &> Toolchain::sessions(BuildKind Kind) {
  Sessions &Made = ByKind[static_cast<unsigned>(Kind)];
  while (Made.size() < Recipe.Units.size()) {
    const CompileCommand &Unit = Recipe.Units[Made.size()];
    ClangSession::Setup How = setupFor(Unit, Kind, Spec.Path);
    // A header that may be edited cannot be parsed once and for all.
    How.ReusePreamble =
        Kind == BuildKind::Quick && Recipe.Units.size() == Original.size();
    auto Session = ClangSession::create(Unit, Original, How);
    if (!Session)
      return Session.takeError();
    Made.push_back(std::move(*Session));
  }
  return Made;
}

Expected<Linker &> Toolchain::linker(bool Sanitized) {
  std::unique_ptr<Linker> &Made = Linkers[Sanitized];
  if (Made)
    return *Made;
  // The runtime comes first, so that its data lies below the user's.
  std::vector<std::string> Arguments{"-Wl,--whole-archive"};
  for (StringRef Archive :
       {embedded::runtimeArchive(), embedded::heapArchive()}) {
    Arguments.push_back(Temporary.newPath("runtime.a"));
    if (Error Problem = writeFile(Arguments.back(), Archive))
      return Problem;
    if (Sanitized)
      break;
  }
  Arguments.emplace_back("-Wl,--no-whole-archive");
  append_range(Arguments, Objects);
  append_range(Arguments, Recipe.LinkFlags);
  Arguments.emplace_back("-lm");
  if (any_of(Recipe.Units,
             [](const CompileCommand &Unit) { return Unit.IsCxx; }))
    Arguments.emplace_back("--driver-mode=g++");
  if (Sanitized)
    append_range(Arguments, ArrayRef<const char *>{"-fsanitize=address",
                                                   "-shared-libasan"});
  Expected<Linker> Planned = Linker::plan(Arguments);
  if (!Planned)
    return Planned.takeError();
  Made = std::make_unique<Linker>(std::move(*Planned));
  return *Made;
}

Expected<std::unique_ptr<SyntaxTree>> Toolchain::parse(const Program &Files) {
  Expected<Sessions &> Units = sessions(BuildKind::Quick);
  if (!Units)
    return Units.takeError();
  return parseProgram(*Units, Files);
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
  for (Sessions &Stale : ByKind)
    Stale.clear();
  return parse(Original);
}

Expected<std::string> Toolchain::build(const Program &Files, BuildKind Kind,
                                       unsigned SiteCount) {
  Expected<Sessions &> Units = sessions(Kind);
  if (!Units)
    return Units.takeError();
  bool Sanitized = Kind == BuildKind::Sanitized;
  bool CallsLibraries =
      any_of(Recipe.LinkFlags, [](StringRef Flag) { return Flag != "-lm"; });
  for (size_t Unit = 0; Unit < Units->size(); ++Unit) {
    Program Text = Files;
    if (Unit == 0 && !Spec.Path.empty())
      Text[Recipe.Units[0].File].Text += specSuffix(Spec);
    Instrumentation How{SiteCount, Unit == 0,
                        Units->size() == 1 && !CallsLibraries, Sanitized};
    if (Error Problem =
            compileUnit(*(*Units)[Unit], Text, Spec.Path, How, Objects[Unit]))
      return Problem;
  }
  Expected<Linker &> Link = linker(Sanitized);
  if (!Link)
    return Link.takeError();
  std::string Path = Temporary.newPath("worker");
  if (Error Problem = Link->link(Path))
    return Problem;
  return Path;
}

} // namespace relrepair
