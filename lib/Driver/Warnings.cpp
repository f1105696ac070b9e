// Says what limits the trust in a result, and where two builds disagree.
#include "Findings.h"
#include "relrepair/Frontend/Portability.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

constexpr size_t MaxNamedTests = 5, MaxDependences = 3, MaxQuotedBytes = 400;
constexpr size_t MaxCodeWarnings = 5;
/// How many failing states are tried with the user's compiler, for how long.
constexpr size_t MaxTriedNatively = 8;
constexpr double NativeSeconds = 0.2;

/// Undefined behaviour in common code can set hundreds of tests aside.
void addSetAsideTests(std::vector<Finding> &Warnings, ArrayRef<SetAside> All,
                      SetAside::Reason Why) {
  const bool Passes = Why == SetAside::PassesOnlyNatively;
  size_t Count = 0;
  for (const SetAside &Aside : All)
    if (Aside.Why == Why && ++Count <= MaxNamedTests)
      Warnings.push_back(
          {{},
           formatv("test {0} {1} {2}, but {3} {4}; it cannot guide the search",
                   Aside.Test.Name, Passes ? "passes" : "fails",
                   Aside.Runner.empty()
                       ? "in the project's build"
                       : "when " + Aside.Runner + " runs the suite",
                   Passes ? "fails" : "passes",
                   Aside.Runner.empty()
                       ? "when Clang compiles the named files"
                       : "on its own; the runner's verdict counts")});
  if (Count > MaxNamedTests)
    Warnings.back().Message +=
        formatv("; nor can {0} more like it", Count - MaxNamedTests);
}

void addCompilerDependences(std::vector<Finding> &Warnings,
                            const Session &Open) {
  const SyntaxTree &Tree = Open.Runs->original();
  std::vector<CompilerDependence> Places = findCompilerDependences(Tree);
  for (const auto &[File, Span, Reason] :
       ArrayRef(Places).take_front(MaxDependences))
    Warnings.push_back(
        {{Tree.Files[File].Path, LineTable(Tree.textOf(File)).line(Span.Begin)},
         "the compilers may differ here, as " + Reason});
}

/// Clang's warnings about the code that the failing runs pass through.
void addCodeWarnings(std::vector<Finding> &Warnings, const SyntaxTree &Tree,
                     ArrayRef<Suspect> Suspects) {
  size_t Count = 0;
  for (const CodeWarning &Warning : Tree.Warnings) {
    const bool IsReached =
        Suspects.empty() || any_of(Suspects, [&](const Suspect &Place) {
          return Place.Where.File == Warning.File &&
                 Place.Where.Span.contains(Range::at(Warning.Offset));
        });
    if (IsReached && ++Count <= MaxCodeWarnings)
      Warnings.push_back(
          {{Tree.Files[Warning.File].Path,
            LineTable(Tree.textOf(Warning.File)).line(Warning.Offset)},
           Warning.Message});
  }
}

std::string nameOf(Session &Open, const Patch &Changes, const State &Tried) {
  return Tried.Name.empty()
             ? Open.Runs->explain(Changes, Tried, MaxBudget / 16).Words.State
             : "test " + Tried.Name;
}

} // namespace

std::vector<Finding> warningsOf(Session &Open) {
  const Caveats &Noted = Open.Runs->caveats();
  std::vector<Finding> Warnings = Open.Warnings;
  if (Open.Builder && !Open.Builder->warning().empty())
    Warnings.push_back({{}, Open.Builder->warning()});
  if (const auto &Pairs = Open.Runs->space().Contradictions; !Pairs.empty())
    Warnings.push_back(
        {{},
         formatv("tests {0} and {1} have the same input but expect different "
                 "output, so no program passes both",
                 Pairs[0].first, Pairs[0].second)});
  for (auto Why : {SetAside::PassesOnlyNatively, SetAside::FailsOnlyNatively})
    addSetAsideTests(Warnings, Noted.SetAsideTests, Why);
  for (const SetAside &Aside : Noted.SetAsideTests)
    if (Aside.Why == SetAside::Heavy)
      Warnings.push_back({{},
                          "test " + Aside.Test.Name +
                              " takes too long to guide the search; a patch "
                              "must pass it in the project's own build"});
  if (const std::optional<NativeFailure> &Failure = Noted.FirstNativeFailure) {
    Warnings.push_back(
        {{},
         formatv(Failure->Changes.empty()
                     ? "{0} passes in the tool's own runs, but fails with {1}"
                     : "a patch that held in the tool's own runs was rejected, "
                       "as {0} then fails with {1}",
                 nameOf(Open, Failure->Changes, Failure->Failed),
                 Failure->By)});
    addCompilerDependences(Warnings, Open);
  }
  auto AddProblem = [&](const std::string &Effect, StringRef Cause) {
    if (!Cause.empty())
      Warnings.push_back(
          {{}, Effect + ": " + Cause.take_back(MaxQuotedBytes).rtrim().str()});
  };
  AddProblem("each candidate needs a whole build, and undefined behaviour goes "
             "unseen, as the project does not build with the tool's objects",
             Noted.SchemaProblem);
  if (Noted.SchemaProblem.empty())
    AddProblem("not confirmed under AddressSanitizer", Noted.SanitizerProblem);
  if (const auto &Tests = Noted.FailingOnlySanitized; !Tests.empty())
    AddProblem("not wholly confirmed under AddressSanitizer",
               formatv("the original fails test {0}{1} there, and only there",
                       *Tests.begin(),
                       Tests.size() == 1
                           ? ""
                           : formatv(" and {0} more", Tests.size() - 1).str())
                   .str());
  AddProblem("not confirmed with " + Open.Tools->userCompiler() +
                 ", which cannot build the original",
             Noted.CompilerProblem);
  AddProblem("not confirmed by the project's own test runner",
             Noted.RunnerProblem);
  return Warnings;
}

std::vector<Finding> warningsOf(Session &Open, const SearchResult &Found) {
  std::vector<Finding> Warnings;
  if (Found.Steps.empty() && !Found.Base.all())
    addCodeWarnings(Warnings, Open.Runs->original(), Found.Suspects);
  for (protocol::Place Where : Found.Mended) {
    Finding &Mended = Warnings.emplace_back(findingAt(Where, Open));
    Mended.Message =
        "undefined behaviour: " + Mended.Message +
        "; the original passes in spite of it, and the patch mends it";
  }
  if (Found.GivenUp > 0 && Found.GivenUpAfter < Policy().MaxOriginalBudget)
    Warnings.push_back(
        {{},
         formatv("the original was stopped after {0} loop iterations and calls "
                 "on {1} of the {2} that still fail; those count as failing "
                 "before, too",
                 Found.GivenUpAfter, Found.GivenUp,
                 Open.SpecPath.empty() ? "tests" : "states")});
  if (!Found.Exhaustive && Found.FreshStates == 0 &&
      (!Found.Steps.empty() || Found.Base.all()))
    Warnings.push_back(
        {{},
         "the result holds for the sample, but was not tried on fresh states"});

  // What still fails may not fail for the user at all.
  if (Open.Builder || Open.Runs->caveats().FirstNativeFailure)
    return Warnings;
  Check Failing{Found.changes(), Found.States, Domain(Found.competent()).flip(),
                Found.Budget, Rigor::Native};
  Failing.Seconds = NativeSeconds;
  while (Failing.Among.count() > MaxTriedNatively)
    Failing.Among.reset(Failing.Among.find_last());
  std::optional<CheckResult> Native = Open.Runs->check(Failing);
  if (Native && !Native->ConfirmedBy.empty() && Native->Passing.any()) {
    FailingRun Told =
        failingRun(Open, Found.changes(),
                   Found.States[Native->Passing.find_first()], Found.Budget);
    Warnings.push_back(
        {Told.Failure.Where,
         formatv("{0} passes with {1}, but fails in the tool's own runs: {2}",
                 Told.State, Native->ConfirmedBy, Told.Failure.Message)});
    addCompilerDependences(Warnings, Open);
  }
  return Warnings;
}

} // namespace relrepair
