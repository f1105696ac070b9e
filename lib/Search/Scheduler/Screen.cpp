#include "Screen.h"

namespace relrepair {
namespace {

/// One trial's way through the states.
struct Cursor {
  enum Phase : uint8_t {
    FirstRequired, ///< Most edits break the first required state they meet.
    UntilGain,     ///< Wanted states, until one passes.
    AllRequired,
    AllWanted,
  };

  Trial *Screened;
  Phase Now = FirstRequired;
  /// Positions in the profile's lists of states.
  size_t RequiredDone = 0, WantedDone = 0;
  /// The wanted states that it has run on, and its steps on them.
  size_t Tried = 0;
  uint64_t Steps = 0;
  size_t Batch = 1;
  bool FailedWanted = false;
  bool HadLongRun = false;
  /// The states that get a second chance, with a larger budget.
  llvm::SmallVector<StateId, 1> Retry;
};

class Screener {
public:
  Screener(Profile &Parent, Effort Allowed)
      : Parent(Parent), Tuning(Parent.Context.Tuning), Allowed(Allowed),
        IsRequired(Parent.Of.Competent) {}
  void run(llvm::MutableArrayRef<Trial> Trials);

private:
  void plan(Cursor &At);
  bool queueFrom(Cursor &At, llvm::ArrayRef<StateId> States, size_t &Done,
                 size_t Count);
  uint64_t budgetOf(const Cursor &At, StateId State, bool IsRetry) const;
  void queue(Cursor &At, StateId State, bool IsRetry);
  void record(Cursor &At, StateId State, const Observation &Seen,
              bool MayRetry);

  Profile &Parent;
  const Policy &Tuning;
  Effort Allowed;
  const Domain &IsRequired;
  std::vector<Probe> Probes;
  /// For each probe, its trial and whether it is a second chance.
  std::vector<std::pair<Cursor *, bool>> Origins;
};

uint64_t Screener::budgetOf(const Cursor &At, StateId State,
                            bool IsRetry) const {
  if (IsRetry && At.Now == Cursor::UntilGain)
    return Parent.Seen[State].EndedEarly ? Tuning.BudgetAfterEarlyEnd
                                         : Tuning.MinSecondChanceBudget;
  uint64_t Scale =
      Allowed.BudgetScale * (IsRetry ? Tuning.SecondChanceGrowth : 1);
  return std::min(
      std::max({Parent.Budgets[State] * Scale, 2 * At.Screened->LongestRun,
                IsRetry ? Tuning.MinSecondChanceBudget : 0}),
      MaxBudget);
}

void Screener::queue(Cursor &At, StateId State, bool IsRetry) {
  Probes.push_back({At.Screened->Edits, State, budgetOf(At, State, IsRetry)});
  if (auto Stop = Parent.StopTexts.find(State); Stop != Parent.StopTexts.end())
    Probes.back().StopText = Stop->second;
  Origins.emplace_back(&At, IsRetry);
}

/// Queues up to \p Count runs. Gives false if no state was left that needs one.
bool Screener::queueFrom(Cursor &At, llvm::ArrayRef<StateId> States,
                         size_t &Done, size_t Count) {
  size_t Before = Probes.size();
  Trial &Screened = *At.Screened;
  while (Done < States.size() && Probes.size() - Before < Count &&
         Screened.Result == Trial::Unfinished) {
    StateId State = States[Done++];
    if (Screened.Hopeless && Screened.Hopeless->test(State))
      continue;
    const Observation &Old = Parent.Seen[State];
    bool MayEndLater =
        Allowed.BudgetScale > 1 && Old.Outcome == Verdict::OutOfSteps;
    if (MayEndLater || Parent.reaches(State, Screened.Sites))
      queue(At, State, false);
    else if (Old.passed() != IsRequired[State])
      // A near miss has its last step's domain, but runs of its own.
      record(At, State, Old, false);
  }
  return Probes.size() > Before;
}

/// Queues the trial's next runs, or settles its result.
void Screener::plan(Cursor &At) {
  Trial &Screened = *At.Screened;
  auto IsIn = [&](Cursor::Phase Wanted) {
    return At.Now == Wanted && Screened.Result == Trial::Unfinished;
  };
  auto QueueWanted = [&](size_t Count) {
    return queueFrom(At, Parent.Wanted, At.WantedDone, Count);
  };
  if (IsIn(Cursor::FirstRequired)) {
    At.Now = Cursor::UntilGain;
    if (Parent.Wanted.size() > 2 &&
        queueFrom(At, Parent.Required, At.RequiredDone, 1))
      return;
  }
  if (IsIn(Cursor::UntilGain)) {
    Screened.Sampled =
        At.Tried >= Allowed.Sample ||
        (Allowed.Sample != SIZE_MAX &&
         At.Steps > Tuning.SampleSteps * Allowed.SampleStepScale);
    if (Screened.Gained.empty() && !Screened.Sampled &&
        QueueWanted(std::min(1 + At.Tried / 2, Allowed.Sample - At.Tried)))
      return;
    if (!Screened.Gained.empty() && At.Tried < Tuning.WantedBeforeRequired &&
        QueueWanted(Tuning.WantedBeforeRequired - At.Tried))
      return;
    // With few passing states, nothing tells how long a passing run takes.
    if (Screened.Gained.empty() && !At.Retry.empty() &&
        !std::exchange(At.HadLongRun, true) &&
        Parent.Required.size() < Tuning.StatesToKnowLength &&
        budgetOf(At, At.Retry.back(), true) >
            2 * budgetOf(At, At.Retry.back(), false)) {
      queue(At, At.Retry.pop_back_val(), true);
      return;
    }
    Screened.Sampled &= At.WantedDone < Parent.Wanted.size();
    At.Now = Cursor::AllRequired;
    if (Screened.Gained.empty())
      Screened.Result = Trial::NoGain;
  }
  At.Batch = std::min(2 * At.Batch, Tuning.RequiredBatch);
  while (!At.Retry.empty() && At.FailedWanted && !IsRequired[At.Retry.back()])
    At.Retry.pop_back();
  if (!At.Retry.empty() && Screened.Result == Trial::Unfinished) {
    queue(At, At.Retry.pop_back_val(), true);
    return;
  }
  if (IsIn(Cursor::AllRequired)) {
    if (queueFrom(At, Parent.Required, At.RequiredDone, At.Batch))
      return;
    At.Now = Cursor::AllWanted;
  }
  if (IsIn(Cursor::AllWanted) && !QueueWanted(Tuning.WantedBatch)) {
    Screened.Result = Trial::Gains;
    Screened.Sampled = false;
  }
}

void Screener::record(Cursor &At, StateId State, const Observation &Seen,
                      bool MayRetry) {
  Trial &Screened = *At.Screened;
  bool IsSlow = Seen.Outcome == Verdict::OutOfSteps ||
                (Tuning.RetriesEverySlowRun && Seen.RanAway);
  if (Screened.Result != Trial::Unfinished)
    return;
  if (Seen.Outcome == Verdict::Invalid) {
    Screened.Result = Trial::Invalid;
    return;
  }
  if (Seen.ended())
    Screened.LongestRun = std::max(Screened.LongestRun, Seen.Steps);
  Screened.Provisional |= Seen.Provisional;
  if (!IsRequired[State]) {
    Screened.Slow = IsSlow || (MayRetry && Screened.Slow);
    Screened.Lucky |= Seen.passed() && Seen.Tolerated;
    At.Steps += Seen.Steps;
    float Change = Seen.Closeness - Parent.Seen[State].Closeness;
    Screened.LeastApproach = std::min(Screened.LeastApproach, Change);
    // A second chance takes the place of a run that got nowhere.
    if (MayRetry)
      Screened.Approach +=
          (Change - Screened.Approach) / static_cast<float>(++At.Tried);
    else
      Screened.Approach += Seen.Closeness / static_cast<float>(At.Tried);
    if (Seen.passed())
      Screened.Gained.push_back(State);
    else if (Tuning.RetriesEverySlowRun && IsSlow && MayRetry)
      At.Retry.push_back(State);
    else
      At.FailedWanted = true;
  } else if (IsSlow && MayRetry) {
    At.Retry.push_back(State);
  } else if (!Seen.passed()) {
    Screened.Result = Trial::Loses;
    Screened.Slow = IsSlow;
    Parent.Refutations[State] +=
        Screened.Gained.empty() ? 1 : Tuning.LateRefutationWeight;
  }
}

void Screener::run(llvm::MutableArrayRef<Trial> Trials) {
  std::vector<Cursor> Live;
  for (Trial &Screened : Trials)
    Live.push_back({&Screened});
  auto Waits = [&](const Cursor &At) {
    return Tuning.FavoursFlawless && At.Now >= Cursor::AllRequired &&
           At.FailedWanted;
  };
  bool IsSolved = false;
  while (!Live.empty()) {
    Probes.clear();
    Origins.clear();
    bool AllWait = llvm::all_of(Live, Waits);
    for (Cursor &At : Live) {
      if (AllWait || !Waits(At))
        plan(At);
      IsSolved |= At.Screened->Result == Trial::Gains &&
                  At.Screened->Gained.size() == Parent.Wanted.size();
    }
    for (auto [Asked, Origin, Seen] :
         llvm::zip(Probes, Origins, Parent.run(Probes))) {
      if (Seen.Outcome == Verdict::Unknown)
        return;
      record(*Origin.first, Asked.State, Seen, !Origin.second);
    }
    llvm::erase_if(Live, [&](const Cursor &At) {
      return At.Screened->Result != Trial::Unfinished ||
             (IsSolved && Waits(At));
    });
  }
}

/// Sets each trial's approach to its gains less its weighted losses, as a share
/// of the wanted states. It runs on about \p Size states of each kind.
void estimateApproaches(const Profile &Parent, llvm::ArrayRef<Trial *> Trials,
                        size_t Size) {
  const Policy &Tuning = Parent.Context.Tuning;
  const bool IsLarge = Parent.Of.Competent.count() > Tuning.LargeSpace;
  std::vector<Probe> Probes;
  // For each probe, its trial and what a changed verdict adds to its approach.
  std::vector<std::pair<Trial *, float>> Weights;
  for (Trial *Done : Trials) {
    Done->Approach = 0;
    auto Sample = [&](llvm::ArrayRef<StateId> States, float Weight) {
      size_t Stride = States.size() / Size + 1;
      Weight *=
          static_cast<float>(Stride) / static_cast<float>(Parent.Wanted.size());
      for (size_t Index = Stride / 2; Index < States.size(); Index += Stride)
        if (StateId State = States[Index]; Parent.reaches(State, Done->Sites)) {
          Probes.push_back({Done->Edits, State, Parent.Budgets[State]});
          Weights.emplace_back(Done, Weight);
        }
    };
    Sample(Parent.Wanted, 1);
    Sample(Parent.Required,
           IsLarge ? -Tuning.LossWeightInLargeSpace : -Tuning.LossWeight);
  }
  for (auto [Weight, Seen] : llvm::zip(Weights, Parent.run(Probes)))
    if (Seen.passed() == (Weight.second > 0))
      Weight.first->Approach += Weight.second;
}

} // namespace

Trial::Trial(const Version &Parent, llvm::ArrayRef<EditId> Added)
    : Edits(Parent.Edits) {
  bool Anywhere = false;
  for (EditId Id : Added) {
    Edits.push_back(Id);
    llvm::append_range(Sites, Parent.Catalog->sitesOf(Id));
    Anywhere |= Parent.Catalog->sitesOf(Id).empty();
  }
  if (Anywhere)
    Sites.clear();
}

Version Trial::asVersion(const Version &Parent, const Version *LastStep) const {
  Version Child = Parent;
  Child.Parent = LastStep;
  Child.Lucky |= Lucky;
  Child.Provisional |= Provisional;
  Child.LongestRun = std::max(Parent.LongestRun, LongestRun);
  Child.select(Edits);
  if (Result == Gains) {
    ++Child.Depth;
    for (StateId State : Gained)
      Child.Competent.set(State);
  }
  return Child;
}

void screen(Profile &Parent, llvm::MutableArrayRef<Trial> Trials,
            Effort Allowed) {
  std::ranges::stable_sort(Parent.Required, std::greater(), [&](StateId State) {
    return Parent.Refutations[State];
  });
  Screener(Parent, Allowed).run(Trials);
  const EditCatalog &Catalog = *Parent.Of.Catalog;
  Tally &Tried = Parent.Context.Tried;
  for (const Trial &Done : Trials)
    if (Done.Result > Trial::Invalid &&
        Tried.Programs.insert(Catalog.fingerprint(Done.Edits)).second) {
      ++Tried.ByFamily[Catalog.edit(Done.Edits.back()).Kind];
      Tried.Rebuilt += Catalog.program().canSwitch(Done.Edits.back()) ? 0 : 1;
    }
}

void weighLosses(const Profile &Parent, llvm::MutableArrayRef<Trial> Trials) {
  const Policy &Tuning = Parent.Context.Tuning;
  std::vector<Trial *> Promising;
  for (Trial &Done : Trials) {
    if (Done.Result != Trial::Loses)
      continue;
    Done.Approach = 0;
    if (!Done.Gained.empty() && !Done.Slow &&
        Promising.size() < Tuning.MaxWeighed)
      Promising.push_back(&Done);
  }
  // A small sample cannot tell one loss from dozens, so those that look good
  // get ever larger ones.
  for (size_t Size = Tuning.WeighingSample;;) {
    estimateApproaches(Parent, Promising, Size);
    std::erase_if(Promising, [&](const Trial *Done) {
      return Done->Approach <= Tuning.MinApproach;
    });
    if (Promising.empty() || Size > Parent.Required.size())
      return;
    Size *= Tuning.WeighingSampleGrowth;
    if (Size > Tuning.MaxWeighingSample ||
        Size * Parent.Of.LongestRun > Tuning.SampleSteps)
      return;
  }
}

} // namespace relrepair
