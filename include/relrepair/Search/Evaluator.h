// What the search needs from an engine: edits, and verdicts on them.
#ifndef RELREPAIR_SEARCH_EVALUATOR_H
#define RELREPAIR_SEARCH_EVALUATOR_H

#include "relrepair/Correctness/Domain.h"
#include "relrepair/Edits/Edit.h"
#include "relrepair/Patch/Patch.h"
#include "relrepair/Support/Deadline.h"
#include "llvm/ADT/Sequence.h"

namespace relrepair {

using EditId = unsigned;
/// Edits of one workbench, applied together.
using Selection = llvm::SmallVector<EditId, 4>;

enum class Verdict : uint8_t {
  Pass,
  Fail,
  OutOfSteps, ///< Fails, but might pass with a larger budget.
  Invalid,    ///< The program does not build.
  Unknown,    ///< The deadline came first.
};

struct Probe {
  llvm::ArrayRef<EditId> Edits;
  StateId State;
  uint64_t Budget;
};

struct Observation {
  Verdict Is = Verdict::Unknown;
  /// How often a synthesized condition was evaluated: 0, 1, or 2 for more.
  uint8_t Decisions = 0;
  float Closeness = 0;
  uint64_t Steps = 0;
  /// It was stopped for its output or its time, so its steps are no measure.
  bool RanAway = false;
  /// It had undefined behaviour that is tolerated.
  bool Tolerated = false;

  bool passed() const { return Is == Verdict::Pass; }
};

/// The sites that a run passed. Empty if the engine cannot tell.
using Coverage = llvm::BitVector;

/// One program and its edits.
class Workbench {
public:
  virtual ~Workbench() = default;

  virtual const Program &program() const = 0;
  /// The edits of a tier, made on first use.
  virtual llvm::iota_range<EditId> edits(Tier Wanted) = 0;
  /// Stands for the code that is in no site.
  static constexpr unsigned Elsewhere = ~0U - 2;
  /// Whether the edits are too many to make and compile all at once.
  virtual bool isLarge() { return false; }
  virtual unsigned siteCount() { return 0; }
  /// Only the edits of the code in these sites, and not in sites inside them.
  virtual std::vector<EditId> editsAt(Tier Wanted,
                                      llvm::ArrayRef<unsigned> /*Sites*/) {
    return {edits(Wanted).begin(), edits(Wanted).end()};
  }
  virtual const Edit &edit(EditId Id) const = 0;

  /// False for an edit that needs a build of its own.
  virtual bool isSwitchable(EditId Id) const = 0;
  /// Whether two switchable edits can be switched on together.
  virtual bool canCombine(EditId First, EditId Second) const = 0;
  /// A run that passes none of these sites is not changed by the edit. Empty
  /// if any run may be.
  virtual llvm::ArrayRef<unsigned> sitesOf(EditId Id) const = 0;
  /// An empty replacement at the start of a site.
  virtual Replacement startOf(unsigned Site) const = 0;

  /// Makes every combination of \p Edits cheap to run.
  virtual void prepare(llvm::ArrayRef<EditId> Edits) = 0;
  /// A hint that \p Edits, which need a build of their own, will be run.
  virtual void expect(llvm::ArrayRef<EditId> /*Edits*/) {}
  /// One observation for each probe, and its coverage if that is asked for.
  virtual std::vector<Observation>
  run(llvm::ArrayRef<Probe> Probes,
      std::vector<Coverage> *Covered = nullptr) = 0;
  /// What the probes print, for the oracles that compare outputs.
  virtual std::vector<Mismatch> mismatches(llvm::ArrayRef<Probe> Probes) = 0;
};

enum class Rigor : uint8_t {
  /// A build of the patched text, run in a new process.
  Rebuilt,
  /// Also with other contents in fresh memory, under AddressSanitizer, and in a
  /// project's own build. May stop at the first state that fails.
  Sanitized,
  /// As Sanitized, but finds every state that fails.
  Exact,
};

class Evaluator {
public:
  virtual ~Evaluator() = default;

  /// The states are numbered from 0; the hints follow them.
  virtual unsigned stateCount() const = 0;
  virtual unsigned hintCount() const = 0;

  /// The original program with \p Changes. \p Seen guides edits of its text.
  virtual std::shared_ptr<Workbench> open(const Patch &Changes,
                                          std::vector<Mismatch> Seen) = 0;
  /// Which of \p Claimed the program passes without help from any schema.
  /// Nothing if the deadline came first.
  virtual std::optional<Domain> confirm(const Patch &Changes,
                                        const Domain &Claimed, uint64_t Budget,
                                        Rigor How) = 0;

  /// A hint that confirm() will be asked this, which changes no verdict.
  virtual void expect(const Patch & /*Changes*/, Rigor /*How*/) {}

  /// Runs that would end after \p Limit give Verdict::Unknown.
  virtual void setDeadline(const Deadline &Limit) = 0;
  /// An estimate of the seconds spent so far, the same on every machine.
  virtual double work() const = 0;
  /// How many candidates are best tried at a time.
  virtual size_t batchSize() const = 0;
  /// The work of one run, if it is far more than that of a call; else zero.
  virtual double runWork() const { return 0; }
};

} // namespace relrepair

#endif
