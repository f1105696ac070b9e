// Writes the findings and the summary that a person reads on stderr.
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

/// The terminal lists this many of the programs that --explore has reached.
constexpr size_t MaxListedPrograms = 200;

class DiagnosticWriter {
public:
  DiagnosticWriter(const Result &Found, raw_ostream &Out, bool Verbose)
      : Found(Found), Out(Out), Noun(nounOf(Found)), Verbose(Verbose) {}
  void write();

private:
  void diagnoseCode(const Replacement &At, Severity Level,
                    const std::string &Message,
                    ArrayRef<Replacement> Fixes = {});
  void diagnose(const FileLine &Where, StringRef Level, const Twine &Message);
  void steps();
  void runnersUp();
  void remainingFailure();
  void exploredPrograms();
  void outcome();
  void measures();
  void summary();
  void versionOrder();
  void comparison();

  const Result &Found;
  raw_ostream &Out;
  StringRef Noun;
  bool Verbose;
};

void DiagnosticWriter::diagnoseCode(const Replacement &At, Severity Level,
                                    const std::string &Message,
                                    ArrayRef<Replacement> Fixes) {
  const SourceFile &File = Found.Original[At.File];
  writeSnippet(printable(Found.shown(File.Path)), File.Text, At.Span, Level,
               printable(Message), Fixes, Out);
}

void DiagnosticWriter::diagnose(const FileLine &Where, StringRef Level,
                                const Twine &Message) {
  if (Where.Line > 0)
    Out << printable(Found.shown(Where.Path)) << ':' << Where.Line << ":1: ";
  Out << Level << ": " << printable(Message.str()) << '\n';
}

void DiagnosticWriter::steps() {
  for (auto [Index, Step] : enumerate(Found.Steps)) {
    for (const Change &Edit : Step.Changes) {
      const Replacement &First = Edit.Replacements.front();
      std::vector<Replacement> Fixes = Edit.Replacements;
      erase_if(Fixes, [&](const Replacement &Part) {
        return Part.File != First.File;
      });
      diagnoseCode(First, Severity::Warning,
                   formatv("step {0}: {1} [{2}]", Index + 1,
                           describeChange(Found, Edit), Edit.Kind),
                   Fixes);
    }
    diagnose({}, "note", describeGain(Found, Index, Verbose));
  }
  for (const Replacement &Part : replacementsOf(Found.changes()))
    if (std::string Name = Found.shown(Found.Original[Part.File].Path);
        Name.starts_with("../")) {
      diagnose({}, "note",
               "patch and git refuse a diff of '" + Name +
                   "', which is outside the working folder; use --fix, or run "
                   "from a folder that holds the file");
      break;
    }
}

void DiagnosticWriter::runnersUp() {
  for (auto [Index, Other] : enumerate(Found.RunnersUp)) {
    std::vector<std::string> Parts;
    Parts.reserve(Other.size());
    for (const Change &Edit : Other)
      Parts.push_back(
          (Parts.empty()
               ? ""
               : "at " + locationOf(Found, Edit.Replacements.front()) + " ") +
          describeChange(Found, Edit));
    Out << printable(locationOf(Found, Other.front().Replacements.front()) +
                     ": note: runner-up " + utostr(Index + 1) + ": " +
                     join(Parts, "; ") + "; " +
                     describeDifference(Found, Index))
        << '\n';
  }
}

void DiagnosticWriter::remainingFailure() {
  if (Found.isCorrect())
    return;
  diagnose(Found.Failure.Where, "warning", describeFailure(Found));
  for (const Suspect &Place : Found.Suspects)
    diagnoseCode(Place.Where, Severity::Note,
                 formatv("the fault may be here (suspicion {0:F2} of 1)",
                         Place.Suspicion));
  if (!Found.Steps.empty())
    return;
  std::vector<std::string> Tried;
  Tried.reserve(Found.TriedByFamily.size());
  for (const auto &[Family, Count] : Found.TriedByFamily)
    Tried.push_back(formatv("{0} {1}", Count, Family));
  if (!Tried.empty())
    diagnose({}, "note", "edits tried: " + join(Tried, ", "));
  else if (Found.TimedOut)
    diagnose({}, "note",
             formatv("no edit was tried: set-up took {0:F0} s, and the time "
                     "limit passed while "
                     "the first edits were being compiled; raise --time-limit",
                     Found.Phases.Setup));
  else if (Found.IllFormedEdits == 0)
    diagnose({}, "note",
             "no edit was tried: no failing " + Noun +
                 " reaches one that is allowed");
  if (Found.IllFormedEdits > 0)
    diagnose({}, "note",
             counted(Found.IllFormedEdits, "edit") +
                 " did not compile; -vv shows why");
}

void DiagnosticWriter::exploredPrograms() {

  if (Found.Programs.empty())
    return;
  Out << counted(Found.Programs.size(), "program") << " reached:\n"
      << "  passes  candidates  improvements  program\n";
  for (const ExploredProgram &Reached :
       ArrayRef(Found.Programs).take_front(MaxListedPrograms)) {
    auto Count = [&](size_t Value) {
      return Reached.Expanded ? utostr(Value) : "-";
    };
    Out << formatv("  {0,6}  {1,10}  {2,12}  {3}\n", Reached.Competent,
                   Count(Reached.Mutants), Count(Reached.MoreCorrect.size()),
                   Reached.Id);
  }
  if (Found.Programs.size() > MaxListedPrograms)
    Out << "  (--json lists them all)\n";
}

void DiagnosticWriter::outcome() {
  Out << headline(Found) << '\n';
  for (const std::string &Line : caveats(Found))
    Out << printable(Line) << '\n';
  if (!Found.Doubts.empty() && !Found.Questions.empty())
    Out << printable(describeQuestion(Found.Questions[0])) << '\n';
  if (Found.confidence() == "high")
    Out << "high confidence\n";
  if (!Found.ConfirmedBy.empty())
    Out << printable(describeConfirmation(Found)) << '\n';
}

void DiagnosticWriter::measures() {
  if (!Found.Steps.empty())
    Out << "fault density at least " << Found.FaultDensity
        << " (places where an edit improves the original; one mistake can "
           "often be mended in several)\n";
  if (Found.Is == Outcome::Repaired)
    Out << "fault depth at most " << Found.Steps.size()
        << " (steps to a correct program)\n";
}

void DiagnosticWriter::summary() {
  outcome();
  if (Verbose)
    measures();
  if (const std::optional<HeldOutScore> &Score = Found.HeldOut)
    Out << formatv(
        "held-out tests: {0} of {1} pass, {2} passed before, {3} lost\n",
        Score->Passes, Score->Total, Score->BasePasses, Score->Lost);
  const char *Ending =
      Found.Exhausted ? "; no edit that might gain is left to try" : "";
  Out << formatv(
      "tried {0} in {1}, {2:F1} s{3}\n", counted(Found.Candidates, "candidate"),
      counted(Found.Runs, "run"), Found.Seconds,
      Found.TimedOut ? "; the search was cut short (--time-limit)" : Ending);
}

void DiagnosticWriter::versionOrder() {
  Graph Diagram = graphOf(Found);
  auto Name = [&](unsigned Node) {
    return formatv("{0} ({1})", printable(Diagram.Nodes[Node].Name),
                   Diagram.Nodes[Node].Competent)
        .str();
  };
  Out << formatv("each version (with the {0}s that it passes) is strictly "
                 "more-correct than those after '>':\n",
                 Noun);
  for (unsigned Node = 0; Node < Diagram.Nodes.size(); ++Node) {
    std::vector<std::string> Below;
    for (const Graph::Edge &Edge : Diagram.Edges)
      if (Edge.To == Node)
        Below.push_back(Name(Edge.From));
    Out << "  " << Name(Node) << (Below.empty() ? "" : " > ")
        << join(Below, "; ") << '\n';
  }
}

void DiagnosticWriter::comparison() {
  for (auto [Index, Version] :
       drop_begin(enumerate(Found.Versions), Found.Versions.empty() ? 0 : 1)) {
    diagnose({resolvePath(Version.Name, Found.WorkingFolder), 1},
             Version.Counts.Lost > 0 ? "warning" : "note",
             describeVerdict(Found, Index, Verbose));
    if (Version.Counts.Lost > 0)
      diagnose(Version.Lost.Failure.Where, "note",
               "it loses " + Version.Lost.State + ": " +
                   Version.Lost.Failure.Message);
    if (Version.Counts.N1 > 0)
      diagnose({}, "note", "it gains " + Version.Gained);
  }
  if (Found.Versions.size() > 2)
    versionOrder();
  outcome();
}

void DiagnosticWriter::write() {
  for (const Finding &Warning : allWarnings(Found))
    diagnose(Warning.Where, "warning", Warning.Message);
  if (Found.Is == Outcome::Compared) {
    comparison();
    return;
  }
  for (auto [Index, Hunk] : enumerate(Found.Hunks))
    diagnose(Hunk.Where, Hunk.Is == ReportedHunk::Loses ? "warning" : "note",
             describeHunk(Found, Index));
  for (size_t Index = 0; Index < Found.Rivals.size(); ++Index)
    diagnose({}, "note", describeRival(Found, Index));
  steps();
  runnersUp();
  remainingFailure();
  exploredPrograms();
  summary();
}

} // namespace

void writeDiagnostics(const Result &Found, raw_ostream &Out, bool Verbose) {
  DiagnosticWriter(Found, Out, Verbose).write();
}

} // namespace relrepair
