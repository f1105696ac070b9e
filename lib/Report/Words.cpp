#include "Words.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Longer code is cut off where a message quotes it.
constexpr size_t MaxQuotedBytes = 70;
/// An edit with more replacements is described by its first one alone.
constexpr size_t MaxDescribedReplacements = 3;

/// Puts \p Code in quotes, on one line. Blanks within a line are kept, as they
/// may be what has changed.
std::string quoteCode(StringRef Code) {
  std::vector<StringRef> Lines;
  for (StringRef Line : split(Code, '\n'))
    if (!Line.trim().empty())
      Lines.push_back(Line.trim());
  std::string Line = Lines.empty() ? Code.str() : join(Lines, " ");
  return "'" +
         (Line.size() > MaxQuotedBytes ? Line.substr(0, MaxQuotedBytes) + "..."
                                       : Line) +
         "'";
}

/// "2 tests", or "none".
std::string countOrNone(const Result &Found, unsigned Count) {
  return Count == 0 ? "none" : counted(Count, nounOf(Found));
}

/// The counts under the names that the method's papers give them.
std::string formalCounts(const Comparison &Counts) {
  return formatv("N0 = {0}, N1 = {1}, N2 = {2}", Counts.N0, Counts.N1,
                 Counts.N2);
}

std::string asClause(const std::string &Words) {
  return Words.empty() ? "" : "; " + Words;
}

} // namespace

StringRef nameOf(Outcome Kind) {
  constexpr StringLiteral Names[] = {"repaired", "improved", "stalled",
                                     "already-correct", "compared"};
  return Names[static_cast<unsigned>(Kind)];
}

StringRef nameOf(Order Verdict) {
  constexpr StringLiteral Names[] = {"strictly-more-correct", "as-correct",
                                     "less-correct", "incomparable"};
  return Names[static_cast<unsigned>(Verdict)];
}

StringRef nameOf(ReportedHunk::Verdict Effect) {
  constexpr StringLiteral Names[] = {"gains", "loses", "neutral"};
  return Names[Effect];
}

std::string describeHunk(const Result &Found, size_t Index) {
  const ReportedHunk &Hunk = Found.Hunks[Index];
  return formatv("hunk {0}{1}: {2}", Index + 1,
                 Found.Rivals.empty() ? "" : " (" + Hunk.Diff + ")",
                 Hunk.Explanation);
}

std::string describeRival(const Result &Found, size_t Index) {
  const ComparedVersion &Rival = Found.Rivals[Index];
  std::vector<StringRef> Outdone;
  for (const ComparedVersion &Other : Found.Rivals)
    if (isStrictlyMoreCorrect(Rival.Competent, Other.Competent))
      Outdone.push_back(Other.Name);
  return formatv("as a whole, {0} gains {1} and loses {2}{3}", Rival.Name,
                 countOrNone(Found, Rival.Counts.N1),
                 countOrNone(Found, Rival.Counts.Lost),
                 Outdone.empty() ? ""
                                 : "; it is strictly more-correct than " +
                                       join(Outdone, " and "));
}

std::string describeProof(const std::optional<Proof> &Attempt,
                          StringRef Claim) {
  if (!Attempt)
    return "";
  return Attempt->holds() ? ("proved " + Claim).str()
                          : "tested, but not proved: " + Attempt->Obstacle;
}

StringRef nounOf(const Result &Found) {
  return Found.StatesAreTests ? "test" : "state";
}

std::string describeChange(const Result &Found, const Change &Edit) {
  std::vector<std::string> Parts;
  for (const Replacement &Part : Edit.Replacements) {
    StringRef Old = Part.Span.in(Found.Original[Part.File].Text);
    // Blanks next to other changes only lay those out.
    if (Old.trim().empty() && StringRef(Part.Text).trim().empty() &&
        !Parts.empty())
      continue;
    if (Old.trim().empty() && !Part.Text.empty())
      Parts.push_back("insert " + quoteCode(Part.Text));
    else if (StringRef(Part.Text).trim().empty())
      Parts.push_back("remove " + quoteCode(Old));
    else
      Parts.push_back("replace " + quoteCode(Old) + " with " +
                      quoteCode(Part.Text));
  }
  if (Parts.size() > MaxDescribedReplacements)
    return Parts[0] + " and make " +
           counted(Parts.size() - 1, "related change");
  return join(Parts, ", ") +
         (Edit.IsSibling ? ", the same slip in a like place" : "");
}

std::string describeChanges(const Result &Found, const Patch &Changes) {
  std::vector<std::string> Parts;
  Parts.reserve(Changes.size());
  for (const Change &Edit : Changes)
    Parts.push_back(describeChange(Found, Edit));
  return join(Parts, "; ");
}

std::string locationOf(const Result &Found, const FileLine &Where) {
  return Where.Line == 0 ? ""
                         : Found.shown(Where.Path) + ":" + utostr(Where.Line);
}

std::string locationOf(const Result &Found, const Replacement &Part) {
  const SourceFile &File = Found.Original[Part.File];
  Position Start = LineTable(File.Text).position(Part.Span.Begin);
  return formatv("{0}:{1}:{2}", Found.shown(File.Path), Start.Line,
                 Start.Column);
}

std::string describeGain(const Result &Found, size_t Step, bool Verbose) {
  const Comparison &Counts = Found.Steps[Step].Counts;
  return formatv(
      "step {0} gains {1} and loses none ({2} of {3} now {4}{5}); it gains "
      "{6}{7}",
      Step + 1, counted(Counts.N1, nounOf(Found)), Counts.N0 + Counts.N1,
      Counts.N0 + Counts.N1 + Counts.N2,
      Counts.N0 + Counts.N1 == 1 ? "passes" : "pass",
      Verbose ? "; " + formalCounts(Counts) : "", Found.Steps[Step].Gained,
      asClause(describeProof(Found.Steps[Step].LosesNone, StepClaim)));
}

std::string describeVerdict(const Result &Found, size_t Index, bool Verbose) {
  const Comparison &Counts = Found.Versions[Index].Counts;
  // These are in the order of the enumeration.
  constexpr StringLiteral Prepositions[] = {"than", "as", "than", "with"};
  return formatv("{0} is {1} {2} {3}: it gains {4} and loses {5} (both pass "
                 "{6}, both fail {7}{8}){9}",
                 Found.Versions[Index].Name, nameOf(Counts.order()),
                 Prepositions[static_cast<unsigned>(Counts.order())],
                 Found.Versions[0].Name, countOrNone(Found, Counts.N1),
                 countOrNone(Found, Counts.Lost), Counts.N0, Counts.N2,
                 Verbose ? "; " + formalCounts(Counts) : "",
                 asClause(describeProof(Found.Versions[Index].VerdictHolds,
                                        VerdictClaim)));
}

std::string describeFailure(const Result &Found) {
  return "still failing for " + Found.FailingState + ": " +
         Found.Failure.Message;
}

std::string describeWithheld(const Result &Found) {
  return formatv("a patch that passes more {0}s is not offered, as {1}",
                 nounOf(Found), Found.Withheld);
}

std::string headline(const Result &Found) {
  std::string Space =
      counted(Found.States, Found.Exhaustive ? nounOf(Found) : "sampled state");
  if (Found.Exhaustive && !Found.StatesAreTests)
    Space += " (the whole space)";
  if (!Found.CounterExamples.empty())
    Space += formatv(" ({0} of them generated)", Found.CounterExamples.size());
  if (Found.FreshStates > 0)
    Space += formatv(", checked on {0} more", Found.FreshStates);
  std::string Steps = counted(Found.Steps.size(), "step");
  std::string Before =
      Found.Steps.empty() ? "" : ", up from " + utostr(Found.BaseCompetent);
  switch (Found.Is) {
  case Outcome::Compared:
    if (Found.Versions.empty())
      return "no source file has changed, so there is nothing to compare";
    return formatv("compared {0} on {1}",
                   counted(Found.Versions.size(), "version"), Space);
  case Outcome::AlreadyCorrect:
    return "already correct on all " + Space;
  case Outcome::Repaired:
    return formatv("repaired in {0}: correct on all {1}{2}", Steps, Space,
                   Before);
  default:
    return formatv("{0}: correct on {1} of {2}{3}",
                   Found.Steps.empty() ? "no fault removal found"
                                       : "improved in " + Steps,
                   Found.competent(), Space, Before);
  }
}

std::vector<std::string> caveats(const Result &Found) {
  std::vector<std::string> Lines;
  if (Found.Proved && Found.isCorrect())
    Lines.push_back(describeProof(Found.Proved, "correct on the whole space"));
  for (const auto &[Where, Kind] : Found.Tolerated)
    Lines.push_back("tolerated undefined behaviour: " + Kind +
                    (Where.Line > 0 ? " at " + locationOf(Found, Where) : ""));
  if (!Found.Withheld.empty())
    Lines.push_back(describeWithheld(Found));
  if (std::string Doubts = describeLowConfidence(Found); !Doubts.empty())
    Lines.push_back(std::move(Doubts));
  return Lines;
}

std::string describeConfirmation(const Result &Found) {
  return Found.ConfirmedBy.empty()
             ? ""
             : "also confirmed with " + join(Found.ConfirmedBy, " and ") +
                   (Found.DeferredTests == 0
                        ? ""
                        : ", with " +
                              counted(Found.DeferredTests, "further test") +
                              " that the search left out");
}

std::string gistOf(const Result &Found) {
  std::vector<std::string> Parts;
  for (const Change &Edit : Found.changes()) {
    const Replacement &First = Edit.Replacements.front();
    Parts.push_back(formatv(
        "line {0}: {1}",
        LineTable(Found.Original[First.File].Text).line(First.Span.Begin),
        describeChange(Found, Edit)));
  }
  if (!Found.isCorrect())
    Parts.push_back(describeFailure(Found));
  append_range(Parts, caveats(Found));
  return join(Parts, "; ");
}

std::vector<Finding> allWarnings(const Result &Found) {
  std::vector<Finding> All = Found.Warnings;
  for (const auto &[Where, Kind] : Found.Tolerated)
    All.push_back({Where, "undefined behaviour: " + Kind +
                              "; tolerated here, as the original survives it"});
  if (Found.Is == Outcome::AlreadyCorrect && !Found.FailedInputs.empty())
    All.push_back(
        {{},
         formatv("the program passes every test, but gives a wrong answer on "
                 "{0}, such as {1}",
                 counted(Found.FailedInputs.size(), "generated input"),
                 describeExample(Found.FailedInputs[0]))});
  if (Found.UnstableCount > 0)
    All.push_back(
        {{},
         formatv("{0} {1} unstable (flaky), and not counted: {2}{3}",
                 counted(Found.UnstableCount, nounOf(Found)),
                 Found.UnstableCount == 1 ? "is" : "are",
                 join(Found.Unstable, "; "),
                 Found.Unstable.size() < Found.UnstableCount ? "; ..." : "")});
  return All;
}

} // namespace relrepair
