#include "Setup.h"
#include "relrepair/Oracles/SpecOracle.h"
#include "relrepair/Workspace/Sources.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

class Loader {
public:
  Loader(Session &Into, const Options &Given, const Deadline &Limit)
      : Into(Into), Given(Given), Limit(Limit) {}

  /// Loads the files alone if they link so, and otherwise with their project.
  Expected<ParsedProgram> load(const Program &Files, const SourceFile &Spec);

private:
  Expected<ParsedProgram> parse(BuildRecipe Recipe, const Program &Files,
                                const SourceFile &Spec);
  Error setHeaderFlags(CompileCommand &Unit, const Database &Commands,
                       const Program &Files);
  bool standsAlone(ParsedProgram &Sources) const;

  Session &Into;
  const Options &Given;
  const Deadline &Limit;
};

Expected<ParsedProgram> Loader::parse(BuildRecipe Recipe, const Program &Files,
                                      const SourceFile &Spec) {
  ParsedProgram Sources{std::make_unique<Toolchain>(std::move(Recipe), Files,
                                                    Spec, *Into.Temporary)};
  Sources.Tools->setJobs(Given.Jobs);
  Sources.Tools->setCache(Into.Kept);
  Sources.Tools->setDeadline(Limit);
  if (Error Problem = Sources.Tools->parseOriginal().moveInto(Sources.Tree))
    return Problem;
  return Sources;
}

/// A file with no entry of its own is compiled as by a unit that includes it.
Error Loader::setHeaderFlags(CompileCommand &Unit, const Database &Commands,
                             const Program &Files) {
  Expected<BuildGraph> Graph = BuildGraph::load(Commands, Given.Jobs, Limit);
  if (!Graph)
    return Graph.takeError();
  Expected<Affected> Readers =
      Graph->affectedUnits({Files[Unit.File]}, Given.CompilerFlags);
  if (!Readers)
    return Readers.takeError();
  if (!Readers->Units.empty()) {
    const CompileCommand &Reader = Readers->Units[0];
    Unit = {Unit.File, Reader.IsCxx, Reader.Directory, Reader.Flags};
    Unit.Words = Reader.Words;
  }
  return Error::success();
}

bool Loader::standsAlone(ParsedProgram &Sources) const {
  bool HasEntry =
      !Given.Spec.empty() || any_of(Sources.Tree->Nodes, [](const Node &Code) {
        return Code.is(NodeKind::Function) && Code.Token == "main";
      });
  if (!HasEntry || !Given.Executable.empty())
    return false;
  Expected<std::string> Path =
      Sources.Tools->build(Sources.Tree->Files, BuildKind::Quick);
  if (Path)
    removeTree(*Path);
  return Path || !isLinkFailure(Path.takeError());
}

Expected<ParsedProgram> Loader::load(const Program &Files,
                                     const SourceFile &Spec) {
  Expected<Database> Commands = loadDatabase(Files[0].Path, Given.BuildFolder);
  if (!Commands)
    return Commands.takeError();
  auto Paths = to_vector(map_range(Files, std::mem_fn(&SourceFile::Path)));
  Expected<BuildRecipe> Recipe =
      findRecipe(Paths, *Commands, Given.CompilerFlags);
  if (!Recipe)
    return Recipe.takeError();
  Recipe->LinkFlags = extraLinkFlags(Given);
  if (Commands->Entries.empty())
    return parse(std::move(*Recipe), Files, Spec);

  for (CompileCommand &Unit : Recipe->Units) {
    const std::string &Path = Files[Unit.File].Path;
    if (isHeader(Path) || Unit.Words.empty())
      if (Error Problem = setHeaderFlags(Unit, *Commands, Files))
        return Problem;
    if (Unit.Words.empty() && !Given.BuildFolder.empty())
      Into.Warnings.push_back(
          {{Path, 1},
           "compile_commands.json has no entry for this file, so it gets only "
           "the flags after '--'"});
  }
  Expected<ParsedProgram> Alone = parse(*Recipe, Files, Spec);
  if (!Alone || Recipe->Units[0].Words.empty())
    return Alone;
  Expected<BuildGraph> Graph =
      BuildGraph::load(std::move(*Commands), Given.Jobs, Limit);
  if (!(Graph && needsProjectLink(*Graph, Files, Given.Spec.empty())) &&
      standsAlone(*Alone)) {
    consumeError(Graph.takeError());
    return Alone;
  }
  if (!Graph)
    return Graph.takeError();
  if (Error Problem = linkWithProject(
          *Recipe, *Graph, Files, Given.Spec.empty(), Given.Executable,
          Given.CompilerFlags, *Into.Temporary, Limit))
    return Problem;
  return parse(std::move(*Recipe), Files, Spec);
}

Error buildReference(Session &Into, const Options &Given,
                     const Deadline &Limit) {
  Expected<ParsedProgram> Good =
      loadOtherProgram(Into, Given, Given.Reference, Limit);
  if (!Good)
    return Good.takeError();
  Expected<std::string> Path =
      Good->Tools->build(Good->Tree->Files, BuildKind::Quick);
  if (!Path)
    return Path.takeError();
  Into.Reference = std::make_unique<WorkerPool>(
      *Path, WorkerPool::Setup{Given.Jobs, true, true, Given.Allowed},
      *Into.Temporary);
  return Error::success();
}

} // namespace

Expected<ParsedProgram> loadOtherProgram(Session &Open, Options Given,
                                         const std::string &Path,
                                         const Deadline &Limit) {
  // It may be in another language than the program.
  if (sys::path::extension(Path) != sys::path::extension(Given.Files[0]))
    erase_if(Given.CompilerFlags,
             [](StringRef Flag) { return Flag.starts_with("-std="); });
  Given.Executable.clear();
  Expected<Program> Files = readProgram(Path);
  if (!Files)
    return Files.takeError();
  const size_t Warnings = Open.Warnings.size();
  Expected<ParsedProgram> Other = Loader(Open, Given, Limit).load(*Files, {});
  Open.Warnings.resize(Warnings);
  return Other;
}

Parsed setUpProgram(Session &Into, const Options &Given, const Program &Files,
                    const Deadline &Limit) {
  SourceFile Spec;
  if (!Given.Spec.empty())
    if (Error Problem = readSource(Given.Spec).moveInto(Spec))
      return Problem;
  Into.SpecPath = Spec.Path;
  Expected<ParsedProgram> Base = Loader(Into, Given, Limit).load(Files, Spec);
  if (!Base)
    return Base.takeError();
  Into.Tools = std::move(Base->Tools);
  if (Error Problem =
          Into.Tools->setUserCompiler(Given.Compiler, Given.CompilerFlags))
    return Problem;
  if (!Given.Reference.empty())
    if (Error Problem = buildReference(Into, Given, Limit))
      return Problem;
  if (!Given.Spec.empty())
    Into.Judge = makeSpecOracle(Spec, Given.Seed, Given.Samples);
  else if (Error Problem = setUpTests(Into, Given, *Base->Tree, Limit))
    return Problem;
  return std::move(Base->Tree);
}

} // namespace relrepair
