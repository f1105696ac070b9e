// Sets a session up for a project that is judged by its own test suite.
#include "Setup.h"
#include "relrepair/Oracles/Suite.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

using Targets = std::vector<const LinkStep *>;

class SuiteLoader {
public:
  SuiteLoader(Session &Open, const Options &Given, BuildGraph Graph,
              const Deadline &Limit)
      : Open(Open), Given(Given), Graph(std::move(Graph)), Limit(Limit) {}

  Parsed load(const Program &Files);

private:
  Error planCopies(const Program &Files);
  Error makeOracle();
  Targets builtTargets() const;
  Expected<Affected> affected(const Program &Files) const;

  Session &Open;
  const Options &Given;
  BuildGraph Graph;
  const Deadline &Limit;
  /// Where the user's commands run.
  std::string Folder;
  /// What the tests need; all that has been built if that is not known.
  Targets Needed;
};

Error SuiteLoader::planCopies(const Program &Files) {
  CopyPlan Plan{Graph.roots(Files), !Given.BuildCommand.empty()};
  std::string Here = resolvePath(".");
  bool IsInside = any_of(Plan.Roots, [&](const std::string &Root) {
    return isWithin(Here, Root);
  });
  Folder = IsInside ? Here : Plan.Roots[0];
  if (!Given.CommandFolder.empty())
    Folder = resolvePath(Given.CommandFolder);
  for (const SourceFile &File : Files)
    if (Plan.Whole && !isWithin(File.Path, Plan.Roots[0]))
      return createStringError("'" + File.Path +
                               "' is outside the project in '" + Plan.Roots[0] +
                               "'");
  Expected<std::string> Runtime = writePreloadLibrary(*Open.Temporary);
  if (!Runtime)
    return Runtime.takeError();
  Open.Project = std::make_unique<ProjectCopies>(
      std::move(Plan), std::move(*Runtime), *Open.Temporary);
  return Error::success();
}

Targets SuiteLoader::builtTargets() const {
  Targets Built;
  for (const LinkStep &Step : Graph.steps())
    if (Step.Makes != LinkStep::Archive && sys::fs::exists(Step.Output))
      Built.push_back(&Step);
  return Built;
}

Error SuiteLoader::makeOracle() {
  const std::string &Build = Graph.database().Folder;
  SuiteRequest Request{
      .GoogleTest = Given.GoogleTest,
      .CTest = Given.CTest,
      .TestCommands = Given.TestCommands,
      .Filter = Given.TestFilter,
      .Folder = Folder,
      .BuildFolder = Build,
      .BuildsByCommand = !Given.BuildCommand.empty(),
      .CacheValue = [&](StringRef Name) { return cacheValue(Build, Name); }};
  for (const LinkStep *Step : builtTargets())
    Request.Programs.push_back(Step->Output);
  WorkerPool AsBuilt(*Open.Project, std::make_shared<Artifacts>(""),
                     {.Allowed = Given.Allowed}, *Open.Temporary);
  auto Framework = openTestFramework(Request, AsBuilt, Limit);
  if (!Framework)
    return Framework.takeError();
  for (const std::string &Program : (*Framework)->neededPrograms())
    Needed.push_back(Graph.stepFor(Program));
  Open.Judge = makeSuiteOracle(std::move(*Framework), Given.Allowed,
                               [&Warnings = Open.Warnings](std::string Text) {
                                 Warnings.push_back({{}, std::move(Text)});
                               });
  return Error::success();
}

Expected<Affected> SuiteLoader::affected(const Program &Files) const {
  if (Given.BuildCommand.empty() && Graph.steps().empty())
    return createStringError(
        "cannot tell how the project in '" + Graph.database().Folder +
        "' is linked, as it is not built by Ninja or by CMake's Makefiles; "
        "give --build-command");
  Expected<Affected> Rebuilt =
      Given.BuildCommand.empty()
          ? Graph.affectedIn(Needed.empty() ? builtTargets() : Needed, Files,
                             Given.CompilerFlags)
          : Graph.affectedUnits(Files, Given.CompilerFlags);
  for (auto [Index, File] : enumerate(Files))
    if (Rebuilt &&
        none_of(Rebuilt->Units, [Wanted = Index](const CompileCommand &Unit) {
          return is_contained(Unit.Reads, Wanted);
        }))
      return createStringError(
          "'" + File.Path +
          "' is no part of the tests: no unit of theirs in '" +
          Graph.database().Folder + "/compile_commands.json' is built from it");
  return Rebuilt;
}

Parsed SuiteLoader::load(const Program &Files) {
  if (Error Problem = planCopies(Files))
    return Problem;
  if (Error Problem = makeOracle())
    return Problem;
  Expected<Affected> Rebuilt = affected(Files);
  if (!Rebuilt)
    return Rebuilt.takeError();

  bool Relinks = Given.BuildCommand.empty();
  if (Relinks && !Rebuilt->Outdated.empty())
    Open.Warnings.push_back(
        {{},
         "the build is stale, as the named files have changed since; they "
         "were compiled anew"});
  Open.Tools = std::make_unique<Toolchain>(
      BuildRecipe{Rebuilt->Units,
                  {},
                  Relinks ? Product::ProjectObject : Product::ProjectAssembly},
      Files, SourceFile(), *Open.Temporary);
  Open.Tools->setJobs(Given.Jobs);
  BuildContext Context{*Open.Tools, *Open.Project, *Open.Temporary,
                       Files,       Given.Jobs,    Given.Allowed};
  Open.Builder = Relinks ? makeRelinker(Context, std::move(*Rebuilt),
                                        extraLinkFlags(Given))
                         : makeCommandBuilder(Context, std::move(*Rebuilt),
                                              Given.BuildCommand, Folder);
  return Open.Tools->parseOriginal();
}

} // namespace

Parsed setUpSuite(Session &Open, const Options &Given, const Program &Files,
                  const Deadline &Limit) {
  Expected<Database> Compiled =
      loadDatabase(Files[0].Path, Given.BuildFolder, /*LookInBuild=*/true);
  if (!Compiled)
    return Compiled.takeError();
  if (Compiled->Folder.empty())
    return createStringError(
        "there is no compile_commands.json above '" + Files[0].Path +
        "'; name its folder with -p. CMake writes one with "
        "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON, and Make with 'bear -- make'");
  Expected<BuildGraph> Graph =
      BuildGraph::load(std::move(*Compiled), Given.Jobs, Limit);
  if (!Graph)
    return Graph.takeError();
  return SuiteLoader(Open, Given, std::move(*Graph), Limit).load(Files);
}

} // namespace relrepair
