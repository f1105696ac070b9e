// Everything that a run has found, as one value for the reporters.
#ifndef RELREPAIR_REPORT_RESULT_H
#define RELREPAIR_REPORT_RESULT_H

#include "relrepair/Search/Search.h"
#include "llvm/Support/raw_ostream.h"

namespace relrepair {

enum class Outcome : uint8_t { Repaired, Improved, Stalled, AlreadyCorrect };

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

void writeDiff(const Result &Found, llvm::raw_ostream &Out);
void writeJson(const Result &Found, llvm::raw_ostream &Out);
/// The findings in the form of Clang's diagnostics, then the summary.
void writeDiagnostics(const Result &Found, llvm::raw_ostream &Out);

} // namespace relrepair

#endif
