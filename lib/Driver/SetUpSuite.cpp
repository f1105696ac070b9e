// Sets a session up for a project that is judged by its own test suite.
#include "ChooseCode.h"
#include "Setup.h"
#include "Tuning.h"
#include "relrepair/Project/BuildFolder.h"
#include "relrepair/Project/Recording.h"
#include "spdlog/spdlog.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace relrepair {
namespace {

class SuiteLoader {
public:
  SuiteLoader(Session &Open, const Options &Given, Program Files,
              const Deadline &Limit)
      : Open(Open), Given(Given), Files(std::move(Files)), Limit(Limit) {}

  Parsed load();

private:
  Expected<Database> findDatabase() const;
  Error planCopies(std::vector<std::string> Roots);
  Error record();
  Error loadGraph();
  Error openFramework();
  Error survey();
  Error chooseFiles(const Targets &Programs);
  Expected<Affected> affected(const Targets &Programs) const;
  Expected<Affected> narrow(Affected &All);
  Error makeOracle(const Targets &Programs);
  /// Whether only the user's command knows how the project is linked.
  bool buildsByCommand() const {
    return !Given.BuildCommand.empty() && !Graph.recorded();
  }

  Session &Open;
  const Options &Given;
  Program Files;
  const Deadline &Limit;
  BuildGraph Graph;
  SuiteRequest Request;
  std::unique_ptr<TestFramework> Framework;
  /// What the tests need; all that has been built if that is not known.
  Targets Needed;
  std::vector<SurveyedTest> Survey;
};

/// A folder that CMake or Meson has configured needs no compile_commands.json.
Expected<Database> SuiteLoader::findDatabase() const {
  if (!Given.BuildFolder.empty())
    return sys::fs::is_directory(Given.BuildFolder)
               ? databaseOf(Given.BuildFolder, Limit)
               : loadDatabase("", Given.BuildFolder);
  const std::string Near = Files.empty() ? resolvePath("any") : Files[0].Path;
  Expected<Database> Listed = loadDatabase(Near, "", /*LookInBuild=*/true);
  // A command that runs Make here does not use another system's build.
  const bool RunsMake = any_of(Given.TestCommands,
                               [](StringRef Command) {
                                 return Command.split(' ').first == "make" &&
                                        !Command.contains("-C");
                               }) &&
                        sourceFolderOf(".").empty();
  if (Listed && RunsMake && !sourceFolderOf(Listed->Folder).empty())
    return Database();
  if (!Listed || !Listed->Folder.empty() || RunsMake)
    return Listed;
  const std::string Build = findBuildFolder(sys::path::parent_path(Near).str());
  return Build.empty() ? std::move(Listed) : databaseOf(Build, Limit);
}

Error SuiteLoader::planCopies(std::vector<std::string> Roots) {
  CopyPlan Plan{std::move(Roots), !Given.BuildCommand.empty()};
  std::string Here = resolvePath(".");
  bool IsInside = any_of(Plan.Roots, [&](const std::string &Root) {
    return isWithin(Here, Root);
  });
  Request.Roots = Plan.Roots;
  Request.Folder = IsInside ? Here : Plan.Roots[0];
  if (!Given.CommandFolder.empty())
    Request.Folder = resolvePath(Given.CommandFolder);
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

/// Watches the user's commands build the project, or else `make`.
Error SuiteLoader::record() {
  std::string Root =
      resolvePath(Given.CommandFolder.empty() ? "." : Given.CommandFolder);
  // A Makefile in a subfolder may build from the folders above it.
  while (Root != "/" &&
         sys::fs::exists(sys::path::parent_path(Root) + "/Makefile"))
    Root = sys::path::parent_path(Root).str();
  for (const SourceFile &File : Files)
    Root = commonFolder(Root, File.Path);
  if (Error Problem = planCopies({Root}))
    return Problem;
  std::vector<std::string> Commands = Given.TestCommands;
  if (!Given.BuildCommand.empty())
    Commands.insert(Commands.begin(), Given.BuildCommand);
  auto Record = [&] {
    return recordBuild(Commands, Request.Folder, *Open.Project, *Open.Temporary,
                       Given.Allowed, Given.Jobs, Limit);
  };
  Expected<RecordedBuild> Recorded = Record();
  if (Recorded && Recorded->Steps.empty() && Given.BuildCommand.empty()) {
    Commands = {"make"};
    Recorded = Record();
  }
  if (!Recorded)
    return Recorded.takeError();
  if (Recorded->Steps.empty())
    return createStringError("cannot tell how the project in '" + Root +
                             "' is built, as '" + Commands[0] +
                             "' links no program; give --build-command\n" +
                             Recorded->Printed);
  Request.BuildMilliseconds = static_cast<uint32_t>(
      1000 * tuning::RecordedBuildSlack * Recorded->Seconds);
  Graph = BuildGraph::of(std::move(*Recorded), Given.Jobs, Limit);
  return Error::success();
}

Error SuiteLoader::loadGraph() {
  Expected<Database> Compiled = findDatabase();
  if (!Compiled)
    return Compiled.takeError();
  const bool HasCommands =
      !Given.TestCommands.empty() || !Given.BuildCommand.empty();
  if (Compiled->Folder.empty())
    return HasCommands
               ? record()
               : createStringError(
                     "there is no build folder of CMake or Meson, and no "
                     "compile_commands.json, near '" +
                     (Files.empty() ? resolvePath(".") : Files[0].Path) +
                     "'; build the project, or name the folder with -p");
  if (Error Problem = BuildGraph::load(std::move(*Compiled), Given.Jobs, Limit)
                          .moveInto(Graph))
    return Problem;
  if (Graph.steps().empty() && Given.BuildCommand.empty())
    return record();
  return planCopies(Graph.roots(Files));
}

Error SuiteLoader::openFramework() {
  const std::string &Build = Graph.database().Folder;
  Request.GoogleTest = Given.GoogleTest;
  Request.CTest = Given.CTest;
  Request.Meson = Given.Meson;
  Request.TestCommands = Given.TestCommands;
  Request.Filter = Given.TestFilter;
  Request.BuildFolder = Build;
  Request.BuildsByCommand = !Given.BuildCommand.empty();
  Request.CacheValue = [&](StringRef Name) { return cacheValue(Build, Name); };
  for (const LinkStep &Step : Graph.steps())
    if (Step.Makes != LinkStep::Archive &&
        (Graph.recorded() || sys::fs::exists(Step.Output))) {
      Request.Programs.push_back(Step.Output);
      Needed.push_back(&Step);
    }
  WorkerPool AsBuilt(*Open.Project, Graph.asBuilt(), {.Allowed = Given.Allowed},
                     *Open.Temporary);
  if (Error Problem =
          openTestFramework(Request, AsBuilt, Limit).moveInto(Framework))
    return Problem;
  if (const std::vector<std::string> Named = Framework->neededPrograms();
      !Named.empty())
    erase_if(Needed, [&](const LinkStep *Step) {
      return !is_contained(Named, Step->Output);
    });
  return Error::success();
}

/// Finds out which programs fail as the user has built them, once.
Error SuiteLoader::survey() {
  if (!Survey.empty() || buildsByCommand() || !Given.GoogleTest.empty() ||
      Given.compares())
    return Error::success();
  WorkerPool AsBuilt(
      *Open.Project, Graph.asBuilt(),
      {.Jobs = Given.Jobs, .InPlace = false, .Allowed = Given.Allowed},
      *Open.Temporary);
  return surveyTests(*Framework, Request.Programs, AsBuilt, Limit)
      .moveInto(Survey);
}

Error SuiteLoader::chooseFiles(const Targets &Programs) {
  const std::string &Sources = Request.Roots[0];
  Expected<std::vector<Program>> Groups =
      groupFiles(Graph, Programs, Survey, Sources);
  if (!Groups)
    return Groups.takeError();
  if (Groups->empty())
    return createStringError("the tests are built from no file of '" + Sources +
                             "' but tests, generated code and others' code; "
                             "build the project, or name the files to repair");
  Open.FileGroups = Groups->size();
  Files = std::move((*Groups)[std::min(Given.FileGroup, Groups->size() - 1)]);
  return Error::success();
}

Expected<Affected> SuiteLoader::affected(const Targets &Programs) const {
  return buildsByCommand()
             ? Graph.affectedUnits(Files, Given.CompilerFlags)
             : Graph.affectedIn(Programs, Files, Given.CompilerFlags);
}

/// Gives what the tool itself builds, and sets \p All to what a patch affects.
Expected<Affected> SuiteLoader::narrow(Affected &All) {
  if (Files.empty()) {
    if (Error Problem = survey())
      return Problem;
    const Targets Failing = failingPrograms(Graph, Survey, Given.KeptTests);
    if (Error Problem = chooseFiles(Failing.empty() ? Needed : Failing))
      return Problem;
  }
  if (Error Problem = affected(Needed).moveInto(All))
    return Problem;
  for (auto [Index, File] : enumerate(Files)) {
    if (any_of(All.Units, [Wanted = Index](const CompileCommand &Unit) {
          return is_contained(Unit.Reads, Wanted);
        }))
      continue;
    if (!Given.DropsUntestedFiles || Files.size() == 1)
      return createStringError(
          "'" + File.Path +
          "' is no part of the tests: no unit of theirs in '" +
          Graph.database().Folder + "' is built from it");
    Files.erase(Files.begin() + static_cast<ptrdiff_t>(Index));
    return narrow(All);
  }
  // A hunk's verdict is about every test.
  if (!Given.Diffs.empty())
    return All;
  if (Error Problem = isCostly(All) ? survey() : Error::success())
    return Problem;
  const Targets Built = deferCostlyTests(Graph, All, Given.KeptTests, Survey);
  Expected<Affected> Searched = Built.empty() ? All : affected(Built);
  if (!Searched || Built.empty() || Searched->Units.empty())
    return Searched && Searched->Units.empty() ? All : std::move(Searched);
  for (const SurveyedTest &Entry : Survey)
    if (Entry.IsDeferred)
      Open.DeferredTests.push_back(Entry.Test.Name);
  Framework = deferTests(std::move(Framework), Survey);
  return Searched;
}

Error SuiteLoader::makeOracle(const Targets &Programs) {
  Expected<std::vector<std::string>> Messages =
      failureMessagesOf(Graph, Programs, Request.Roots[0], Given.CheckMacros);
  if (!Messages)
    return Messages.takeError();
  Open.Judge = makeSuiteOracle(
      Given.GoogleTest.empty() ? splitIntoCases(std::move(Framework))
                               : std::move(Framework),
      Given.Allowed,
      [&Warnings = Open.Warnings](std::string Text) {
        Warnings.push_back({{}, std::move(Text)});
      },
      std::move(*Messages));
  return Error::success();
}

Parsed SuiteLoader::load() {
  if (Error Problem = loadGraph())
    return Problem;
  if (Error Problem = openFramework())
    return Problem;
  Affected All;
  Expected<Affected> Searched = narrow(All);
  if (!Searched)
    return Searched.takeError();
  if (Error Problem = makeOracle(Needed))
    return Problem;
  if (!buildsByCommand() && !All.Outdated.empty())
    Open.Warnings.push_back(
        {{},
         "the build is stale, as the named files have changed since; they "
         "were compiled anew"});
  Open.Tools = std::make_unique<Toolchain>(
      BuildRecipe{Searched->Units,
                  {},
                  buildsByCommand() ? Product::ProjectAssembly
                                    : Product::ProjectObject},
      Files, SourceFile(), *Open.Temporary);
  Open.Tools->setJobs(Given.Jobs);
  Open.Tools->setCache(Open.Kept);
  BuildContext Context{*Open.Tools, *Open.Project, *Open.Temporary,
                       Files,       Given.Jobs,    Given.Allowed};
  if (buildsByCommand())
    Open.Builder = makeCommandBuilder(Context, std::move(All),
                                      Given.BuildCommand, Request.Folder);
  else if (Open.DeferredTests.empty())
    Open.Builder = makeRelinker(Context, std::move(All), extraLinkFlags(Given));
  else
    Open.Builder = makeNarrowBuilder(
        makeRelinker(Context, std::move(*Searched), extraLinkFlags(Given)),
        makeRelinker(Context, std::move(All), extraLinkFlags(Given)));
  spdlog::debug("the build graph and the tests are known");
  return Open.Tools->parseOriginal();
}

} // namespace

Parsed setUpSuite(Session &Open, const Options &Given, const Program &Files,
                  const Deadline &Limit) {
  return SuiteLoader(Open, Given, Files, Limit).load();
}

} // namespace relrepair
