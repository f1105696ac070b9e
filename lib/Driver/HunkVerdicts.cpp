// Puts the verdicts on the parts of a patch into words, hunk by hunk.
#include "Findings.h"
#include "OfferedPatch.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace relrepair {
namespace {

/// Names the other hunks that hold the parts \p Needs.
std::string partnersOf(const OfferedHunk &Hunk, ArrayRef<size_t> Needs,
                       const OfferedHunks &Hunks) {
  std::vector<std::string> Numbers;
  for (auto [Index, Other] : enumerate(Hunks))
    if (&Other != &Hunk && any_of(Other.Parts, [&](size_t Part) {
          return is_contained(Needs, Part);
        }))
      Numbers.push_back(utostr(Index + 1));
  return Numbers.empty() ? ""
                         : ", together with hunk " + join(Numbers, " and ");
}

void explainVerdict(const PartVerdict &Verdict, bool LacksFiles,
                    uint64_t Budget, Session &Open, ReportedHunk &Shown) {
  if (Verdict.Is == PartVerdict::Unjudged) {
    Shown.Explanation = "it is not judged, as the time limit passed";
  } else if (Verdict.Is == PartVerdict::DoesNotBuild) {
    Shown.Is = LacksFiles ? ReportedHunk::Neutral : ReportedHunk::Loses;
    Shown.Explanation = LacksFiles
                            ? "it is not judged, as it does not build without "
                              "the hunks that are left out"
                            : "it does not build";
  } else if (!Verdict.Example) {
    Shown.Explanation = "it gains nothing and loses nothing";
  } else if (Verdict.Is == PartVerdict::Gains) {
    const State &Gained = *Verdict.Example;
    Shown.Is = ReportedHunk::Gains;
    Shown.State =
        Gained.Name.empty()
            ? Open.Runs->explain(Verdict.Shown, Gained, Budget).Words.State
            : "test " + Gained.Name;
    Shown.Explanation = "it gains " + Shown.State;
  } else {
    const FailingRun Lost = failingRun(Open, Verdict.Shown, *Verdict.Example,
                                       Budget, Rigor::Screened);
    Shown.Is = ReportedHunk::Loses;
    Shown.State = Lost.State;
    Shown.Explanation = "it loses " + Lost.State + ": " + Lost.Failure.Message;
  }
}

/// Measures each whole diff against the original, the most competent first.
void addRivals(const OfferedHunks &Hunks, const SearchResult &Found,
               const Options &Given, Session &Open, Result &Report) {
  const Program &Files = Open.Runs->original().Files;
  for (auto [Diff, Name] : enumerate(Given.Diffs)) {
    Change Whole;
    for (const OfferedHunk &Hunk : Hunks)
      for (auto [Run, Part] : zip(Hunk.Runs, Hunk.Parts))
        if (Hunk.Diff == Diff)
          Whole.Replacements.push_back(
              {static_cast<unsigned>(std::ranges::find(Files, Hunk.Where.Path,
                                                       &SourceFile::Path) -
                                     Files.begin()),
               Run.Span, Run.Text});
    if (const std::optional<CheckResult> Seen =
            Open.Runs->check({{Whole},
                              Found.States,
                              Domain(Found.States.size(), true),
                              Found.Budget}))
      Report.Rivals.push_back(
          {Name, compare(Found.Base, Seen->Passing), Seen->Passing});
  }
  std::ranges::stable_sort(Report.Rivals, {}, [](const ComparedVersion &Rival) {
    return std::pair(Rival.Counts.Lost > 0,
                     -static_cast<int>(Rival.Competent.count()));
  });
}

} // namespace

void describeHunks(const OfferedHunks &Hunks, const SearchResult &Found,
                   const Options &Given, Session &Open, Result &Report) {
  const bool LacksFiles = any_of(Hunks, [](const OfferedHunk &Hunk) {
    return !Hunk.LeftOutAs.empty() && isSourceOrHeader(Hunk.Where.Path) &&
           !StringRef(Hunk.LeftOutAs).ends_with("the tests");
  });
  for (const OfferedHunk &Hunk : Hunks) {
    ReportedHunk &Shown = Report.Hunks.emplace_back(
        ReportedHunk{Given.Diffs[Hunk.Diff], Hunk.Where});
    // The worst of its parts speaks for the hunk.
    PartVerdict Worst{PartVerdict::Neutral};
    bool HasGain = false;
    for (size_t Part : Hunk.Parts) {
      const PartVerdict Verdict =
          Part < Found.Parts.size() ? Found.Parts[Part] : PartVerdict();
      HasGain |= Verdict.Is == PartVerdict::Gains;
      if (Verdict.Is > Worst.Is || (Verdict.Is == PartVerdict::Unjudged &&
                                    Worst.Is == PartVerdict::Neutral))
        Worst = Verdict;
    }
    explainVerdict(Worst, LacksFiles, Found.Budget, Open, Shown);
    if (Worst.Is == PartVerdict::Gains)
      Shown.Explanation += partnersOf(Hunk, Worst.Needs, Hunks);
    else if (HasGain)
      Shown.Explanation += "; another part of it gains";
    if (!Hunk.LeftOutAs.empty())
      Shown.Explanation = "it is left out, as " + Hunk.LeftOutAs;
  }
  if (Given.Diffs.size() > 1)
    addRivals(Hunks, Found, Given, Open, Report);
}

} // namespace relrepair
