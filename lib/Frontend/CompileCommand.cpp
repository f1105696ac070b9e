#include "relrepair/Frontend/CompileCommand.h"
#include "relrepair/Versions/Clang.h"
#include "clang/Driver/Types.h"
#include "llvm/Option/ArgList.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;
namespace options = relrepair::versions::options;
namespace types = clang::driver::types;

namespace relrepair {
namespace {

bool isLinkFlag(const opt::Option &Flag) {
  return Flag.matches(options::OPT_l) || Flag.matches(options::OPT_L) ||
         Flag.matches(options::OPT_Wl_COMMA) ||
         Flag.matches(options::OPT_Xlinker);
}

/// Whether \p Argument may change what the program means. The tool sets the
/// outputs, warnings, optimisation and instrumentation itself.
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
                           "-fno-integrated-as",
                           "-fsplit-stack",
                           "-finstrument-functions",
                           "-fpch",
                           "-fthinlto",
                           "-fwhole-program",
                           "-fdeps",
                           "-v"})
    if (Name.starts_with(Prefix))
      return false;
  return !Flag.hasFlag(options::Unsupported);
}

/// The result points into \p Words.
opt::InputArgList parseFlags(ArrayRef<std::string> Words) {
  SmallVector<const char *> Pointers;
  for (const std::string &Word : Words)
    Pointers.push_back(Word.c_str());
  unsigned MissingIndex = 0;
  unsigned MissingCount = 0;
  return versions::getDriverOptTable().ParseArgs(
      Pointers, MissingIndex, MissingCount,
      opt::Visibility(options::ClangOption));
}

/// Whether \p Argument names an input, chooses the output, or makes the
/// compiler or the program write files of its own.
bool concernsFiles(const opt::Arg &Argument) {
  const opt::Option &Flag = Argument.getOption();
  for (options::ID Listed : {options::OPT_INPUT, options::OPT_o, options::OPT_x,
                             options::OPT_Action_Group, options::OPT_M_Group,
                             options::OPT_include_pch, options::OPT__DASH_DASH})
    if (Flag.matches(Listed))
      return true;
  if (Flag.matches(options::OPT_Wp_COMMA))
    return Argument.getNumValues() > 0 &&
           StringRef(Argument.getValue()).starts_with("-M");
  return any_of(ArrayRef<StringRef>{"--coverage", "-coverage", "-fprofile",
                                    "-ftest-coverage", "-fcoverage", "-pg",
                                    "-save-temps", "-ftime-trace", "-fdeps",
                                    "-fmodule-mapper", "-fdiagnostics-color",
                                    "-fcolor-diagnostics"},
                [&](StringRef Prefix) {
                  return Argument.getSpelling().starts_with(Prefix);
                });
}

/// Adds the \p Words that bear on meaning to \p Unit, and the linker's to
/// \p LinkFlags unless that is null.
void classifyFlags(ArrayRef<std::string> Words, CompileCommand &Unit,
                   std::vector<std::string> *LinkFlags) {
  const opt::InputArgList Parsed = parseFlags(Words);
  bool ExpectsHeader = false;
  for (const opt::Arg *Argument : Parsed) {
    const opt::Option &Flag = Argument->getOption();
    // An -include bypasses the driver, which would replace the header with a
    // precompiled one that lies beside it.
    bool IsFrontendFlag = Flag.matches(options::OPT_Xclang);
    if (Flag.matches(options::OPT_include) ||
        (IsFrontendFlag && ExpectsHeader)) {
      append_range(Unit.Flags,
                   ArrayRef<const char *>{"-Xclang", "-include", "-Xclang",
                                          Argument->getValue()});
      ExpectsHeader = false;
      continue;
    }
    ExpectsHeader =
        IsFrontendFlag && StringRef(Argument->getValue()) == "-include";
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

types::ID typeOf(StringRef Path) {
  StringRef Extension = sys::path::extension(Path).substr(1);
  // Clang does not know these extensions, which are used for template code.
  if (is_contained({"inl", "ipp", "tpp", "tcc", "inc", "h++"}, Extension))
    return types::TY_CXXHeader;
  return types::lookupTypeForExtension(Extension);
}

} // namespace

bool isHeader(StringRef Path) {
  const types::ID Type = typeOf(Path);
  return Type != types::TY_INVALID && types::onlyPrecompileType(Type);
}

bool isSourceOrHeader(StringRef Path) {
  return isHeader(Path) || typeOf(Path) == types::TY_C ||
         typeOf(Path) == types::TY_CXX;
}

CompileCommand commandOf(const DatabaseEntry &Entry,
                         ArrayRef<std::string> ExtraFlags) {
  CompileCommand Unit{.File = CompileCommand::NoFile,
                      .IsCxx =
                          types::isCXX(typeOf(Entry.Path)) ||
                          sys::path::filename(Entry.Words[0]).contains("++"),
                      .Directory = Entry.Directory,
                      .Path = Entry.Path,
                      .Object = Entry.Object,
                      .Words = Entry.Words};
  classifyFlags(Entry.Words, Unit, nullptr);
  classifyFlags(ExtraFlags, Unit, nullptr);
  return Unit;
}

std::vector<std::string> linkFlagsIn(ArrayRef<std::string> Flags) {
  CompileCommand Ignored;
  std::vector<std::string> LinkFlags;
  classifyFlags(Flags, Ignored, &LinkFlags);
  return LinkFlags;
}

std::vector<std::string> nativeFlagsIn(ArrayRef<std::string> Words) {
  const opt::InputArgList Parsed = parseFlags(Words);
  const SmallVector<const opt::Arg *> Arguments(Parsed.begin(), Parsed.end());
  std::vector<std::string> Flags;
  for (size_t Position = 0; Position < Arguments.size(); ++Position) {
    const opt::Arg &Argument = *Arguments[Position];
    // A precompiled header would bring the original text back.
    if (Argument.getOption().matches(options::OPT_Xclang) &&
        StringRef(Argument.getValue()) == "-include-pch") {
      ++Position;
      continue;
    }
    if (concernsFiles(Argument) || isLinkFlag(Argument.getOption()))
      continue;
    // Clang's own spelling of a flag may be unknown to another compiler.
    size_t End = Position + 1 < Arguments.size()
                     ? Arguments[Position + 1]->getIndex()
                     : Words.size();
    append_range(Flags, Words.take_front(End).drop_front(Argument.getIndex()));
  }
  return Flags;
}

Expected<BuildRecipe> findRecipe(ArrayRef<std::string> Paths,
                                 StringRef BuildFolder,
                                 ArrayRef<std::string> ExtraFlags) {
  Expected<Database> Compiled = loadDatabase(Paths.front(), BuildFolder);
  if (!Compiled)
    return Compiled.takeError();
  return findRecipe(Paths, *Compiled, ExtraFlags);
}

Expected<BuildRecipe> findRecipe(ArrayRef<std::string> Paths,
                                 const Database &Compiled,
                                 ArrayRef<std::string> ExtraFlags) {
  SmallVector<types::ID> Types;
  for (StringRef Path : Paths) {
    Types.push_back(typeOf(Path));
    if (!is_contained({types::TY_C, types::TY_CXX, types::TY_CHeader,
                       types::TY_CXXHeader},
                      Types.back()))
      return createStringError("'" + Path +
                               "' is not named like a C or C++ file");
  }
  bool OnlyHeaders = all_of(Types, types::onlyPrecompileType);
  SmallString<256> WorkingFolder;
  if (std::error_code Problem = sys::fs::current_path(WorkingFolder))
    return errorCodeToError(Problem);

  BuildRecipe Recipe{{}, linkFlagsIn(ExtraFlags)};
  for (unsigned File = 0; File < Paths.size(); ++File) {
    if (types::onlyPrecompileType(Types[File]) && !(OnlyHeaders && File == 0))
      continue;
    CompileCommand Unit{
        File, types::isCXX(Types[File]), WorkingFolder.str().str(), {}};
    SmallString<256> Target(Paths[File]);
    (void)sys::fs::real_path(Paths[File], Target);
    auto Entry = find_if(Compiled.Entries, [&](const DatabaseEntry &Candidate) {
      return Candidate.compiles(Paths[File]) || Candidate.compiles(Target);
    });
    if (Entry == Compiled.Entries.end())
      classifyFlags(ExtraFlags, Unit, nullptr);
    else
      Unit = commandOf(*Entry, ExtraFlags);
    Unit.File = File;
    Recipe.Units.push_back(std::move(Unit));
  }
  return Recipe;
}

} // namespace relrepair
