#include "Findings.h"
#include <cstring>

using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr size_t MaxSuspects = 3;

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
    return {{}, "the program does not end in time"};
  case Status::OutOfOutput:
    return {{}, "the program prints far too much"};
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

} // namespace

Result describe(Session &Open, const SearchResult &Found) {
  Engine &Runs = *Open.Runs;
  Result Made;
  const Domain &Final = Found.competent();
  if (Found.Steps.empty())
    Made.Is = Final.all() ? Outcome::AlreadyCorrect : Outcome::Stalled;
  else
    Made.Is = Final.all() ? Outcome::Repaired : Outcome::Improved;
  Made.Original = Runs.original();
  Made.States = Final.size();
  Made.Exhaustive = Runs.isExhaustive();
  Made.StatesAreTests = Open.SpecPath.empty();
  Made.BaseCompetent = Found.Base.count();
  const Domain *Before = &Found.Base;
  for (const Step &Next : Found.Steps) {
    StateId Gained = *llvm::find_if(Next.Competent.set_bits(), [&](StateId Id) {
      return !Before->test(Id);
    });
    Explanation Example = Runs.explain(Found.changes(Made.Steps.size() + 1),
                                       Gained, Found.Budget);
    Made.Steps.push_back(
        {Next.Changes, compare(*Before, Next.Competent), Example.Words.State});
    Before = &Next.Competent;
  }
  if (!Final.all()) {
    Explanation Seen =
        Runs.explain(Found.changes(), Final.find_first_unset(), Found.Budget);
    Made.FailingState = Seen.Words.State;
    Made.Failure = failureOf(Seen, Open);
  }
  for (Place Where : Runs.tolerated())
    Made.Warnings.push_back(
        {lineOf(Where, Open),
         "undefined behaviour: " + nameOf(Where.kind()) +
             "; tolerated here, as the original passes in spite of it"});
  if (!Runs.sanitizerProblem().empty())
    Made.Warnings.push_back({{},
                             "not confirmed under AddressSanitizer: " +
                                 Runs.sanitizerProblem().str()});
  Made.FaultDensity = Found.FaultDensity;
  Made.RunnersUp = Found.RunnersUp;
  Made.Suspects = worthShowing(Found.Suspects, Made.Original);
  Made.Programs = Found.Programs;
  Made.TimedOut = Found.TimedOut;
  return Made;
}

} // namespace relrepair
