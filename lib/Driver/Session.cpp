// Loads and checks what the user has named.
#include "relrepair/Driver/Driver.h"
#include "relrepair/Oracles/SpecOracle.h"
#include "relrepair/Oracles/TestOracle.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

Expected<SourceFile> readSource(StringRef Name) {
  auto Buffer = MemoryBuffer::getFile(Name);
  if (!Buffer)
    return createStringError("cannot read '" + Name +
                             "': " + Buffer.getError().message());
  StringRef Text = (*Buffer)->getBuffer();
  if (hasUTF16ByteOrderMark({Text.data(), Text.size()}))
    return createStringError("'" + Name +
                             "' is encoded as UTF-16; save it as UTF-8");
  // The folder is resolved, so that paths relative to the working folder hold.
  SmallString<256> Path;
  StringRef Folder = sys::path::parent_path(Name);
  if (std::error_code Problem =
          sys::fs::real_path(Folder.empty() ? "." : Folder, Path))
    return createFileError(Name, Problem);
  sys::path::append(Path, sys::path::filename(Name));
  return SourceFile{Path.str().str(), Text.str()};
}

struct Loaded {
  std::unique_ptr<Toolchain> Tools;
  std::unique_ptr<SyntaxTree> Tree;
};

Expected<Loaded> load(ArrayRef<std::string> Names, const SourceFile &Spec,
                      const Options &Given, Scratch &Temporary) {
  if (Names.size() >= protocol::Place::SpecFile)
    return createStringError("at most 253 files can be repaired together");
  Program Files;
  std::vector<std::string> Paths;
  for (const std::string &Name : Names) {
    Expected<SourceFile> File = readSource(Name);
    if (!File)
      return File.takeError();
    if (File->Path == Spec.Path)
      return createStringError("'" + Name +
                               "' is the spec, which is never edited");
    if (is_contained(Paths, File->Path))
      continue;
    Paths.push_back(File->Path);
    Files.push_back(std::move(*File));
  }
  Expected<BuildRecipe> Recipe =
      findRecipe(Paths, Given.BuildFolder, Given.CompilerFlags);
  if (!Recipe)
    return Recipe.takeError();
  Loaded Made{std::make_unique<Toolchain>(std::move(*Recipe), std::move(Files),
                                          Spec, Temporary)};
  if (Error Problem = Made.Tools->parseOriginal().moveInto(Made.Tree))
    return Problem;
  return Made;
}

Error checkOracle(const Options &Given) {
  if (Given.Files.empty())
    return createStringError("name the file to repair; see --help");
  if (Given.Spec.empty() == Given.Tests.empty())
    return createStringError("give exactly one of --spec and --tests");
  bool ComparesOutput = !Given.Reference.empty() || !Given.HeldOut.empty() ||
                        !Given.Extract.empty() || Given.Tolerance ||
                        Given.Match != MatchMode::Lines;
  if (ComparesOutput && Given.Tests.empty())
    return createStringError("--reference, --held-out, --match, --extract and "
                             "--tolerance need --tests");
  return Error::success();
}

Error buildReference(Session &Made, Options Given) {
  // The reference may be in another language than the program.
  if (sys::path::extension(Given.Reference) !=
      sys::path::extension(Given.Files[0]))
    erase_if(Given.CompilerFlags,
             [](StringRef Flag) { return Flag.starts_with("-std="); });
  Expected<Loaded> Good = load(Given.Reference, {}, Given, *Made.Temporary);
  if (!Good)
    return Good.takeError();
  Expected<std::string> Path =
      Good->Tools->build(Good->Tree->Files, BuildKind::Quick);
  if (!Path)
    return Path.takeError();
  Made.Reference =
      std::make_unique<Pool>(*Path, Pool::Setup{Given.Jobs}, *Made.Temporary);
  return Error::success();
}

Error openTests(Session &Made, const Options &Given, const Deadline &Limit) {
  Expected<OutputMatcher> Matcher =
      OutputMatcher::create(Given.Match, Given.Extract, Given.Tolerance);
  if (!Matcher)
    return Matcher.takeError();
  Expected<std::vector<Test>> Tests = readTests(Given.Tests);
  if (!Tests)
    return Tests.takeError();
  if (!Given.Reference.empty())
    if (Error Problem = buildReference(Made, Given))
      return Problem;
  Made.Judge = makeTestOracle(std::move(*Tests), std::move(*Matcher),
                              Made.Reference.get(), Given.Seed);
  if (Given.HeldOut.empty())
    return Error::success();
  Expected<std::vector<Test>> HeldOut = readTests(Given.HeldOut);
  if (!HeldOut)
    return HeldOut.takeError();
  return statesOf(*HeldOut, Made.Reference.get(), Limit).moveInto(Made.HeldOut);
}

} // namespace

Expected<std::unique_ptr<Session>> Session::open(const Options &Given,
                                                 const Deadline &Limit) {
  if (Error Problem = checkOracle(Given))
    return Problem;
  EngineOptions How{Given.Engine, Given.Jobs};
  if (Error Problem = selectFamilies(Given.Edits).moveInto(How.Families))
    return Problem;
  auto Made = std::make_unique<Session>();
  if (Error Problem = Scratch::create().moveInto(Made->Temporary))
    return Problem;
  SourceFile Spec;
  if (!Given.Spec.empty())
    if (Error Problem = readSource(Given.Spec).moveInto(Spec))
      return Problem;
  Made->SpecPath = Spec.Path;
  Expected<Loaded> Own = load(Given.Files, Spec, Given, *Made->Temporary);
  if (!Own)
    return Own.takeError();
  Made->Tools = std::move(Own->Tools);
  if (Error Problem = Region::create(*Own->Tree, Given.Functions, Given.Lines)
                          .moveInto(How.Editable))
    return Problem;
  if (!Given.Spec.empty())
    Made->Judge = makeSpecOracle(Spec, Given.Seed, Given.Samples);
  else if (Error Problem = openTests(*Made, Given, Limit))
    return Problem;
  if (Error Problem =
          Engine::create(std::move(Own->Tree), *Made->Tools, *Made->Judge,
                         *Made->Temporary, std::move(How), Limit)
              .moveInto(Made->Runs))
    return Problem;
  return Made;
}

} // namespace relrepair
