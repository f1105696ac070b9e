// Runs the program beside correct ones, to match their variables by value.
#include "Setup.h"
#include "Tuning.h"

using namespace llvm;

namespace relrepair {

/// Gives no values if the traced program does not build.
static ValueTrace valuesOf(const SyntaxTree &Tree, Toolchain &Tools,
                           Session &Open, const Options &Given,
                           const Deadline &Limit) {
  ValueTrace Values;
  std::optional<std::string> Path =
      expectedToOptional(Tools.build(withValueTracing(Tree), BuildKind::Quick));
  if (!Path)
    return Values;
  ArrayRef<State> States = Open.Runs->space().States;
  std::vector<Run> Runs;
  for (size_t Index = 0; Index < States.size();
       Index += States.size() / tuning::TracedTests + 1)
    Runs.push_back({.Input = States[Index].Input,
                    .Budget = tuning::TracedSteps,
                    .Options = protocol::Survey});
  WorkerPool Workers(*Path, {1, true, true, Given.Allowed}, *Open.Temporary);
  consumeError(
      Workers.run(Runs, Limit, [&](size_t Test, const RunResult &Result) {
        readValues(Result.Output, Test, Values);
      }));
  return Values;
}

void loadSolutions(Session &Open, const Options &Given, const Deadline &Limit) {
  std::vector<std::string> Paths = Given.Solutions;
  if (!Given.Reference.empty())
    Paths = {Given.Reference};
  if (Paths.empty() || none_of(Open.Families, [](const Family *Enabled) {
        return Enabled->Name == "from-solution";
      }))
    return;
  const SyntaxTree &Edited = Open.Runs->original();
  const ValueTrace OfEdited = valuesOf(Edited, *Open.Tools, Open, Given, Limit);
  for (const std::string &Path : Paths)
    if (std::optional<ParsedProgram> Correct =
            expectedToOptional(loadOtherProgram(Open, Given, Path, Limit));
        Correct && Correct->Tree->IsCxx == Edited.IsCxx) {
      const ValueTrace OfCorrect =
          valuesOf(*Correct->Tree, *Correct->Tools, Open, Given, Limit);
      Open.Solutions.push_back(matchVariables(std::move(Correct->Tree),
                                              OfCorrect, Edited, OfEdited));
    }
}

} // namespace relrepair
