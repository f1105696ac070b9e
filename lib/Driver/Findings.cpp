#include "Findings.h"

namespace relrepair {
namespace {

constexpr size_t MaxSuspects = 3, MaxExamples = 4, MaxFailures = 25;

/// The first few suspects that are code, one to a line.
std::vector<Suspect> worthShowing(llvm::ArrayRef<Suspect> Suspects,
                                  const Program &Files) {
  std::vector<Suspect> Shown;
  for (Suspect Place : Suspects) {
    llvm::StringRef Text = Files[Place.Where.File].Text;
    Range &Span = Place.Where.Span;
    Span.End =
        std::min<size_t>(Span.End, Text.find_first_of("\r\n", Span.Begin));
    auto SameLine = [&](const Suspect &Earlier) {
      LineTable Lines(Text);
      return Earlier.Where.File == Place.Where.File &&
             Lines.line(Earlier.Where.Span.Begin) == Lines.line(Span.Begin);
    };
    if (Shown.size() < MaxSuspects && !Span.empty() &&
        llvm::none_of(Shown, SameLine))
      Shown.push_back(Place);
  }
  return Shown;
}

/// The graph of programs, with the steps as a path through it.
void addGraph(Result &Report, const SearchResult &Found) {
  Report.Graph = Found.Programs.empty() ? Found.Reached : Found.Programs;
  if (Report.Graph.empty())
    Report.Graph.push_back({"", {}, Report.BaseCompetent});
  Report.Path = {0};
  for (auto [Index, Taken] : llvm::enumerate(Found.Steps)) {
    Patch Changes = Found.changes(Index + 1);
    unsigned Competent = Taken.Competent.count();
    Program Text = applyPatch(Report.Original, Changes);
    unsigned Position =
        llvm::find_if(Report.Graph,
                      [&](const ExploredProgram &Other) {
                        return Other.Competent == Competent &&
                               applyPatch(Report.Original, Other.Changes) ==
                                   Text;
                      }) -
        Report.Graph.begin();
    if (Position == Report.Graph.size())
      Report.Graph.push_back({"", Changes, Competent});
    if (std::vector<unsigned> &Edges =
            Report.Graph[Report.Path.back()].MoreCorrect;
        !llvm::is_contained(Edges, Position))
      Edges.push_back(Position);
    Report.Path.push_back(Position);
  }
}

/// Up to \p Count of \p States, from the first to the last.
std::vector<StateId> spreadOver(const Domain &States, size_t Count) {
  auto All = llvm::to_vector(States.set_bits());
  std::vector<StateId> Chosen;
  Count = std::min(Count, All.size());
  Chosen.reserve(Count);
  for (size_t Index = 0; Index < Count; ++Index)
    Chosen.push_back(All[Index * All.size() / Count]);
  return Chosen;
}

void addSteps(Result &Report, Engine &Runs, const SearchResult &Found,
              size_t Examples) {
  const Domain *Before = &Found.Base;
  for (const auto &[Changes, Competent] : Found.Steps) {
    ReportedStep &Added = Report.Steps.emplace_back(
        ReportedStep{Changes, compare(*Before, Competent), "", Competent});
    for (StateId Id : spreadOver(Domain(Competent).reset(*Before), Examples))
      Added.Examples.push_back(
          Found.States[Id].Name.empty()
              ? Runs.explain(Found.changes(Report.Steps.size()),
                             Found.States[Id], Found.Budget)
                    .Words.State
              : "test " + Found.States[Id].Name);
    Added.Gained = Added.Examples.front();
    Before = &Competent;
  }
}

} // namespace

Result describe(Session &Open, const SearchResult &Found, bool InDetail,
                Result Report) {
  Engine &Runs = *Open.Runs;
  const Domain &Final = Found.competent();
  Report.Original = Runs.original().Files;
  Report.States = Final.size();
  Report.Exhaustive = Found.Exhaustive;
  Report.FreshStates = Found.FreshStates;
  Report.StatesAreTests = Open.SpecPath.empty();
  Report.Base = Found.Base;
  Report.BaseCompetent = Found.Base.count();
  addSteps(Report, Runs, Found, InDetail ? MaxExamples : 1);

  for (StateId Id :
       spreadOver(Domain(Final).flip(), InDetail ? MaxFailures : 1))
    Report.Failures.push_back(
        failingRun(Open, Found.changes(), Found.States[Id], Found.Budget));
  // A test that is red for the user keeps the program from being called
  // correct.
  if (!Found.FailingTest.empty())
    Report.Failures.push_back(
        {"test " + Found.FailingTest,
         {{}, "it fails with " + Found.ConfirmedBy + " only"}});
  bool IsCorrect = Report.Failures.empty();
  if (!IsCorrect) {
    Report.FailingState = Report.Failures[0].State;
    Report.Failure = Report.Failures[0].Failure;
  }
  if (Found.Steps.empty())
    Report.Is = IsCorrect ? Outcome::AlreadyCorrect : Outcome::Stalled;
  else
    Report.Is = IsCorrect ? Outcome::Repaired : Outcome::Improved;

  std::vector<Finding> OfResult = warningsOf(Open, Found);
  Report.Warnings = warningsOf(Open);
  llvm::append_range(Report.Warnings, OfResult);
  if (const std::string &Name = Runs.space().FailedByReference; !Name.empty())
    Report.Warnings.push_back(
        {{},
         "the reference fails the test '" + Name +
             "', so its answers to generated inputs are not used"});
  for (protocol::Place Where :
       Found.Steps.empty() ? Runs.caveats().Tolerated : Found.Tolerated)
    Report.Tolerated.push_back(findingAt(Where, Open));
  if (!Found.ConfirmedBy.empty() && Report.Is != Outcome::Stalled)
    Report.ConfirmedBy = {Found.ConfirmedBy};
  Report.Withheld = Found.Withheld;
  for (const SetAside &Aside : Runs.caveats().SetAsideTests)
    if (Aside.Why == SetAside::Flaky)
      Report.Unstable.push_back("test " + Aside.Test.Name);
  Report.UnstableCount = Report.Unstable.size();
  Report.FaultDensity = Found.FaultDensity;
  if (Found.Steps.empty())
    Report.Suspects = worthShowing(Found.Suspects, Report.Original);
  Report.Programs = Found.Programs;
  Report.TimedOut = Found.TimedOut;
  Report.Exhausted = Found.Exhausted && !Found.TimedOut && !IsCorrect;
  if (!InDetail)
    return Report;
  addGraph(Report, Found);
  Report.Suspicion = Found.Suspects;
  if (Report.StatesAreTests)
    for (const State &Test : Found.States)
      Report.StateNames.push_back(Test.Name);
  return Report;
}

} // namespace relrepair
