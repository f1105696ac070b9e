// Everything that a run has found, as one value for the reporters.
#ifndef RELREPAIR_REPORT_RESULT_H
#define RELREPAIR_REPORT_RESULT_H

#include "relrepair/Correctness/Hasse.h"
#include "relrepair/Oracles/TestFolder.h"
#include "relrepair/Search/SearchResult.h"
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

/// What a solver says of one claim about a spec's whole space.
struct Proof {
  /// Why it is not proved; empty if it is.
  std::string Obstacle;

  bool holds() const { return Obstacle.empty(); }
};

/// One fault removal, with its effect on the program before it.
struct ReportedStep {
  Patch Changes;
  Comparison Counts;
  /// Describes one state that the step gains.
  std::string Gained;
  /// The states that pass after the step.
  Domain Competent;
  /// Describes a few states that the step gains. There is only one unless
  /// Options::InDetail is set.
  std::vector<std::string> Examples;
  /// With --prove, the claim that it loses no state.
  std::optional<Proof> LosesNone;
};

struct FailingRun {
  std::string State;
  Finding Failure;
  /// What the program should have printed, if known, and what it did print.
  std::optional<std::string> Expected;
  std::string Actual;
};

struct ComparedVersion {
  std::string Name;
  /// How this version compares with the first one.
  Comparison Counts;
  Domain Competent;
  /// A smallest state that this version loses, and one that it gains, if any.
  FailingRun Lost;
  std::string Gained;
  /// With --prove, the claim that its verdict holds on the whole space.
  std::optional<Proof> VerdictHolds;
};

/// The verdict on one hunk of a patch from outside.
struct ReportedHunk {
  enum Verdict : uint8_t { Gains, Loses, Neutral };

  /// The diff, as the user has named it, and the first line that it changes.
  std::string Diff;
  FileLine Where;
  Verdict Is = Neutral;
  /// The state that it gains or loses, if there is one.
  std::string State;
  std::string Explanation;
};

/// How the original and the final program do on the --held-out tests.
struct HeldOutScore {
  unsigned Total = 0;
  unsigned BasePasses = 0;
  unsigned Passes = 0;
  unsigned Lost = 0;
};

// In what follows, a Test with no name is a generated input. One with a name is
// a state, and has nothing else.

/// A reason for low confidence.
struct ReportedDoubt {
  /// It completes "the patch passes all tests, but".
  std::string Reason;
  std::optional<Test> Example;
};

/// An input whose right output would tell the best patches apart.
struct Question {
  Test Asked;
  /// What the patch prints, and then what each runner-up prints.
  std::vector<std::string> Outputs;
  /// For each, whether that is the whole output of a run that ended well.
  std::vector<bool> Finishes;
};

/// A patch of the pool that passes every state, and need not be confirmed.
struct RankedPatch {
  Patch Changes;
  FeatureVector Features;
  /// Equal for patches that behave alike.
  unsigned Group = 0;
  std::optional<bool> PassesHeldOut;
};

struct Result {
  Outcome Is = Outcome::Stalled;
  Program Original;
  /// Paths in reports are relative to this folder.
  std::string WorkingFolder;

  unsigned States = 0;
  /// False if the states are only a sample of the spec's space.
  bool Exhaustive = true;
  bool StatesAreTests = false;
  /// The number of further states, unseen by the search, on which the steps
  /// were checked.
  unsigned FreshStates = 0;
  /// The number of states that the original passes.
  unsigned BaseCompetent = 0;
  std::vector<ReportedStep> Steps;
  /// The number of separate places in the original at which a fault removal
  /// was found.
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
  /// The search has ended as no edit that might gain a state was left to try.
  bool Exhausted = false;
  std::map<llvm::StringRef, unsigned> TriedByFamily;
  uint64_t Candidates = 0;
  uint64_t Runs = 0;
  double Seconds = 0;

  /// The candidates that needed a build of their own.
  uint64_t Rebuilt = 0;
  /// The states that the original passes.
  Domain Base;
  /// The names of the tests. Empty for a spec, whose states have no names.
  std::vector<std::string> StateNames;
  /// The number of states that do not count because their verdict varies from
  /// run to run, and descriptions of the first few.
  unsigned UnstableCount = 0;
  std::vector<std::string> Unstable;

  /// Filled for a comparison. The others are measured against the first.
  std::vector<ComparedVersion> Versions;
  HasseDiagram Diagram;

  // The next four fields are complete only if Options::InDetail is set.
  /// The programs that the search reached, with the original first.
  std::vector<ExploredProgram> Graph;
  /// The indices in Graph of the original and of the program after each step.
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

  /// The reasons for low confidence in the patch, or in one that was withheld.
  std::vector<ReportedDoubt> Doubts;
  /// For each runner-up, where it behaves unlike the patch.
  std::vector<Test> DiffersOn;
  std::vector<Question> Questions;
  /// Generated inputs with a known answer: those that have become states, and
  /// those that the final program fails.
  std::vector<Test> CounterExamples, FailedInputs;
  /// In the order of rank. Empty unless Options::ListsPool is set.
  std::vector<RankedPatch> Pool;
  /// The seconds that each phase has taken.
  struct {
    double Setup = 0, Search = 0, Confirm = 0;
  } Phases;
  /// The edits that did not compile.
  size_t IllFormedEdits = 0;
  /// The tests that are no states, and that only the project's runner has run.
  size_t DeferredTests = 0;
  /// With --prove, the claim that the final program is correct, or that all
  /// verdicts of a comparison hold.
  std::optional<Proof> Proved;
  /// With --patch, in the order of the diffs.
  std::vector<ReportedHunk> Hunks;
  /// With several diffs, each as a whole against the original, the best first.
  std::vector<ComparedVersion> Rivals;

  /// "high" or "low"; empty if there is no patch.
  llvm::StringRef confidence() const {
    return Steps.empty() ? "" : Doubts.empty() ? "high" : "low";
  }
  /// The changes of all the steps.
  Patch changes() const;
  /// The number of states that the final program passes.
  unsigned competent() const;
  bool isCorrect() const {
    return Is == Outcome::Repaired || Is == Outcome::AlreadyCorrect;
  }
  /// \p Path as reports show it.
  std::string shown(llvm::StringRef Path) const;
};

/// The names that the JSON report uses.
llvm::StringRef nameOf(Outcome Kind);
llvm::StringRef nameOf(Order Verdict);
llvm::StringRef nameOf(ReportedHunk::Verdict Effect);

/// Describes on one line the edits, how the program still fails, and any
/// undefined behaviour that was tolerated or patch that was withheld.
std::string gistOf(const Result &Found);

/// \p Text in quotes on one line, with its blanks and line ends visible.
std::string quoteText(llvm::StringRef Text);
/// 'the input "3 3 1"', or "test twelve".
std::string describeExample(const Test &Shown);

void writeDiff(const Result &Found, llvm::raw_ostream &Out);
void writeJson(const Result &Found, llvm::raw_ostream &Out);
/// The pool as JSON, with the features of each patch.
void writePool(const Result &Found, llvm::raw_ostream &Out);
void writeSarif(const Result &Found, llvm::raw_ostream &Out);
/// The YAML that clang-apply-replacements reads. Fails if it cannot hold the
/// patch.
llvm::Error writeFixes(const Result &Found, llvm::raw_ostream &Out);
/// The graph of programs, or the Hasse diagram of versions, for Graphviz.
void writeDot(const Result &Found, llvm::raw_ostream &Out);
/// One self-contained page. Graphviz's `dot` lays out its graph.
void writeHtml(const Result &Found, llvm::raw_ostream &Out);
/// The findings in the form of Clang's diagnostics, then the summary. \p
/// Verbose adds the method's own measures: N0, N1, N2, fault density and fault
/// depth.
void writeDiagnostics(const Result &Found, llvm::raw_ostream &Out,
                      bool Verbose = false);

} // namespace relrepair

#endif
