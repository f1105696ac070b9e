// Writes the result as one HTML page.
#include "Pictures.h"
#include "Words.h"
#include "relrepair/Report/Page.h"
#include "relrepair/Support/Files.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The style sheet has this many colours for steps; later steps reuse them.
constexpr size_t StepColours = 6;
/// The table below the graph lists this many programs.
constexpr size_t MaxProgramsInTable = 1000;
/// A file of up to this many lines is shown whole. Of a longer one, the page
/// shows the edited and the most suspicious lines, each with some context.
constexpr unsigned MaxWholeLines = 200;
constexpr size_t MaxSuspiciousLines = 30;
constexpr unsigned SourceContextLines = 3;
/// The opacity of a suspicious line's shade starts at the first value, and
/// grows by the second times the square of the suspicion.
constexpr double FaintestShade = 0.04;
constexpr double ShadeRange = 0.4;

std::string stepClass(size_t Step) { return "s" + utostr(Step % StepColours); }

/// Turns a line of the terminal's summary into an escaped sentence.
std::string sentence(std::string Line) {
  Line[0] = toUpper(Line[0]);
  return escapeHtml(Line) + ".";
}

std::string badge(StringRef Name) {
  return formatv("<span class='badge {0}'>{0}</span>", Name);
}

std::string legendEntry(StringRef Class, const Twine &Text) {
  return formatv("<span class='key {0}'>{1}</span> ", Class, Text.str());
}

/// The diff of one step against the program that the earlier steps give.
std::string diffOfStep(const Result &Found, size_t Step) {
  Patch Earlier;
  for (const ReportedStep &Removal : ArrayRef(Found.Steps).take_front(Step))
    append_range(Earlier, Removal.Changes);
  std::vector<Replacement> Applied = replacementsOf(Earlier);
  Result Single{.Original = applyPatch(Found.Original, Earlier),
                .WorkingFolder = Found.WorkingFolder,
                .Steps = {{Found.Steps[Step].Changes}}};
  for (Change &Edit : Single.Steps[0].Changes)
    for (Replacement &Part : Edit.Replacements) {
      unsigned Begin = offsetAfter(Applied, Part.File, Part.Span.Begin);
      Part.Span = {Begin, Begin + Part.Span.size()};
    }
  std::string Text;
  raw_string_ostream Stream(Text);
  writeDiff(Single, Stream);
  return Text;
}

class HtmlWriter {
public:
  HtmlWriter(const Result &Found, raw_ostream &Out)
      : Found(Found), Out(Out), Noun(nounOf(Found)) {}
  void write();

private:
  void summary();
  void graph();
  void bar(const Comparison &Counts, StringRef GainClass);
  void hunks();
  void step(size_t Index);
  void evidence();
  void stateMap();
  void source(unsigned File);
  void failure(const FailingRun &Shown);
  void failures();
  void version(size_t Index);

  const Result &Found;
  raw_ostream &Out;
  StringRef Noun;
};

void HtmlWriter::summary() {
  std::string Name = Found.shown(Found.Original[0].Path);
  if (Found.Original.size() > 1)
    Name += " and " + counted(Found.Original.size() - 1, "more file");
  Out << pageStart(Name + ": " + nameOf(Found.Is).str()) << "<h1>"
      << escapeHtml(Name) << ' ' << badge(nameOf(Found.Is)) << "</h1>\n<p>";
  Out << sentence(headline(Found));
  if (Found.confidence() == "high")
    Out << " High confidence.";
  if (!Found.ConfirmedBy.empty())
    Out << ' ' << sentence(describeConfirmation(Found));
  Out << "</p>\n";
  for (const std::string &Line : caveats(Found))
    Out << "<p><b>" << sentence(Line) << "</b></p>\n";
  Out << "<p class='faint'>";
  if (Found.Is != Outcome::Compared)
    Out << counted(Found.Candidates, "candidate") << ", ";
  Out << formatv("{0}, {1:F1} s", counted(Found.Runs, "run"), Found.Seconds)
      << (Found.TimedOut ? "; cut short by the time limit" : "");
  if (Found.HeldOut)
    Out << formatv(". Held-out tests: {0} of {1} pass, {2} lost",
                   Found.HeldOut->Passes, Found.HeldOut->Total,
                   Found.HeldOut->Lost);
  Out << ".</p>\n";
  for (const Finding &Warning : allWarnings(Found))
    Out << "<p class='warning'>" << escapeHtml(locationOf(Found, Warning.Where))
        << (Warning.Where.Line > 0 ? ": " : "") << escapeHtml(Warning.Message)
        << "</p>\n";
}

void HtmlWriter::graph() {
  Graph Whole = graphOf(Found);
  if (Whole.Nodes.size() < 2 && Found.Is != Outcome::Compared)
    return;
  Out << "<h2>Programs</h2>\n<p class='faint'>Each program is strictly "
         "more-correct than those that lead up to it, and shows the "
      << Noun << "s that it passes; a group shows its best. "
      << (Found.Is == Outcome::Compared
              ? "The others are measured against the one in blue."
              : "The chosen path is in blue.")
      << "</p>\n";
  if (Expected<std::string> Picture =
          drawGraph(overviewOf(Found), Found.States))
    Out << "<div class='scroll'>" << *Picture << "</div>\n";
  else
    Out << "<p class='warning'>The graph needs Graphviz: "
        << escapeHtml(toString(Picture.takeError())) << "</p>\n";
  if (Found.Is == Outcome::Compared)
    return;
  stable_sort(Whole.Nodes,
              [](const Graph::Node &Left, const Graph::Node &Right) {
                return Left.Competent > Right.Competent;
              });
  Out << "<details><summary>The edits of "
      << counted(std::min(Whole.Nodes.size(), MaxProgramsInTable), "program")
      << "</summary><table><tr><th>Program<th>Passes<th>Edits\n";
  for (const Graph::Node &Node :
       ArrayRef(Whole.Nodes).take_front(MaxProgramsInTable))
    Out << "<tr><td class='whole'>" << escapeHtml(Node.Name) << "<td>"
        << Node.Competent << "<td class='lines'><code>"
        << escapeHtml(Node.Detail) << "</code>\n";
  Out << "</table></details>\n";
}

void HtmlWriter::bar(const Comparison &Counts, StringRef GainClass) {
  const std::tuple<StringRef, StringRef, unsigned> Parts[] = {
      {"kept", "both pass (N0)", Counts.N0},
      {GainClass, "gained (N1)", Counts.N1},
      {"failing", "both fail (N2)", Counts.N2},
      {"lost", "lost", Counts.Lost}};
  std::string Keys;
  Out << "<div class='bar'>";
  for (auto [Class, Name, Count] : Parts) {
    if (Count > 0)
      Out << formatv("<span class='{0}' style='flex:{1}'></span>", Class,
                     Count);
    if (Count > 0 || Class != "lost")
      Keys += legendEntry(Class, Name + ": " + Twine(Count));
  }
  Out << "</div><p>" << Keys << "</p>\n";
}

void HtmlWriter::step(size_t Index) {
  const ReportedStep &Removal = Found.Steps[Index];

  Out << "<div class='card'><h3>Step " << Index + 1 << ": "
      << escapeHtml(describeChanges(Found, Removal.Changes)) << "</h3>\n";
  bar(Removal.Counts, stepClass(Index));
  Out << "<pre>";
  std::string Diff = diffOfStep(Found, Index);
  for (StringRef Line : split(StringRef(Diff).rtrim('\n'), '\n')) {
    StringRef Class = Line.starts_with("+")   ? "added"
                      : Line.starts_with("-") ? "removed"
                                              : "";
    if (Line.starts_with("@@") || Line.starts_with("+++ b/"))
      Class = "faint";
    if (!Line.starts_with("--- a/"))
      Out << "<span class='" << Class << "'>" << escapeHtml(Line.rtrim('\r'))
          << "</span>";
  }
  Out << "</pre>\n<p>It gains"
      << (Removal.Counts.N1 > Removal.Examples.size() ? ", among others" : "")
      << ": ";
  for (const std::string &Example : Removal.Examples)
    Out << "<code class='chip'>" << escapeHtml(Example) << "</code> ";
  Out << "</p>";
  if (Removal.LosesNone)
    Out << "<p>It is "
        << escapeHtml(describeProof(Removal.LosesNone, StepClaim)) << ".</p>";
  Out << "</div>\n";
}

void HtmlWriter::evidence() {
  Out << (Found.RunnersUp.empty() ? "" : "<h2>Runners-up</h2>\n");
  for (auto [Index, Other] : enumerate(Found.RunnersUp))
    Out << "<p><b>" << Index + 1 << ".</b> "
        << escapeHtml(locationOf(Found, Other.front().Replacements.front()))
        << ": <code>" << escapeHtml(describeChanges(Found, Other))
        << "</code>; " << escapeHtml(describeDifference(Found, Index))
        << ".</p>\n";
  Out << (Found.Questions.empty() ? "" : "<h2>Questions</h2>\n");
  for (const Question &Open : Found.Questions)
    Out << "<p>" << sentence(describeQuestion(Open)) << "</p>\n";
}

void HtmlWriter::stateMap() {
  Out << "<h2>The " << counted(Found.States, Noun) << "</h2>\n<p>"
      << legendEntry("kept", "passed before: " + Twine(Found.BaseCompetent));
  for (auto [Index, Removal] : enumerate(Found.Steps))
    Out << legendEntry(stepClass(Index), "step " + Twine(Index + 1) + ": " +
                                             Twine(Removal.Counts.N1));
  Out << legendEntry("failing",
                     "failing: " + Twine(Found.States - Found.competent()))
      << "</p>\n"
      << drawStates(Found, [&](StateId Id) -> std::string {
           if (Found.Base[Id])
             return "kept";
           for (auto [Index, Removal] : enumerate(Found.Steps))
             if (Removal.Competent[Id])
               return stepClass(Index);
           return "failing";
         });
  Out << "<p class='faint'>One cell for each, row by row"
      << (Found.StatesAreTests ? "" : ", the smallest first") << ".</p>\n";
}

void HtmlWriter::source(unsigned File) {
  StringRef Text = Found.Original[File].Text;
  LineTable Table(Text);
  std::vector<float> LineSuspicion(Table.size() + 1);
  std::vector<bool> Edited(LineSuspicion.size());
  std::vector<bool> Shown(LineSuspicion.size(), Table.size() <= MaxWholeLines);
  auto Show = [&](unsigned Line) {
    for (unsigned Near = Line - std::min(Line, SourceContextLines);
         Near <= std::min(Line + SourceContextLines, Table.size()); ++Near)
      Shown[Near] = true;
  };
  size_t SuspiciousLines = 0;
  for (const Suspect &Place : Found.Suspicion)
    if (unsigned Line = Table.line(Place.Where.Span.Begin);
        Place.Where.File == File && !Place.Where.Span.empty() &&
        LineSuspicion[Line] == 0) {
      LineSuspicion[Line] = Place.Suspicion;
      if (++SuspiciousLines <= MaxSuspiciousLines)
        Show(Line);
    }
  for (const Replacement &Part : replacementsOf(Found.changes()))
    if (Part.File == File) {
      Edited[Table.line(Part.Span.Begin)] = true;
      Show(Table.line(Part.Span.Begin));
    }

  Out << "<h3>" << escapeHtml(Found.shown(Found.Original[File].Path))
      << "</h3><pre>";
  Text.consume_back("\n");
  Text.consume_front("\xEF\xBB\xBF");
  unsigned Number = 0;
  for (StringRef Line : split(Text, '\n')) {
    if (!Shown[++Number]) {
      Out << (Number == 1 || Shown[Number - 1]
                  ? "<span class='faint'>&#8942;</span>"
                  : "");
      continue;
    }
    Out << (Edited[Number] ? "<span class='edited'" : "<span");
    if (LineSuspicion[Number] > 0)
      Out << formatv(" title='suspicion {0:F2}' "
                     "style='background:rgb(var(--heat)/{1:F2})'",
                     LineSuspicion[Number],
                     FaintestShade + ShadeRange * LineSuspicion[Number] *
                                         LineSuspicion[Number]);
    Out << "><i>" << Number << "</i>" << escapeHtml(Line.rtrim('\r'))
        << "</span>";
  }
  Out << "</pre>\n";
}

void HtmlWriter::failure(const FailingRun &Shown) {
  auto Output = [&](StringRef Title, StringRef Text) {
    Out << "<div><span class='faint'>" << Title
        << "</span><pre class='output'>\n"
        << escapeHtml(replaceAll(Text, "\r\n", "\n")) << "</pre></div>";
  };
  Out << "<p><b><code>" << escapeHtml(Shown.State)
      << "</code></b>: " << escapeHtml(Shown.Failure.Message);
  if (const FileLine &Where = Shown.Failure.Where; Where.Line > 0)
    Out << " <span class='faint'>(" << escapeHtml(locationOf(Found, Where))
        << ")</span>";
  Out << "</p>";
  if (Shown.Expected) {
    Out << "<div class='pair'>";
    Output("expected", *Shown.Expected);
    Output("actual", Shown.Actual);
    Out << "</div>";
  } else if (!Shown.Actual.empty()) {
    Output("output", Shown.Actual);
  }
  Out << '\n';
}

void HtmlWriter::failures() {
  if (Found.Failures.empty())
    return;
  Out << "<h2>Still failing</h2>\n";
  if (unsigned Failing = Found.States - Found.competent();
      Failing > Found.Failures.size())
    Out << "<p class='faint'>" << Found.Failures.size() << " of the " << Failing
        << ", from the first to the last.</p>\n";
  for (const FailingRun &Run : Found.Failures)
    failure(Run);
}

void HtmlWriter::version(size_t Index) {
  const ComparedVersion &Version = Found.Versions[Index];
  Out << "<div class='card'><h3>" << escapeHtml(Version.Name) << ' '
      << badge(nameOf(Version.Counts.order())) << "</h3>\n";
  bar(Version.Counts, stepClass(0));
  Out << drawStates(Found, [&](StateId Id) {
    if (Found.Base[Id])
      return Version.Competent[Id] ? "kept" : "lost";
    return Version.Competent[Id] ? "s0" : "failing";
  });
  if (Version.VerdictHolds)
    Out << "<p>This is "
        << escapeHtml(describeProof(Version.VerdictHolds, VerdictClaim))
        << ".</p>\n";
  if (Version.Counts.N1 > 0)
    Out << "<p>It gains <code>" << escapeHtml(Version.Gained)
        << "</code>.</p>\n";
  if (Version.Counts.Lost > 0) {
    Out << "<p>The first " << Noun << " that it loses:</p>";
    failure(Version.Lost);
  }
  Out << "</div>\n";
}

void HtmlWriter::hunks() {
  Out << (Found.Hunks.empty() ? "" : "<h2>The offered patch</h2>\n");
  for (auto [Index, Hunk] : enumerate(Found.Hunks))
    Out << "<p><b>" << nameOf(Hunk.Is) << "</b> <code>"
        << escapeHtml(locationOf(Found, Hunk.Where)) << "</code> "
        << escapeHtml(describeHunk(Found, Index)) << "</p>\n";
  for (size_t Index = 0; Index < Found.Rivals.size(); ++Index)
    Out << "<p>" << escapeHtml(describeRival(Found, Index)) << "</p>\n";
}

void HtmlWriter::write() {
  if (Found.Is == Outcome::Compared && Found.Versions.empty()) {
    summary();
    Out << PageEnd;
    return;
  }
  summary();
  hunks();
  graph();
  if (Found.Is == Outcome::Compared) {
    Out << "<h2>Against " << escapeHtml(Found.Versions[0].Name) << "</h2>\n";
    for (size_t Index = 1; Index < Found.Versions.size(); ++Index)
      version(Index);
  } else {
    Out << (Found.Steps.empty() ? "" : "<h2>Steps</h2>\n");
    for (size_t Index = 0; Index < Found.Steps.size(); ++Index)
      step(Index);
    evidence();
    stateMap();
    Out << "<h2>Source</h2>\n<p class='faint'>The original. The stronger a "
           "line's shade, the more the failing "
        << Noun << "s single it out; a blue bar marks an edit.</p>\n";
    for (unsigned File = 0; File < Found.Original.size(); ++File)
      source(File);
    failures();
  }
  Out << PageEnd;
}

} // namespace

void writeHtml(const Result &Found, raw_ostream &Out) {
  HtmlWriter(Found, Out).write();
}

} // namespace relrepair
