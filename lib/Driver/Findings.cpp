#include "Findings.h"
#include <cstring>

using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr size_t MaxSuspects = 3;
constexpr size_t MaxExamples = 4;
constexpr size_t MaxFailures = 25;
constexpr size_t MaxOutputShown = 4000;

std::string nameOf(Fault Kind) {
  // In the order of the enumeration.
  constexpr const char *Names[] = {"signed overflow",
                                   "a division by zero or with overflow",
                                   "a shift out of range",
                                   "an index out of bounds",
                                   "a conversion out of range",
                                   "a missing return",
                                   "a read of an uninitialised value",
                                   "an invalid memory access",
                                   "unreachable code"};
  return Names[std::min(static_cast<size_t>(Kind), std::size(Names) - 1)];
}

FileLine lineOf(Place Where, const Session &Open) {
  const Program &Files = Open.Runs->original();
  if (Where.file() < Files.size())
    return {Files[Where.file()].Path, Where.line()};
  return Where.file() == Place::SpecFile ? FileLine{Open.SpecPath, Where.line()}
                                         : FileLine();
}

Finding failureOf(const Explanation &Seen, const Session &Open) {
  const Reply &Answer = Seen.Answer;
  if (!Seen.Words.Failure.empty())
    return {{Open.SpecPath, Seen.Words.SpecLine}, Seen.Words.Failure};
  switch (Answer.End) {
  case Status::Undefined:
    return {lineOf({Answer.Detail}, Open),
            "undefined behaviour: " + nameOf(Place{Answer.Detail}.kind())};
  case Status::Crashed:
    return {{},
            std::string("the program crashes (") +
                strsignal(static_cast<int>(Answer.Detail)) + ")"};
  case Status::OutOfSteps:
    return {{},
            "the program does not end within " + std::to_string(Answer.Steps) +
                " loop iterations and calls"};
  case Status::OutOfTime:
    return {{}, "the program does not end in time (--run-timeout)"};
  case Status::OutOfOutput:
    return {{}, "the program prints far too much (--max-output)"};
  case Status::OutOfMemory:
    return {{}, "the program uses too much memory (--max-memory)"};
  case Status::OutOfFileSize:
    return {{}, "the program writes too large a file (--max-file-size)"};
  case Status::OutOfProcesses:
    return {
        {},
        "the program starts too many processes or threads (--max-processes)"};
  case Status::Exited:
    return {{}, "the program exits before the spec has ended"};
  case Status::Threw:
    return {{}, "an exception escapes"};
  case Status::Diverged:
    return {{},
            "the bounds of a draw depend on the program, and no longer hold "
            "the state"};
  default:
    return {{},
            "the result depends on uninitialised memory, or on more steps than "
            "were allowed"};
  }
}

/// The first few suspects that are code, one to a line.
std::vector<Suspect> worthShowing(llvm::ArrayRef<Suspect> Suspects,
                                  const Program &Files) {
  std::vector<Suspect> Shown;
  for (Suspect Next : Suspects) {
    llvm::StringRef Text = Files[Next.Where.File].Text;
    Range &Span = Next.Where.Span;
    Span.End =
        std::min<size_t>(Span.End, Text.find_first_of("\r\n", Span.Begin));
    auto SameLine = [&](const Suspect &Earlier) {
      LineTable Lines(Text);
      return Earlier.Where.File == Next.Where.File &&
             Lines.line(Earlier.Where.Span.Begin) == Lines.line(Span.Begin);
    };
    if (Shown.size() < MaxSuspects && !Span.empty() &&
        llvm::none_of(Shown, SameLine))
      Shown.push_back(Next);
  }
  return Shown;
}

/// The graph of programs, with the steps as a path through it.
void addGraph(Result &Made, const SearchResult &Found) {
  Made.Graph = Found.Programs.empty() ? Found.Reached : Found.Programs;
  if (Made.Graph.empty())
    Made.Graph.push_back({"", {}, Made.BaseCompetent});
  Made.Path = {0};
  for (auto [Index, Next] : llvm::enumerate(Found.Steps)) {
    Patch Changes = Found.changes(Index + 1);
    unsigned Competent = Next.Competent.count();
    Program Text = applyPatch(Made.Original, Changes);
    unsigned Own =
        llvm::find_if(Made.Graph,
                      [&](const ExploredProgram &Other) {
                        return Other.Competent == Competent &&
                               applyPatch(Made.Original, Other.Changes) == Text;
                      }) -
        Made.Graph.begin();
    if (Own == Made.Graph.size())
      Made.Graph.push_back({"", Changes, Competent});
    if (std::vector<unsigned> &Edges = Made.Graph[Made.Path.back()].MoreCorrect;
        !llvm::is_contained(Edges, Own))
      Edges.push_back(Own);
    Made.Path.push_back(Own);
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

void addSteps(Result &Made, Engine &Runs, const SearchResult &Found,
              size_t Examples) {
  const Domain *Before = &Found.Base;
  for (const Step &Next : Found.Steps) {
    ReportedStep &Own = Made.Steps.emplace_back(ReportedStep{
        Next.Changes, compare(*Before, Next.Competent), "", Next.Competent});
    for (StateId Id :
         spreadOver(Domain(Next.Competent).reset(*Before), Examples))
      Own.Examples.push_back(
          Runs.explain(Found.changes(Made.Steps.size()), Id, Found.Budget)
              .Words.State);
    Own.Gained = Own.Examples.front();
    Before = &Next.Competent;
  }
}

/// A test that is red for the user keeps the program from being called correct,
/// even if the tool's own build passes it.
std::optional<std::string> stillRed(Engine &Runs, const Patch &Changes) {
  std::vector<State> Red;
  for (const SetAside &Next : Runs.setAside())
    if (Next.Why == SetAside::FailsOnlyNatively)
      Red.push_back(Next.Test);
  Domain Passing = Runs.nativeDomain(Changes, Red).value_or(Domain(Red.size()));
  if (Passing.all())
    return std::nullopt;
  return Red[Passing.find_first_unset()].Name;
}

/// Undefined behaviour in common code can set hundreds of tests aside.
std::vector<Finding> differingTests(llvm::ArrayRef<SetAside> All,
                                    SetAside::Reason Why) {
  constexpr size_t MaxNamed = 5;
  std::vector<Finding> Found;
  size_t Count = 0;
  for (const SetAside &Next : All)
    if (Next.Why == Why && ++Count <= MaxNamed)
      Found.push_back(
          {{},
           "test " + Next.Test.Name +
               (Why == SetAside::PassesOnlyNatively
                    ? " passes in the project's build, but fails"
                    : " fails in the project's build, but passes") +
               " when Clang compiles the named files; it cannot guide the "
               "search"});
  if (Count > MaxNamed)
    Found.back().Message +=
        "; nor can " + std::to_string(Count - MaxNamed) + " more like it";
  return Found;
}

} // namespace

FailingRun failingRun(Session &Open, const Patch &Changes, StateId Id,
                      uint64_t Budget) {
  Explanation Seen = Open.Runs->explain(Changes, Id, Budget);
  FailingRun Made{Seen.Words.State, failureOf(Seen, Open),
                  Open.Runs->states()[Id].Expected};
  if (Made.Expected)
    Made.Expected = Made.Expected->substr(0, MaxOutputShown);
  if (Open.SpecPath.empty())
    Made.Actual = Seen.Output.substr(0, MaxOutputShown);
  return Made;
}

std::vector<Finding> warningsOf(const Session &Open) {
  const Engine &Runs = *Open.Runs;
  std::vector<Finding> Warnings = Open.Warnings;
  if (Open.Builder && !Open.Builder->warning().empty())
    Warnings.push_back({{}, Open.Builder->warning()});
  for (Place Where : Runs.tolerated())
    Warnings.push_back(
        {lineOf(Where, Open),
         "undefined behaviour: " + nameOf(Where.kind()) +
             "; tolerated here, as the original passes in spite of it"});
  for (SetAside::Reason Why :
       {SetAside::PassesOnlyNatively, SetAside::FailsOnlyNatively})
    llvm::append_range(Warnings, differingTests(Runs.setAside(), Why));
  if (!Runs.schemaProblem().empty())
    Warnings.push_back({{},
                        "each candidate needs a whole build, and undefined "
                        "behaviour goes unseen, as "
                        "the project does not build with the tool's objects: " +
                            Runs.schemaProblem().take_back(400).str()});
  else if (!Runs.sanitizerProblem().empty())
    Warnings.push_back({{},
                        "not confirmed under AddressSanitizer: " +
                            Runs.sanitizerProblem().str()});
  return Warnings;
}

Result describe(Session &Open, const SearchResult &Found, bool InDetail) {
  Engine &Runs = *Open.Runs;
  Result Made;
  const Domain &Final = Found.competent();
  Made.Original = Runs.original();
  Made.States = Final.size();
  Made.Exhaustive = Runs.isExhaustive();
  Made.StatesAreTests = Open.SpecPath.empty();
  Made.Base = Found.Base;
  Made.BaseCompetent = Found.Base.count();
  addSteps(Made, Runs, Found, InDetail ? MaxExamples : 1);

  for (StateId Id :
       spreadOver(Domain(Final).flip(), InDetail ? MaxFailures : 1))
    Made.Failures.push_back(
        failingRun(Open, Found.changes(), Id, Found.Budget));
  if (std::optional<std::string> Red = stillRed(Runs, Found.changes()))
    Made.Failures.push_back(
        {"test " + *Red, {{}, "it fails in the project's own build only"}});
  bool IsCorrect = Made.Failures.empty();
  if (!IsCorrect) {
    Made.FailingState = Made.Failures[0].State;
    Made.Failure = Made.Failures[0].Failure;
  }
  if (Found.Steps.empty())
    Made.Is = IsCorrect ? Outcome::AlreadyCorrect : Outcome::Stalled;
  else
    Made.Is = IsCorrect ? Outcome::Repaired : Outcome::Improved;

  Made.Warnings = warningsOf(Open);
  for (const SetAside &Next : Runs.setAside())
    if (Next.Why == SetAside::Flaky)
      Made.Unstable.push_back("test " + Next.Test.Name);
  Made.UnstableCount = Made.Unstable.size();
  Made.FaultDensity = Found.FaultDensity;
  Made.RunnersUp = Found.RunnersUp;
  if (Found.Steps.empty())
    Made.Suspects = worthShowing(Found.Suspects, Made.Original);
  Made.Programs = Found.Programs;
  Made.TimedOut = Found.TimedOut;
  if (!InDetail)
    return Made;
  addGraph(Made, Found);
  Made.Suspicion = Found.Suspects;
  for (const State &Next :
       Made.StatesAreTests ? Runs.states() : llvm::ArrayRef<State>())
    Made.StateNames.push_back(Next.Name);
  return Made;
}

} // namespace relrepair
