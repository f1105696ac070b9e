// Everything that a run has found, as one value for the reporters.
#ifndef RELREPAIR_REPORT_RESULT_H
#define RELREPAIR_REPORT_RESULT_H

#include "relrepair/Correctness/Hasse.h"
#include "relrepair/Search/Search.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/raw_ostream.h"

namespace relrepair {

enum class Outcome : uint8_t {
  Repaired,
  Improved,
  Stalled,
  AlreadyCorrect,
  Compared
};

/// A line of a user's file; Line is 0 if there is none to point at.
struct FileLine {
  std::string Path;
  unsigned Line = 0;
};

struct Finding {
  FileLine Where;
  std::string Message;
};

struct ReportedStep {
  Patch Changes;
  Comparison Counts;
  /// One state that it gains, in words.
  std::string Gained;
  /// The states that pass after it.
  Domain Competent;
  /// In detail: a few more states that it gains.
  std::vector<std::string> Examples;
};

struct FailingRun {
  std::string State;
  Finding Failure;
  /// What it should have printed, if that is known, and what it did print.
  std::optional<std::string> Expected;
  std::string Actual;
};

struct ComparedVersion {
  std::string Name;
  /// Against the first version.
  Comparison Counts;
  Domain Competent;
  /// A smallest state that it loses, and one that it gains, if there are any.
  FailingRun Lost;
  std::string Gained;
};

struct HeldOutScore {
  unsigned Total = 0;
  unsigned BasePasses = 0;
  unsigned Passes = 0;
  unsigned Lost = 0;
};

struct Result {
  Outcome Is = Outcome::Stalled;
  Program Original;
  /// Paths in reports are relative to this folder.
  std::string WorkingFolder;

  unsigned States = 0;
  bool Exhaustive = true;
  bool StatesAreTests = false;
  /// States that the search never saw, on which the steps held too.
  unsigned FreshStates = 0;
  unsigned BaseCompetent = 0;
  std::vector<ReportedStep> Steps;
  unsigned FaultDensity = 0;

  /// A smallest state that the final program fails, and how.
  std::string FailingState;
  Finding Failure;
  std::vector<Finding> Warnings;
  std::vector<Patch> RunnersUp;
  std::vector<Suspect> Suspects;
  std::vector<ExploredProgram> Programs;
  std::optional<HeldOutScore> HeldOut;

  bool TimedOut = false;
  std::map<llvm::StringRef, unsigned> TriedByFamily;
  uint64_t Candidates = 0;
  uint64_t Runs = 0;
  double Seconds = 0;

  /// The candidates that needed a build of their own.
  uint64_t Rebuilt = 0;
  Domain Base;
  /// Empty for a spec's states.
  std::vector<std::string> StateNames;
  /// How many states vary from run to run and so do not count; and the first.
  unsigned UnstableCount = 0;
  std::vector<std::string> Unstable;

  /// For a comparison: the version that the others are measured against, then
  /// those.
  std::vector<ComparedVersion> Versions;
  HasseDiagram Diagram;

  // Only in detail.
  /// The original first; Path has the indices of it and of each step.
  std::vector<ExploredProgram> Graph;
  std::vector<unsigned> Path;
  std::vector<Suspect> Suspicion;
  std::vector<FailingRun> Failures;

  /// The undefined behaviour that the final program still has on states that
  /// count as passed. Each message names its kind, such as "signed overflow".
  std::vector<Finding> Tolerated;
  /// The user's compiler and the project's test runner, such as "cc" and
  /// "ctest", where they have confirmed the result.
  std::vector<std::string> ConfirmedBy;
  /// Why a patch that passes more states is not offered; empty if there is no
  /// such patch. It completes "a patch that passes more is not offered, as".
  std::string Withheld;

  Patch changes() const;
  unsigned competent() const;
  bool isCorrect() const {
    return Is == Outcome::Repaired || Is == Outcome::AlreadyCorrect;
  }
  /// \p Path as reports show it.
  std::string shown(llvm::StringRef Path) const;
};

/// One change as a reader sees it: a single stretch of text, before and after.
Replacement asOneReplacement(const Program &Original, const Change &Made);

/// As the JSON report spells them.
llvm::StringRef nameOf(Outcome Is);
llvm::StringRef nameOf(Order Verdict);

/// The edits and how the program still fails, on one line.
std::string gistOf(const Result &Found);

void writeDiff(const Result &Found, llvm::raw_ostream &Out);
void writeJson(const Result &Found, llvm::raw_ostream &Out);
void writeSarif(const Result &Found, llvm::raw_ostream &Out);
/// The YAML that clang-apply-replacements reads. Fails if it cannot hold the
/// patch.
llvm::Error writeFixes(const Result &Found, llvm::raw_ostream &Out);
/// The graph of programs, or the Hasse diagram of versions, for Graphviz.
void writeDot(const Result &Found, llvm::raw_ostream &Out);
/// One self-contained page. Graphviz's `dot` lays out its graph.
void writeHtml(const Result &Found, llvm::raw_ostream &Out);
/// The findings in the form of Clang's diagnostics, then the summary.
void writeDiagnostics(const Result &Found, llvm::raw_ostream &Out);

} // namespace relrepair

#endif
