#include "Claims/BruteForce.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair::testing::claims {

/// Reads the lines that Harness/enumerate.c prints.
static Behavior parseRuns(StringRef Output) {
  Behavior Runs;
  for (StringRef Line : split(Output.rtrim('\n'), '\n')) {
    auto [Key, Description] = Line.drop_front(2).split('\t');
    Runs[Key.str()] = {static_cast<RunVerdict>(Line.front()),
                       Description.str()};
  }
  return Runs;
}

Expected<std::string> BruteForce::build(const std::string &Text) {
  if (auto Known = Executables.find(Text); Known != Executables.end())
    return Known->second;
  std::string Executable =
      Folder.path("program" + std::to_string(Executables.size()));
  Words Command{StringRef(Subject.File).ends_with(".cpp") ? "g++" : "gcc",
                "-w",
                "-pipe",
                "-o",
                Executable,
                "-fsanitize-coverage=trace-pc",
                Support.object("limits.c")};
  if (Mode == BuildMode::TrapUndefined)
    append_range(Command, Words{"-fsanitize=undefined",
                                "-fsanitize-undefined-trap-on-error"});
  // Only a whole program may end itself and still pass.
  if (Subject.Oracle != OracleKind::TestFolder)
    Command.emplace_back("-Wl,--wrap=exit,--wrap=_Exit,--wrap=quick_exit");
  std::string Source = Text;
  if (Subject.Oracle == OracleKind::Spec) {
    Source += "\n" + Subject.Folder.read("spec.h");
    append_range(Command, Words{"-I", Harness::includeFolder(),
                                Support.object("enumerate.c")});
  } else if (Subject.Oracle == OracleKind::Suite) {
    Source +=
        "\n" + Subject.Folder.read("checks.c") + Subject.Folder.read("main.c");
  }
  Command.push_back(Folder.write(Subject.File, Source));
  if (Error Problem = mustRun(Folder, Command).takeError())
    return Problem;
  return Executables[Text] = Executable;
}

Behavior BruteForce::runTests(const std::string &Executable,
                              ArrayRef<TestRun> Tests) const {
  // Tests may leave files for later ones, but not for another version.
  TemporaryFolder WorkingFolder;
  Behavior Runs;
  for (const TestRun &Test : Tests) {
    Words Command{Executable};
    append_range(Command, Test.Arguments);
    Finished Process = WorkingFolder.execute(Command, Test.Input);
    bool Passed =
        Subject.Oracle == OracleKind::Suite
            ? Process.Status == 0
            : Process.Status >= 0 && StringRef(Process.Out).rtrim() ==
                                         StringRef(Test.ExpectedOutput).rtrim();
    Runs[Test.Name + ","] = {Passed ? RunVerdict::Passed : RunVerdict::Failed,
                             "test " + Test.Name};
  }
  return Runs;
}

Expected<const Behavior &> BruteForce::behaviorOf(const std::string &Text) {
  if (auto Known = Behaviors.find(Text); Known != Behaviors.end())
    return Known->second;
  Expected<std::string> Executable = build(Text);
  if (!Executable)
    return Executable.takeError();
  if (Subject.Oracle != OracleKind::Spec)
    return Behaviors[Text] = runTests(*Executable, Subject.Tests);
  Expected<std::string> Output = mustRun(Folder, {*Executable});
  if (!Output)
    return Output.takeError();
  return Behaviors[Text] = parseRuns(*Output);
}

Expected<Behavior> BruteForce::heldOutBehaviorOf(const std::string &Text) {
  Expected<std::string> Executable = build(Text);
  if (!Executable)
    return Executable.takeError();
  return runTests(*Executable, Subject.HeldOut);
}

} // namespace relrepair::testing::claims
