#include "Setup.h"
#include "relrepair/Oracles/Suite.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

using Targets = std::vector<const LinkStep *>;

class SuiteLoader {
public:
  SuiteLoader(Session &Made, const Options &Given, BuildGraph Graph,
              const Deadline &Limit)
      : Made(Made), Given(Given), Graph(std::move(Graph)), Limit(Limit) {}

  Parsed load(const Program &Files);

private:
  Error openStage(const Program &Files);
  Expected<Suite> askCTest();
  Expected<SuiteLister> googleTests();
  Expected<SuiteLister> listedTests();
  Targets builtTargets() const;
  Targets targetsNamedBy(const Suite &Tests) const;
  Expected<Affected> affected(const Program &Files) const;

  Session &Made;
  const Options &Given;
  BuildGraph Graph;
  const Deadline &Limit;
  /// Where the user's commands run.
  std::string Folder;
  /// What the tests need; all that has been built if that is not known.
  Targets Needed;
};

Error SuiteLoader::openStage(const Program &Files) {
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
  Expected<std::string> Runtime = writePreloadLibrary(*Made.Temporary);
  if (!Runtime)
    return Runtime.takeError();
  Made.Project = std::make_unique<ProjectCopies>(
      std::move(Plan), std::move(*Runtime), *Made.Temporary);
  return Error::success();
}

Expected<Suite> SuiteLoader::askCTest() {
  const std::string &Build = Graph.database().Folder;
  if (!sys::fs::exists(Build + "/CTestTestfile.cmake"))
    return createStringError(
        "--ctest: '" + Build +
        "' has no tests; is enable_testing() called in the "
        "top CMakeLists.txt?");
  std::string CTest = cacheValue(Build, "CMAKE_CTEST_COMMAND");
  WorkerPool AsItIs(*Made.Project, std::make_shared<Artifacts>(""),
                    {1, false, false, Given.Allowed}, *Made.Temporary);
  return listCTests(CTest.empty() ? "ctest" : CTest, Build, AsItIs, Limit);
}

Targets SuiteLoader::builtTargets() const {
  Targets Built;
  for (const LinkStep &Step : Graph.steps())
    if (Step.Makes != LinkStep::Archive && sys::fs::exists(Step.Output))
      Built.push_back(&Step);
  return Built;
}

/// Empty if some test names none, and so might run any.
Targets SuiteLoader::targetsNamedBy(const Suite &Tests) const {
  Targets Built = builtTargets();
  Targets Named;
  for (const SuiteTest &Test : Tests) {
    // A program that no step makes is a copy of one, or a link to one.
    if (!Test.Command.Direct || !Test.Command.Before.empty() ||
        !Graph.stepFor(Test.Command.Words[0]))
      return {};
    for (const LinkStep *Step : Built)
      if (any_of(concat<const std::string>(Test.Command.Words,
                                           Test.Command.Variables),
                 [&](StringRef Text) { return Text.contains(Step->Output); }))
        Named.push_back(Step);
  }
  return Named;
}

Expected<SuiteLister> SuiteLoader::googleTests() {
  std::string Executable = resolvePath(Given.GoogleTest);
  if (Given.BuildCommand.empty()) {
    if (!sys::fs::exists(Executable))
      return createStringError("--gtest: there is no '" + Given.GoogleTest +
                               "'; build it first");
    SmallString<256> Real;
    (void)sys::fs::real_path(Executable, Real);
    if (!Graph.stepFor(Real))
      return createStringError("--gtest: the build in '" +
                               Graph.database().Folder + "' does not make '" +
                               Given.GoogleTest + "'");
    Executable = Real.str();
    Needed = {Graph.stepFor(Executable)};
  }
  // People run such a program by hand and through CTest, in different folders.
  std::vector<Launch> Places{{{}, Folder}};
  for (const SuiteTest &Test : expectedToOptional(askCTest()).value_or(Suite()))
    if (const Launch &Own = Test.Command;
        Places.size() == 1 && !Own.Words.empty() &&
        resolvePath(Own.Words[0]) == Executable &&
        (Own.Folder != Folder || !Own.Variables.empty()))
      Places.push_back({{}, Own.Folder, Own.Variables});
  return [Executable, Places, Filter = Given.TestFilter](
             WorkerPool &Base,
             const Deadline &Own) -> Expected<std::vector<Suite>> {
    auto Ways = listGoogleTests(Executable, Places, Base, Own);
    if (Ways)
      for (Suite &Tests : *Ways)
        if (Error Problem = filterTests(Tests, Filter))
          return Problem;
    return Ways;
  };
}

Expected<SuiteLister> SuiteLoader::listedTests() {
  Suite Tests;
  for (const std::string &Command : Given.TestCommands)
    Tests.push_back({Command, {{"/bin/sh", "-c", Command}, Folder}});
  if (Given.CTest)
    if (Error Problem = askCTest().moveInto(Tests))
      return Problem;
  if (Error Problem = filterTests(Tests, Given.TestFilter))
    return Problem;
  for (const SuiteTest &Test : Tests)
    if (Test.Command.Words.empty())
      return createStringError(
          "--ctest: the program of the test '" + Test.Name +
          "' is missing; build it, or leave it out with --test-filter");
  if (!Given.TestFilter.empty())
    Needed = targetsNamedBy(Tests);
  return
      [Tests](WorkerPool &, const Deadline &) -> Expected<std::vector<Suite>> {
        return std::vector<Suite>(1, Tests);
      };
}

Expected<Affected> SuiteLoader::affected(const Program &Files) const {
  if (Given.BuildCommand.empty() && Graph.steps().empty())
    return createStringError(
        "cannot tell how the project in '" + Graph.database().Folder +
        "' is linked, as it is not built by Ninja or by CMake's Makefiles; "
        "give --build-command");
  Expected<Affected> Parts =
      Given.BuildCommand.empty()
          ? Graph.affectedIn(Needed.empty() ? builtTargets() : Needed, Files,
                             Given.CompilerFlags)
          : Graph.affectedUnits(Files, Given.CompilerFlags);
  for (auto [Index, File] : enumerate(Files))
    if (Parts &&
        none_of(Parts->Units, [Own = Index](const CompileCommand &Unit) {
          return is_contained(Unit.Reads, Own);
        }))
      return createStringError(
          "'" + File.Path +
          "' is no part of the tests: no unit of theirs in '" +
          Graph.database().Folder + "/compile_commands.json' is built from it");
  return Parts;
}

Parsed SuiteLoader::load(const Program &Files) {
  if (Error Problem = openStage(Files))
    return Problem;
  Expected<SuiteLister> List =
      Given.GoogleTest.empty() ? listedTests() : googleTests();
  if (!List)
    return List.takeError();
  Made.Judge = makeSuiteOracle(std::move(*List), Given.Allowed);
  Expected<Affected> Parts = affected(Files);
  if (!Parts)
    return Parts.takeError();

  bool Relinks = Given.BuildCommand.empty();
  if (Relinks && !Parts->Outdated.empty())
    Made.Warnings.push_back(
        {{},
         "the build is stale, as the named files have changed since; they "
         "were compiled anew"});
  Made.Tools = std::make_unique<Toolchain>(
      BuildRecipe{Parts->Units,
                  {},
                  Relinks ? Product::ProjectObject : Product::ProjectAssembly},
      Files, SourceFile(), *Made.Temporary);
  Made.Tools->setJobs(Given.Jobs);
  BuildContext With{*Made.Tools, *Made.Project, *Made.Temporary,
                    Files,       Given.Jobs,    Given.Allowed};
  Made.Builder =
      Relinks ? makeRelinker(With, std::move(*Parts), extraLinkFlags(Given))
              : makeCommandBuilder(With, std::move(*Parts), Given.BuildCommand,
                                   Folder);
  return Made.Tools->parseOriginal();
}

} // namespace

Parsed setUpSuite(Session &Made, const Options &Given, const Program &Files,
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
  return SuiteLoader(Made, Given, std::move(*Graph), Limit).load(Files);
}

} // namespace relrepair
