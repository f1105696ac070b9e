// What a person reads on stderr.
#include "Snippet.h"
#include "relrepair/Report/Result.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The user's text cannot send control sequences to the terminal.
std::string printable(StringRef Text) {
  std::string Safe;
  for (char Letter : Text)
    if (static_cast<unsigned char>(Letter) < ' ' || Letter == 0x7F)
      Safe += "\\x" + utohexstr(Letter, true, 2);
    else
      Safe += Letter;
  return Safe;
}

std::string quoted(StringRef Code) {
  constexpr size_t Width = 70;
  SmallVector<StringRef> Words;
  SplitString(Code, Words);
  std::string Line = join(Words, " ");
  return "'" + (Line.size() > Width ? Line.substr(0, Width) + "..." : Line) +
         "'";
}

std::string counted(uint64_t Count, StringRef Noun) {
  return (Twine(Count) + " " + Noun + (Count == 1 ? "" : "s")).str();
}

class Writer {
public:
  Writer(const Result &Found, raw_ostream &Out)
      : Found(Found), Out(Out), Noun(Found.StatesAreTests ? "test" : "state") {}
  void write();

private:
  std::string describe(const Change &Made) const;
  std::string locationOf(const Replacement &Part) const;
  void show(const Replacement &At, Severity Level, const std::string &Message,
            ArrayRef<Replacement> Fixes = {});
  void say(const FileLine &Where, StringRef Level, const Twine &Message);
  void steps();
  void alternatives();
  void shortfall();
  void graph();
  void summary();

  const Result &Found;
  raw_ostream &Out;
  StringRef Noun;
};

std::string Writer::describe(const Change &Made) const {
  std::vector<std::string> Parts;
  for (const Replacement &Part : Made.Replacements) {
    StringRef Old = Part.Span.in(Found.Original[Part.File].Text);
    if (Old.trim().empty())
      Parts.push_back("insert " + quoted(Part.Text));
    else if (StringRef(Part.Text).trim().empty())
      Parts.push_back("remove " + quoted(Old));
    else
      Parts.push_back("replace " + quoted(Old) + " with " + quoted(Part.Text));
  }
  if (Parts.size() > 3)
    return Parts[0] + " and make " +
           counted(Parts.size() - 1, "related change");
  return join(Parts, ", ");
}

std::string Writer::locationOf(const Replacement &Part) const {
  const SourceFile &File = Found.Original[Part.File];
  Position Start = LineTable(File.Text).position(Part.Span.Begin);
  return formatv("{0}:{1}:{2}", Found.shown(File.Path), Start.Line,
                 Start.Column);
}

void Writer::show(const Replacement &At, Severity Level,
                  const std::string &Message, ArrayRef<Replacement> Fixes) {
  const SourceFile &File = Found.Original[At.File];
  writeSnippet(printable(Found.shown(File.Path)), File.Text, At.Span, Level,
               printable(Message), Fixes, Out);
}

void Writer::say(const FileLine &Where, StringRef Level, const Twine &Message) {
  if (Where.Line > 0)
    Out << printable(Found.shown(Where.Path)) << ':' << Where.Line << ":1: ";
  Out << Level << ": " << printable(Message.str()) << '\n';
}

void Writer::steps() {
  for (auto [Index, Step] : enumerate(Found.Steps)) {
    for (const Change &Made : Step.Changes) {
      const Replacement &First = Made.Replacements.front();
      std::vector<Replacement> Fixes = Made.Replacements;
      erase_if(Fixes, [&](const Replacement &Part) {
        return Part.File != First.File;
      });
      show(First, Severity::Warning,
           formatv("step {0}: {1} [{2}]", Index + 1, describe(Made), Made.Kind),
           Fixes);
    }
    const Comparison &Counts = Step.Counts;
    say({}, "note",
        formatv("step {0} gains {1} and loses none (N0 = {2}, N1 = {3}, N2 = "
                "{4}); it gains {5}",
                Index + 1, counted(Counts.N1, Noun), Counts.N0, Counts.N1,
                Counts.N2, Step.Gained));
  }
}

void Writer::alternatives() {
  if (Found.RunnersUp.empty())
    return;
  say({}, "note",
      formatv("other small patches pass every {0} too; unless they mean the "
              "same, the {0}s are too weak to choose",
              Noun));
  for (const Patch &Other : Found.RunnersUp) {
    std::vector<std::string> Parts;
    for (const Change &Made : Other)
      Parts.push_back(
          (Parts.empty()
               ? ""
               : "at " + locationOf(Made.Replacements.front()) + " ") +
          describe(Made));
    Out << printable(locationOf(Other.front().Replacements.front()) +
                     ": note: runner-up: " + join(Parts, "; "))
        << '\n';
  }
}

void Writer::shortfall() {
  if (Found.isCorrect())
    return;
  say(Found.Failure.Where, "warning",
      "still failing for " + Found.FailingState + ": " + Found.Failure.Message);
  for (const Suspect &Next : Found.Suspects)
    show(Next.Where, Severity::Note,
         formatv("the fault may be here (suspicion {0:F2})", Next.Suspicion));
  if (!Found.Steps.empty())
    return;
  std::vector<std::string> Tried;
  Tried.reserve(Found.TriedByFamily.size());
  for (const auto &[Family, Count] : Found.TriedByFamily)
    Tried.push_back(formatv("{0} {1}", Count, Family));
  if (!Tried.empty())
    say({}, "note", "edits tried: " + join(Tried, ", "));
  else if (!Found.TimedOut)
    say({}, "note",
        "no edit was tried: no failing " + Noun +
            " reaches one that is allowed");
}

void Writer::graph() {
  constexpr size_t MaxListed = 200;
  if (Found.Programs.empty())
    return;
  Out << counted(Found.Programs.size(), "program") << " reached:\n"
      << "  competent  mutants  more-correct  program\n";
  for (const ExploredProgram &Next :
       ArrayRef(Found.Programs).take_front(MaxListed)) {
    auto Count = [&](size_t Value) {
      return Next.Expanded ? utostr(Value) : "-";
    };
    Out << formatv("  {0,9}  {1,7}  {2,12}  {3}\n", Next.Competent,
                   Count(Next.Mutants), Count(Next.MoreCorrect.size()),
                   Next.Id);
  }
  if (Found.Programs.size() > MaxListed)
    Out << "  (--json lists them all)\n";
}

void Writer::summary() {
  std::string Space =
      counted(Found.States, Found.Exhaustive ? Noun : "sampled state");
  if (Found.Exhaustive && !Found.StatesAreTests)
    Space += " (the whole space)";
  if (Found.FreshStates > 0)
    Space += formatv(", checked on {0} more", Found.FreshStates);
  std::string Steps = counted(Found.Steps.size(), "step");
  if (Found.Is == Outcome::AlreadyCorrect)
    Out << "already correct on all " << Space;
  else if (Found.Is == Outcome::Repaired)
    Out << "repaired in " << Steps << ": correct on all " << Space;
  else
    Out << (Found.Steps.empty() ? "no fault removal found"
                                : "improved in " + Steps)
        << ": correct on " << Found.competent() << " of " << Space;
  if (!Found.Steps.empty())
    Out << ", up from " << Found.BaseCompetent << "\nfault density at least "
        << Found.FaultDensity;
  if (Found.Is == Outcome::Repaired)
    Out << ", fault depth at most " << Found.Steps.size();
  if (const std::optional<HeldOutScore> &Score = Found.HeldOut)
    Out << formatv(
        "\nheld-out tests: {0} of {1} pass, {2} passed before, {3} lost",
        Score->Passes, Score->Total, Score->BasePasses, Score->Lost);
  Out << formatv(
      "\n{0}, {1}, {2:F1} s{3}\n", counted(Found.Candidates, "candidate"),
      counted(Found.Runs, "run"), Found.Seconds,
      Found.TimedOut ? "; the search was cut short (--time-limit)" : "");
}

void Writer::write() {
  for (const Finding &Next : Found.Warnings)
    say(Next.Where, "warning", Next.Message);
  steps();
  alternatives();
  shortfall();
  graph();
  summary();
}

} // namespace

void writeDiagnostics(const Result &Found, raw_ostream &Out) {
  Writer(Found, Out).write();
}

} // namespace relrepair
