// What a person reads on stderr.
#include "Graph.h"
#include "Snippet.h"
#include "Words.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

class Writer {
public:
  Writer(const Result &Found, raw_ostream &Out)
      : Found(Found), Out(Out), Noun(nounOf(Found)) {}
  void write();

private:
  void show(const Replacement &At, Severity Level, const std::string &Message,
            ArrayRef<Replacement> Fixes = {});
  void say(const FileLine &Where, StringRef Level, const Twine &Message);
  void steps();
  void alternatives();
  void shortfall();
  void graph();
  void summary();
  void comparison();

  const Result &Found;
  raw_ostream &Out;
  StringRef Noun;
};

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
           formatv("step {0}: {1} [{2}]", Index + 1,
                   describeChange(Found, Made), Made.Kind),
           Fixes);
    }
    say({}, "note", describeGain(Found, Index));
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
               : "at " + locationOf(Found, Made.Replacements.front()) + " ") +
          describeChange(Found, Made));
    Out << printable(locationOf(Found, Other.front().Replacements.front()) +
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
  Out << headline(Found);
  if (!Found.Steps.empty())
    Out << "\nfault density at least " << Found.FaultDensity;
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

void Writer::comparison() {
  for (auto [Index, Next] : drop_begin(enumerate(Found.Versions))) {
    say({resolvePath(Next.Name, Found.WorkingFolder), 1},
        Next.Counts.Lost > 0 ? "warning" : "note",
        describeVerdict(Found, Index));
    if (Next.Counts.Lost > 0)
      say(Next.Lost.Failure.Where, "note",
          "it loses " + Next.Lost.State + ": " + Next.Lost.Failure.Message);
    if (Next.Counts.N1 > 0)
      say({}, "note", "it gains " + Next.Gained);
  }
  if (Found.Versions.size() > 2) {
    Graph Diagram = graphOf(Found);
    auto Name = [&](unsigned Node) {
      return formatv("{0} ({1})", printable(Diagram.Nodes[Node].Name),
                     Diagram.Nodes[Node].Competent)
          .str();
    };
    Out << "Hasse diagram; each version is strictly more-correct than those "
           "after '>':\n";
    for (unsigned Node = 0; Node < Diagram.Nodes.size(); ++Node) {
      std::vector<std::string> Below;
      for (const Graph::Edge &Next : Diagram.Edges)
        if (Next.To == Node)
          Below.push_back(Name(Next.From));
      Out << "  " << Name(Node) << (Below.empty() ? "" : " > ")
          << join(Below, "; ") << '\n';
    }
  }
  Out << headline(Found) << '\n';
}

void Writer::write() {
  for (const Finding &Next : allWarnings(Found))
    say(Next.Where, "warning", Next.Message);
  if (Found.Is == Outcome::Compared) {
    comparison();
    return;
  }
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
