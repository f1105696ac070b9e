// Stage 4: the selector ranks the programs of the pool, and says how far the
// best can be trusted. It does not know how they were found. Search/Signals.h
// says how to add a ranking signal.
#ifndef RELREPAIR_SEARCH_SELECTOR_H
#define RELREPAIR_SEARCH_SELECTOR_H

#include "relrepair/Search/Masking.h"
#include "relrepair/Search/Signals.h"

namespace relrepair {

/// A program of the pool, with what the selector has found out about it.
struct Choice {
  const Version *Program;
  /// Further changes that mend its slips in like places.
  Patch Siblings;
  /// The program's edits, followed by those of the siblings.
  Selection Edits;
  /// Only correct programs near the best are run, and have signals.
  std::optional<Responses> Seen;
  FeatureVector Signals;
  uint64_t Behaviour = 0;
  /// It was refuted, or is not believable, and is passed over from now on.
  bool Rejected = false;

  float cost() const { return Program->Cost + Signals.cost(); }
  /// The program's changes, and those of the siblings.
  Patch changes() const {
    Patch Whole = Program->Changes;
    llvm::append_range(Whole, Siblings);
    return Whole;
  }
  bool behavesUnlike(llvm::ArrayRef<const Choice *> Others) const {
    return Seen && llvm::none_of(Others, [&](const Choice *Other) {
             return !Other->Seen || Other->Behaviour == Behaviour;
           });
  }
};

/// The correct programs that behave in one way.
struct BehaviourGroup {
  Choice *Cheapest;
  /// The probability that this way is the right one, if any in the pool is.
  float Share;
};

class Selector {
public:
  Selector(const SearchContext &Context, const Pool &Reached)
      : Context(Context), Reached(Reached), Masking(Context, Reached.base()) {}

  /// Takes in the programs that have joined the pool since the last call.
  void update();
  /// The cheapest of the correct programs, or null.
  const Choice *bestCorrect() const {
    return Best && !Best->Rejected ? Best : nullptr;
  }
  /// Whether ranked() would give any.
  bool hasChoices() const {
    return !llvm::all_of(Choices, std::mem_fn(&Choice::Rejected));
  }
  /// Those that are not rejected: the most competent first, then the likeliest.
  std::vector<Choice *> ranked();

  /// Why \p Partial is no believable step towards a repair; empty if it is.
  std::string objectionTo(const Version &Partial);
  /// Rejects \p Entry if it keeps the tests from failing, and tells if it does.
  bool rejectIfMasking(Choice &Entry);
  /// Why the first such program was rejected; empty if none was.
  llvm::StringRef maskingObjection() const { return MaskingObjection; }
  /// Runs \p Entry again if confirming it has led to another patch.
  void remeasure(Choice &Entry, const Patch &Confirmed);
  /// The best program that is worth offering beside \p Finalists, or null.
  Choice *nextRival(llvm::ArrayRef<const Choice *> Finalists);
  /// The first of \p Finalists is the patch. Leaves RunnersUp to the caller.
  Evidence evidenceFor(llvm::ArrayRef<const Choice *> Finalists);
  std::vector<State> hintsFailedByOriginal();
  /// The original, the most correct programs, and those on the way to them.
  std::vector<ExploredProgram> graph();

private:
  const HintRunner &runner();
  const Version &withoutIdleEdits(const Version &Correct);
  void setResponses(Choice &Entry, std::optional<Responses> Seen);
  std::optional<Responses> runUnlessMasking(Choice &Entry);
  void addCorrect(Choice &Added);
  void addSiblings(Choice &Alone);
  /// The likeliest first.
  std::vector<BehaviourGroup> groups();

  const SearchContext &Context;
  const Pool &Reached;
  MaskingCheck Masking;
  llvm::StringRef MaskingObjection;
  size_t TakenIn = 1;
  std::deque<Choice> Choices;
  std::deque<Version> Trimmed;
  const Choice *Best = nullptr;
  std::optional<HintRunner> Runner;
  llvm::DenseSet<Fingerprint> Measured;
  /// How often siblings were sought for each set of slips.
  std::map<std::set<uint64_t>, unsigned> SiblingSearches;
  /// What the original does on each state, measured on first use.
  std::vector<Observation> Original;
};

/// Why going from the observations \p Before to \p After, which gains states
/// and loses none, looks like an accident. Empty if it does not.
std::string whyUnbelievable(llvm::ArrayRef<Observation> Before,
                            llvm::ArrayRef<Observation> After,
                            const Policy &Tuning);

} // namespace relrepair

#endif
