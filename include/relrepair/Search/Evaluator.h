// The search's only way to build and run programs: programs and states in,
// observations out. Engine implements it, and tests fake it. An evaluator never
// calls back into the search.
#ifndef RELREPAIR_SEARCH_EVALUATOR_H
#define RELREPAIR_SEARCH_EVALUATOR_H

#include "relrepair/Correctness/Domain.h"
#include "relrepair/Correctness/State.h"
#include "relrepair/Edits/Edit.h"
#include "relrepair/Support/Deadline.h"
#include <deque>
#include <map>

namespace relrepair {

struct SyntaxTree;

/// A budget counts loop iterations and calls. Every run's is in this range.
constexpr uint64_t MinBudget = 5000;
constexpr uint64_t MaxBudget = uint64_t{1} << 28;

/// An index into LoadedProgram::Edits.
using EditId = unsigned;
/// Edits of one loaded program that are applied together.
using Selection = llvm::SmallVector<EditId, 4>;
/// A statement, condition or clause whose execution is recorded.
using SiteId = unsigned;
using SiteList = llvm::SmallVector<SiteId, 2>;
/// Stands for all code that is in no site.
constexpr SiteId NoSite = ~0U - 2;
/// The sites that a run passed. Empty if that is not known.
using Coverage = llvm::BitVector;

enum class Verdict : uint8_t {
  Pass,
  Fail,
  OutOfSteps, ///< It fails, but might pass with a larger budget.
  Invalid,    ///< The program does not build.
  Unknown,    ///< The deadline came first.
};

/// A request to run the program with some edits on one state.
struct Probe {
  llvm::ArrayRef<EditId> Edits;
  StateId State;
  uint64_t Budget;
  /// If not empty, the run fails as soon as it has printed this.
  llvm::StringRef StopText = {};
};

/// What the checks inside a failing test show.
struct FailureTrace {
  /// For each site, from 0 to 1, how closely its runs precede the failed
  /// checks. Empty if that cannot be told.
  std::vector<float> Nearness;
  /// What a run prints that fails the first of those checks too, or "".
  std::string StopText;
};

struct Observation {
  Verdict Outcome = Verdict::Unknown;
  /// How often a synthesized condition was evaluated: 0, 1, or 2 for more.
  uint8_t Decisions = 0;
  /// From 0 to 1: how near a failing run came to passing.
  float Closeness = 0;
  uint64_t Steps = 0;
  /// Equal for equal answers. Zero if the oracle compares no output.
  uint64_t OutputDigest = 0;
  /// A limit on output, time or memory stopped it, so Steps is no measure.
  bool RanAway = false;
  /// It had undefined behaviour that is tolerated.
  bool Tolerated = false;
  /// It got past the failure that ended this state, to a further draw or a
  /// false assumption. That counts as a pass only until the states are redrawn.
  bool Provisional = false;
  /// It has failed before the end of its test, so a pass may take far longer.
  bool EndedEarly = false;
  /// A signal or undefined behaviour has ended it.
  bool Crashed = false;

  bool passed() const { return Outcome == Verdict::Pass; }
  bool ended() const { return Outcome <= Verdict::Fail && !RanAway; }
};

/// What to record of each probe besides its observation.
struct Recording {
  std::vector<Coverage> *Covered = nullptr;
  std::vector<std::string> *Outputs = nullptr;
};

/// One program, ready to run with any of its edits. Its answers are quick, but
/// may rest on a schema or on a guess, so they only guide the search.
class LoadedProgram {
public:
  LoadedProgram(const Program &Original, Patch Changes)
      : Changes(std::move(Changes)),
        Files(applyPatch(Original, this->Changes)) {}
  virtual ~LoadedProgram() = default;

  virtual const SyntaxTree &tree() = 0;
  /// The text of each site, as an empty replacement. There are no sites if
  /// coverage cannot be recorded.
  virtual llvm::ArrayRef<Replacement> sites() = 0;
  /// The innermost site around \p Inner, or NoSite.
  virtual SiteId siteOf(const Node *Inner) const = 0;

  /// Must be called once for each of Edits, in order. A run that passes none of
  /// the returned sites is not changed by the edit; with no sites, any may be.
  virtual SiteList place(const Edit &Added) = 0;
  /// Whether the edits can run together without a build of their own.
  virtual bool canSwitch(llvm::ArrayRef<EditId> Selected) const = 0;
  /// Whether they can, and need no further call of prepare() either.
  virtual bool isCompiled(llvm::ArrayRef<EditId> Selected) const {
    return canSwitch(Selected);
  }
  /// Makes every switchable combination of \p Wanted cheap to run. With
  /// \p MoreToCome, later calls will name further edits.
  virtual void prepare(llvm::ArrayRef<EditId> Wanted, bool MoreToCome) = 0;
  /// Announces prepare(Wanted, false), so that a spare core can start on it.
  /// Gives true if there is such work to wait for, whatever the cores.
  virtual bool expect(llvm::ArrayRef<EditId> /*Wanted*/) { return false; }
  /// Gives one observation for each probe. Probe::State indexes \p States.
  virtual std::vector<Observation> run(llvm::ArrayRef<State> States,
                                       llvm::ArrayRef<Probe> Probes,
                                       Recording Into) = 0;

  /// Follows \p Failing, which takes about \p Steps, from check to check.
  virtual FailureTrace trace(llvm::ArrayRef<State> /*States*/,
                             Probe /*Failing*/, uint64_t /*Steps*/) {
    return {};
  }
  /// Whether the compiler has found an error in the edit's own text.
  virtual bool isIllFormed(EditId /*Id*/) const { return false; }

  /// The patch from the original to this program with \p Selected applied.
  Patch patchWith(llvm::ArrayRef<EditId> Selected) const {
    Patch Added;
    for (EditId Id : Selected)
      Added.push_back(Edits[Id].asChange());
    return compose(Changes, Files, Added);
  }

  /// The patch from the original to Files.
  const Patch Changes;
  const Program Files;
  /// Candidate sources append to these. Their offsets are those of Files.
  std::deque<Edit> Edits;
};

/// The ways to build a program from its text, with no schema.
enum class Rigor : uint8_t {
  /// As LoadedProgram::run() does for edits that cannot be switched.
  Screened,
  /// As the tool builds a reported program.
  Rebuilt,
  /// With other contents in fresh memory, and under AddressSanitizer.
  Sanitized,
  /// By the user's compiler, or by the project's own build and test runner.
  Native,
};

/// A request to rebuild a patched program and really run it on some states.
struct Check {
  Patch Changes;
  llvm::ArrayRef<State> States;
  /// The states to run.
  Domain Among;
  uint64_t Budget;
  Rigor Level = Rigor::Rebuilt;
  /// The caller only asks whether all pass, so the first failure may end it.
  bool StopsEarly = false;
  /// If not zero, the processor time of a run that counts no steps.
  double Seconds = 0;
  /// Undefined behaviour that fails a run although it is tolerated elsewhere.
  llvm::ArrayRef<protocol::Place> Forbidden;
};

struct CheckResult {
  Domain Passing;
  /// The states whose runs were stopped by a limit.
  Domain Unfinished;
  /// The most steps of a run that ended.
  uint64_t LongestRun = 0;
  /// If a passing run had tolerated undefined behaviour, all places at which it
  /// is tolerated.
  std::vector<protocol::Place> Tolerated;
  /// For Rigor::Native: the compiler or runner, if there was one, and whether
  /// each of the runner's tests that is no state has passed.
  std::string ConfirmedBy;
  std::map<std::string, bool> OtherTests;
};

class Evaluator {
public:
  virtual ~Evaluator() = default;

  /// The original program with \p Changes.
  virtual std::unique_ptr<LoadedProgram> load(const Patch &Changes) = 0;
  /// Takes nothing for granted. Gives nothing if the deadline came first.
  virtual std::optional<CheckResult> check(const Check &Request) = 0;
  /// Announces a build that will be needed, so that a spare core can start it.
  virtual void expect(const Patch &Changes, Rigor Level) = 0;
  /// The states of the original together with \p Programs, the last of which is
  /// the final one. \p Current are those searched so far. Drawing a state may
  /// take \p Budget steps, or a default. Nothing if the deadline came first.
  virtual std::optional<RedrawnStates> redraw(llvm::ArrayRef<Patch> Programs,
                                              llvm::ArrayRef<State> Current,
                                              uint64_t Budget) = 0;

  /// Runs that would end after \p Limit give Verdict::Unknown.
  virtual void setDeadline(const Deadline &Limit) = 0;
  /// An estimate of the seconds spent so far, the same on every machine.
  virtual double work() const = 0;
};

} // namespace relrepair

#endif
