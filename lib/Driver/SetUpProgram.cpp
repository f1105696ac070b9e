#include "Setup.h"
#include "Sources.h"
#include "relrepair/Oracles/SpecOracle.h"
#include "relrepair/Oracles/TestOracle.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

struct Loaded {
  std::unique_ptr<Toolchain> Tools;
  std::unique_ptr<SyntaxTree> Tree;
};

class Loader {
public:
  Loader(Session &Made, const Options &Given, const Deadline &Limit)
      : Made(Made), Given(Given), Limit(Limit) {}

  /// The files alone if they make a program; else with their project.
  Expected<Loaded> load(const Program &Files, const SourceFile &Spec);

private:
  Expected<Loaded> parse(BuildRecipe Recipe, const Program &Files,
                         const SourceFile &Spec);
  Error flagHeader(CompileCommand &Unit, const Database &Compiled,
                   const Program &Files);
  bool standsAlone(Loaded &Own) const;

  Session &Made;
  const Options &Given;
  const Deadline &Limit;
};

Expected<Loaded> Loader::parse(BuildRecipe Recipe, const Program &Files,
                               const SourceFile &Spec) {
  Loaded Own{std::make_unique<Toolchain>(std::move(Recipe), Files, Spec,
                                         *Made.Temporary)};
  Own.Tools->setJobs(Given.Jobs);
  Own.Tools->setDeadline(Limit);
  if (Error Problem = Own.Tools->parseOriginal().moveInto(Own.Tree))
    return Problem;
  return Own;
}

/// A header on its own is compiled as by a unit that includes it.
Error Loader::flagHeader(CompileCommand &Unit, const Database &Compiled,
                         const Program &Files) {
  Expected<BuildGraph> Graph = BuildGraph::load(Compiled, Given.Jobs, Limit);
  if (!Graph)
    return Graph.takeError();
  Expected<Affected> Readers =
      Graph->affectedUnits({Files[0]}, Given.CompilerFlags);
  if (!Readers)
    return Readers.takeError();
  if (!Readers->Units.empty()) {
    const CompileCommand &Reader = Readers->Units[0];
    Unit = {Unit.File, Reader.IsCxx, Reader.Directory, Reader.Flags};
    Unit.Words = Reader.Words;
  }
  return Error::success();
}

bool Loader::standsAlone(Loaded &Own) const {
  bool HasEntry =
      !Given.Spec.empty() || any_of(Own.Tree->Nodes, [](const Node &At) {
        return At.is(NodeKind::Function) && At.Token == "main";
      });
  if (!HasEntry || !Given.Executable.empty())
    return false;
  Expected<std::string> Path =
      Own.Tools->build(Own.Tree->Files, BuildKind::Quick);
  if (Path)
    removeTree(*Path);
  return Path || !isLinkFailure(Path.takeError());
}

Expected<Loaded> Loader::load(const Program &Files, const SourceFile &Spec) {
  Expected<Database> Compiled = loadDatabase(Files[0].Path, Given.BuildFolder);
  if (!Compiled)
    return Compiled.takeError();
  auto Paths = to_vector(map_range(Files, std::mem_fn(&SourceFile::Path)));
  Expected<BuildRecipe> Recipe =
      findRecipe(Paths, *Compiled, Given.CompilerFlags);
  if (!Recipe)
    return Recipe.takeError();
  Recipe->LinkFlags = extraLinkFlags(Given);
  if (Compiled->Entries.empty())
    return parse(std::move(*Recipe), Files, Spec);

  for (CompileCommand &Unit : Recipe->Units) {
    const std::string &Path = Files[Unit.File].Path;
    if (isHeader(Path))
      if (Error Problem = flagHeader(Unit, *Compiled, Files))
        return Problem;
    if (Unit.Words.empty() && !Given.BuildFolder.empty())
      Made.Warnings.push_back(
          {{Path, 1},
           "compile_commands.json has no entry for this file, so it gets only "
           "the flags after '--'"});
  }
  Expected<Loaded> Alone = parse(*Recipe, Files, Spec);
  if (!Alone || Recipe->Units[0].Words.empty() || standsAlone(*Alone))
    return Alone;
  Expected<BuildGraph> Graph =
      BuildGraph::load(std::move(*Compiled), Given.Jobs, Limit);
  if (!Graph)
    return Graph.takeError();
  if (Error Problem = linkWithProject(
          *Recipe, *Graph, Files, Given.Spec.empty(), Given.Executable,
          Given.CompilerFlags, *Made.Temporary, Limit))
    return Problem;
  return parse(std::move(*Recipe), Files, Spec);
}

Error buildReference(Session &Made, Options Given, const Deadline &Limit) {
  // The reference may be in another language than the program.
  if (sys::path::extension(Given.Reference) !=
      sys::path::extension(Given.Files[0]))
    erase_if(Given.CompilerFlags,
             [](StringRef Flag) { return Flag.starts_with("-std="); });
  Given.Executable.clear();
  Expected<Program> Files = readProgram(Given.Reference);
  if (!Files)
    return Files.takeError();
  size_t Warnings = Made.Warnings.size();
  Expected<Loaded> Good = Loader(Made, Given, Limit).load(*Files, {});
  Made.Warnings.resize(Warnings);
  if (!Good)
    return Good.takeError();
  Expected<std::string> Path = Good->Tools->build(*Files, BuildKind::Quick);
  if (!Path)
    return Path.takeError();
  Made.Reference = std::make_unique<WorkerPool>(
      *Path, WorkerPool::Setup{Given.Jobs, true, true, Given.Allowed},
      *Made.Temporary);
  return Error::success();
}

Expected<std::vector<Test>> testsIn(StringRef Folder, const Options &Given) {
  Expected<std::vector<Test>> Tests = readTests(Folder);
  if (Tests && Given.Match != MatchMode::Exact)
    for_each(*Tests, useUnixLines);
  return Tests;
}

Error openTests(Session &Made, const Options &Given, const Deadline &Limit) {
  Expected<OutputMatcher> Matcher =
      OutputMatcher::create(Given.Match, Given.Extract, Given.Tolerance);
  if (!Matcher)
    return Matcher.takeError();
  Expected<std::vector<Test>> Tests = testsIn(Given.Tests, Given);
  if (!Tests)
    return Tests.takeError();
  if (Error Problem = filterTests(*Tests, Given.TestFilter))
    return Problem;
  if (!Given.Reference.empty())
    if (Error Problem = buildReference(Made, Given, Limit))
      return Problem;
  Made.Judge = makeTestOracle(std::move(*Tests), std::move(*Matcher),
                              Made.Reference.get(), Given.Seed,
                              Given.Allowed.OutputBytes);
  if (Given.HeldOut.empty())
    return Error::success();
  Expected<std::vector<Test>> HeldOut = testsIn(Given.HeldOut, Given);
  if (!HeldOut)
    return HeldOut.takeError();
  return statesOf(*HeldOut, Made.Reference.get(), Limit).moveInto(Made.HeldOut);
}

} // namespace

Parsed setUpProgram(Session &Made, const Options &Given, const Program &Files,
                    const Deadline &Limit) {
  SourceFile Spec;
  if (!Given.Spec.empty())
    if (Error Problem = readSource(Given.Spec).moveInto(Spec))
      return Problem;
  Made.SpecPath = Spec.Path;
  Expected<Loaded> Own = Loader(Made, Given, Limit).load(Files, Spec);
  if (!Own)
    return Own.takeError();
  Made.Tools = std::move(Own->Tools);
  if (Error Problem =
          Made.Tools->setUserCompiler(Given.Compiler, Given.CompilerFlags))
    return Problem;
  if (!Given.Spec.empty())
    Made.Judge = makeSpecOracle(Spec, Given.Seed, Given.Samples);
  else if (Error Problem = openTests(Made, Given, Limit))
    return Problem;
  return std::move(Own->Tree);
}

} // namespace relrepair
