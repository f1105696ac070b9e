// The whole tool as a library: options in, a result out. The driver sets up an
// oracle and an engine for the user's files, hands them to the search of
// Search/Search.h, and puts what that finds into words.
#ifndef RELREPAIR_DRIVER_DRIVER_H
#define RELREPAIR_DRIVER_DRIVER_H

#include "relrepair/Engine/Engine.h"
#include "relrepair/Oracles/OutputMatcher.h"
#include "relrepair/Report/Result.h"
#include "relrepair/Search/Search.h"
#include "relrepair/Workspace/Fix.h"

namespace relrepair {

struct Options {
  /// With a project's suite and no files, the tool chooses them. With no
  /// oracle, it takes the suite of the CMake or Meson project that it runs in.
  std::vector<std::string> Files;
  std::string BuildFolder;
  std::vector<std::string> CompilerFlags;

  // The oracle is one of these two, or of the suites below.
  std::string Spec;
  std::string Tests;

  std::string Reference;
  std::string HeldOut;
  MatchMode Match = MatchMode::Lines;
  std::string Extract;
  std::optional<double> Tolerance;
  uint64_t Seed = 1;
  unsigned Samples = 2000;

  std::vector<std::string> Functions;
  std::vector<LineRange> Lines;
  std::string Edits;
  unsigned MaxSteps = UINT32_MAX;
  /// The default is 8, or 1 when exploring.
  std::optional<unsigned> MaxMultiplicity;
  double TimeLimit = 60;
  unsigned Jobs = 1;
  bool Explore = false;
  EngineKind Engine = EngineKind::Schema;

  /// When this becomes true, the search ends as at the time limit.
  const std::atomic<bool> *Interrupted = nullptr;
  std::function<void(unsigned Competent, unsigned States, size_t Candidates)>
      Progress;

  // A project's own suite.
  std::string GoogleTest;
  bool CTest = false;
  std::vector<std::string> TestCommands;
  std::string BuildCommand;
  /// Where those commands run; empty for the working folder.
  std::string CommandFolder;
  std::string TestFilter;
  /// The project's program that Tests run.
  std::string Executable;
  /// Each may hold several, quoted as in a shell.
  std::vector<std::string> LinkFlags;

  /// Edits fall on the lines changed since this git revision.
  std::string Since;
  /// Edits fall in the function around this line of the first file.
  unsigned AroundLine = 0;
  Limits Allowed;

  /// Either of these asks for a comparison in place of a repair.
  std::vector<std::string> Compare;
  std::string CompareRevision;
  /// Also gather what only the page and the graph show.
  bool InDetail = false;
  /// Told when set-up, whose parses cannot be interrupted, is over.
  std::function<void()> Loaded;

  /// The user's compiler, under which every claim must hold too. Empty asks for
  /// cc or c++ where one is installed, and "none" for no second compiler.
  std::string Compiler;
  /// Patches of the named files from outside, as further candidates.
  std::vector<Patch> Patches;

  /// Shell commands that print a valid input, and that judge an output.
  std::string Generator, Checker;
  /// Tests besides those in the folder, such as answered questions.
  std::vector<Test> MoreTests;
  /// Generated inputs, with the answers on which other programs agree.
  std::vector<Test> AgreedAnswers;
  /// The files of programs that pass the tests, besides the reference. Edits
  /// may take small pieces from them.
  std::vector<std::string> Solutions;
  /// Whether the program's constants shape the generated inputs.
  bool UsesConstants = true;
  /// Which patch is the result, from 1 in the order of rank.
  unsigned Pick = 1;
  /// If set, the most runners-up to confirm.
  std::optional<unsigned> RunnersUp;
  bool NeedsHighConfidence = false;
  /// Fill in Result::Pool.
  bool ListsPool = false;

  bool Meson = false;
  /// The home-made assertion macros and functions of the project's tests.
  std::vector<std::string> CheckMacros;
  /// Told the command line that the tool has filled in for a project.
  std::function<void(const std::string &)> Announce;
  /// With no Files, which group of the project's files to take.
  size_t FileGroup = 0;
  /// These tests are states, however costly their programs are.
  std::set<std::string> KeptTests;
  /// Ask a solver about the spec's whole space.
  bool Prove = false;
  /// The files of unified diffs to judge; "-" is the standard input.
  std::vector<std::string> Diffs;
  /// If false, a test that is a script runs whole for every candidate.
  bool ReplaysScripts = true;
  /// The files come from a diff or from git, so one that no test is built from
  /// is left out.
  bool DropsUntestedFiles = false;
  /// Where compiled headers are kept between runs; empty for nowhere.
  std::string CacheFolder;
  /// It is an error if that folder cannot be used.
  bool RequiresCache = false;

  bool usesSuite() const {
    return !GoogleTest.empty() || CTest || Meson || !TestCommands.empty();
  }
  bool hasOracle() const {
    return !Spec.empty() || usesInputs() || usesSuite();
  }
  bool compares() const { return !Compare.empty() || !CompareRevision.empty(); }
  /// Whether the states are inputs, of a folder or a generator.
  bool usesInputs() const { return !Tests.empty() || !Generator.empty(); }
};

/// The user's files, loaded and built. Its members refer to each other.
struct Session {
  static llvm::Expected<std::unique_ptr<Session>> open(const Options &Given,
                                                       const Deadline &Limit);
  /// With \p Files in place of those that the options name.
  static llvm::Expected<std::unique_ptr<Session>>
  open(const Options &Given, const Program &Files,
       std::function<bool(protocol::Place)> MayTolerate, const Deadline &Limit);

  std::unique_ptr<Scratch> Temporary;
  std::unique_ptr<Toolchain> Tools;
  std::unique_ptr<ProjectCopies> Project;
  std::unique_ptr<ProjectBuilder> Builder;
  std::vector<Finding> Warnings;
  std::string SpecPath;
  std::unique_ptr<WorkerPool> Reference;
  std::vector<Solution> Solutions;
  std::unique_ptr<Oracle> Judge;
  std::vector<State> HeldOut;
  std::unique_ptr<Engine> Runs;
  std::vector<const Family *> Families;
  Region Editable;
  /// The number of groups that the tool has made of the project's files.
  size_t FileGroups = 1;
  /// The tests that are no states, and only confirm a patch.
  std::vector<std::string> DeferredTests;
  Cache Kept;
};

/// Whether the options fit together.
llvm::Error checkOptions(const Options &Given);

/// The linker's flags, from among the compiler's and from LinkFlags.
std::vector<std::string> extraLinkFlags(const Options &Given);

/// The candidate sources, policy and limits on steps for a search in \p Open.
SearchOptions searchOptionsFor(const Options &Given, const Session &Open);

/// Changes no file. An error means that the input or the options are bad.
llvm::Expected<Result> run(const Options &Given);

inline llvm::Error applyFix(const Result &Found) {
  return applyFix(Found.Original, Found.changes());
}

int exitCodeOf(const Result &Found);

} // namespace relrepair

#endif
