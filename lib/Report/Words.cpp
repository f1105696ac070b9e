#include "Words.h"
#include "relrepair/Support/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace relrepair {
namespace {

std::string quoteCode(StringRef Code) {
  constexpr size_t Width = 70;
  SmallVector<StringRef> Words;
  SplitString(Code, Words);
  std::string Line = join(Words, " ");
  return "'" + (Line.size() > Width ? Line.substr(0, Width) + "..." : Line) +
         "'";
}

} // namespace

StringRef nameOf(Outcome Is) {
  constexpr StringLiteral Names[] = {"repaired", "improved", "stalled",
                                     "already-correct", "compared"};
  return Names[static_cast<unsigned>(Is)];
}

StringRef nameOf(Order Verdict) {
  constexpr StringLiteral Names[] = {"strictly-more-correct", "as-correct",
                                     "less-correct", "incomparable"};
  return Names[static_cast<unsigned>(Verdict)];
}

StringRef nounOf(const Result &Found) {
  return Found.StatesAreTests ? "test" : "state";
}

std::string describeChange(const Result &Found, const Change &Made) {
  std::vector<std::string> Parts;
  for (const Replacement &Part : Made.Replacements) {
    StringRef Old = Part.Span.in(Found.Original[Part.File].Text);
    if (Old.trim().empty())
      Parts.push_back("insert " + quoteCode(Part.Text));
    else if (StringRef(Part.Text).trim().empty())
      Parts.push_back("remove " + quoteCode(Old));
    else
      Parts.push_back("replace " + quoteCode(Old) + " with " +
                      quoteCode(Part.Text));
  }
  if (Parts.size() > 3)
    return Parts[0] + " and make " +
           counted(Parts.size() - 1, "related change");
  return join(Parts, ", ");
}

std::string locationOf(const Result &Found, const Replacement &Part) {
  const SourceFile &File = Found.Original[Part.File];
  Position Start = LineTable(File.Text).position(Part.Span.Begin);
  return formatv("{0}:{1}:{2}", Found.shown(File.Path), Start.Line,
                 Start.Column);
}

std::string describeGain(const Result &Found, size_t Step) {
  const Comparison &Counts = Found.Steps[Step].Counts;
  return formatv("step {0} gains {1} and loses none (N0 = {2}, N1 = {3}, N2 = "
                 "{4}); it gains {5}",
                 Step + 1, counted(Counts.N1, nounOf(Found)), Counts.N0,
                 Counts.N1, Counts.N2, Found.Steps[Step].Gained);
}

std::string describeVerdict(const Result &Found, size_t Index) {
  const Comparison &Counts = Found.Versions[Index].Counts;
  constexpr StringLiteral Links[] = {"than", "as", "than", "with"};
  return formatv(
      "{0} is {1} {2} {3} (N0 = {4}, N1 = {5}, N2 = {6}, lost = {7})",
      Found.Versions[Index].Name, nameOf(Counts.order()),
      Links[static_cast<unsigned>(Counts.order())], Found.Versions[0].Name,
      Counts.N0, Counts.N1, Counts.N2, Counts.Lost);
}

std::string headline(const Result &Found) {
  std::string Space =
      counted(Found.States, Found.Exhaustive ? nounOf(Found) : "sampled state");
  if (Found.Exhaustive && !Found.StatesAreTests)
    Space += " (the whole space)";
  if (Found.FreshStates > 0)
    Space += formatv(", checked on {0} more", Found.FreshStates);
  std::string Steps = counted(Found.Steps.size(), "step");
  std::string Before =
      Found.Steps.empty() ? "" : ", up from " + utostr(Found.BaseCompetent);
  switch (Found.Is) {
  case Outcome::Compared:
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

std::string gistOf(const Result &Found) {
  std::vector<std::string> Parts;
  for (const Change &Made : Found.changes()) {
    const Replacement &First = Made.Replacements.front();
    Parts.push_back(formatv(
        "line {0}: {1}",
        LineTable(Found.Original[First.File].Text).line(First.Span.Begin),
        describeChange(Found, Made)));
  }
  if (!Found.isCorrect())
    Parts.push_back("still failing for " + Found.FailingState + ": " +
                    Found.Failure.Message);
  return join(Parts, "; ");
}

std::vector<Finding> allWarnings(const Result &Found) {
  std::vector<Finding> All = Found.Warnings;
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
