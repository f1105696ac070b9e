#include "Screen.h"

namespace relrepair {
namespace {

/// A candidate that has gained gets this much more before it loses a state.
constexpr uint64_t SecondChance = 32;
/// The budgets that one candidate may use up in its search for a gain.
constexpr uint64_t SampleSteps = 2000000;
/// Where runs are dear: the wanted states that a trial meets before the
/// required ones, and the least budget for a second chance.
constexpr size_t DearSample = 8;
constexpr uint64_t DearSecondChance = 1 << 24;

/// One trial's way through the states.
struct Cursor {
  enum Phase : uint8_t {
    Guard,    ///< One required state: most edits break the first they meet.
    Seek,     ///< Wanted states, until one passes.
    Keep,     ///< All required states.
    Complete, ///< The remaining wanted states.
  };

  Trial *Own;
  Phase Now = Guard;
  size_t NextRequired = 0;
  size_t NextWanted = 0;
  size_t Tried = 0;
  uint64_t Spent = 0;
  size_t Stride = 1;
  /// It has failed a wanted state.
  bool Flawed = false;
  /// States that ran out of steps and are to be tried again.
  llvm::SmallVector<StateId, 1> Retry;
};

class Screener {
public:
  Screener(Workbench &Bench, Profile &Parent, Effort How)
      : Bench(Bench), Parent(Parent), How(How), IsRequired(Parent.Seen.size()) {
    for (StateId State : Parent.Required)
      IsRequired.set(State);
  }
  void run(llvm::MutableArrayRef<Trial> Trials);

private:
  void plan(Cursor &At);
  bool takeFrom(Cursor &At, llvm::ArrayRef<StateId> States, size_t &Next,
                size_t Count);
  void add(Cursor &At, StateId State, uint64_t Scale);
  void record(Cursor &At, StateId State, const Observation &Seen,
              bool MayRetry);

  Workbench &Bench;
  Profile &Parent;
  Effort How;
  Domain IsRequired;
  std::vector<Probe> Probes;
  /// For each probe: whose it is, and whether it is a first attempt.
  std::vector<std::pair<Cursor *, bool>> Owners;
};

void Screener::add(Cursor &At, StateId State, uint64_t Scale) {
  uint64_t Budget = std::min(
      MaxBudget,
      std::max(Parent.Budgets[State], 2 * At.Own->LongestRun / Scale) * Scale);
  if (How.RunsAreDear && Scale > How.BudgetScale)
    Budget = std::max(Budget, DearSecondChance);
  Probes.push_back({At.Own->Edits, State, Budget});
  Owners.emplace_back(&At, Scale == How.BudgetScale);
}

/// Queues up to \p Count runs. False if no state was left that needs one.
bool Screener::takeFrom(Cursor &At, llvm::ArrayRef<StateId> States,
                        size_t &Next, size_t Count) {
  size_t Before = Probes.size();
  Trial &Own = *At.Own;
  while (Next < States.size() && Probes.size() - Before < Count &&
         Own.Result == Trial::Unfinished) {
    StateId State = States[Next++];
    bool Hopeless = Own.Hopeless && Own.Hopeless->test(State);
    bool MayEndLater =
        How.BudgetScale > 1 && Parent.Seen[State].Is == Verdict::OutOfSteps;
    if (!Hopeless && (MayEndLater || Parent.reaches(State, Own.Sites)))
      add(At, State, How.BudgetScale);
    else if (!Hopeless && Parent.Seen[State].passed() != IsRequired[State])
      record(At, State, Parent.Seen[State], false);
  }
  return Probes.size() > Before;
}

/// Queues the trial's next runs, or settles its result.
void Screener::plan(Cursor &At) {
  Trial &Own = *At.Own;
  auto Is = [&](Cursor::Phase Wanted) {
    return At.Now == Wanted && Own.Result == Trial::Unfinished;
  };
  if (Is(Cursor::Guard)) {
    At.Now = Cursor::Seek;
    if (Parent.Wanted.size() > 2 &&
        takeFrom(At, Parent.Required, At.NextRequired, 1))
      return;
  }
  if (Is(Cursor::Seek)) {
    Own.Sampled =
        At.Tried >= How.Sample ||
        (How.Sample != SIZE_MAX && At.Spent > SampleSteps * How.StepScale);
    if (Own.Gained.empty() && !Own.Sampled &&
        takeFrom(At, Parent.Wanted, At.NextWanted,
                 std::min(1 + At.Tried / 2, How.Sample - At.Tried)))
      return;
    if (How.RunsAreDear && !Own.Gained.empty() && At.Tried < DearSample &&
        takeFrom(At, Parent.Wanted, At.NextWanted, DearSample - At.Tried))
      return;
    Own.Sampled &= At.NextWanted < Parent.Wanted.size();
    At.Now = Cursor::Keep;
    if (Own.Gained.empty())
      Own.Result = Trial::NoGain;
  }
  At.Stride *= 2;
  while (!At.Retry.empty() && At.Flawed && !IsRequired[At.Retry.back()])
    At.Retry.pop_back();
  if (!At.Retry.empty() && Own.Result == Trial::Unfinished) {
    add(At, At.Retry.pop_back_val(), How.BudgetScale * SecondChance);
    return;
  }
  if (Is(Cursor::Keep)) {
    if (takeFrom(At, Parent.Required, At.NextRequired,
                 std::min<size_t>(At.Stride, 256)))
      return;
    At.Now = Cursor::Complete;
  }
  if (Is(Cursor::Complete) &&
      !takeFrom(At, Parent.Wanted, At.NextWanted, How.RunsAreDear ? 32 : 256)) {
    Own.Result = Trial::Gains;
    Own.Sampled = false;
  }
}

void Screener::record(Cursor &At, StateId State, const Observation &Seen,
                      bool MayRetry) {
  Trial &Own = *At.Own;
  bool OutOfSteps =
      Seen.Is == Verdict::OutOfSteps || (How.RunsAreDear && Seen.RanAway);
  if (Own.Result != Trial::Unfinished)
    return;
  if (Seen.Is == Verdict::Invalid) {
    Own.Result = Trial::Invalid;
    return;
  }
  if (!OutOfSteps && !Seen.RanAway)
    Own.LongestRun = std::max(Own.LongestRun, Seen.Steps);
  if (!IsRequired[State]) {
    Own.Slow |= OutOfSteps;
    Own.Lucky |= Seen.passed() && Seen.Tolerated;
    At.Spent += Seen.Steps;
    float Change = Seen.Closeness - Parent.Seen[State].Closeness;
    Own.Approach += (Change - Own.Approach) / static_cast<float>(++At.Tried);
    if (Seen.passed())
      Own.Gained.push_back(State);
    else if (How.RunsAreDear && OutOfSteps && MayRetry)
      At.Retry.push_back(State);
    else
      At.Flawed = true;
  } else if (OutOfSteps && MayRetry) {
    At.Retry.push_back(State);
  } else if (!Seen.passed()) {
    Own.Result = Trial::Loses;
    Own.Slow = OutOfSteps;
    Parent.Refutations[State] += Own.Gained.empty() ? 1 : 8;
  }
}

void Screener::run(llvm::MutableArrayRef<Trial> Trials) {
  std::vector<Cursor> Live;
  for (Trial &Next : Trials)
    Live.push_back({&Next});
  bool IsSolved = false;
  while (!Live.empty()) {
    Probes.clear();
    Owners.clear();
    auto Waits = [&](const Cursor &At) {
      return How.RunsAreDear && At.Now >= Cursor::Keep && At.Flawed;
    };
    bool AllWait = llvm::all_of(Live, Waits);
    for (Cursor &At : Live) {
      if (AllWait || !Waits(At))
        plan(At);
      IsSolved |= At.Own->Result == Trial::Gains &&
                  At.Own->Gained.size() == Parent.Wanted.size();
    }
    for (auto [Asked, Owner, Seen] :
         llvm::zip(Probes, Owners, Bench.run(Probes))) {
      if (Seen.Is == Verdict::Unknown)
        return;
      record(*Owner.first, Asked.State, Seen, Owner.second);
    }
    llvm::erase_if(Live, [&](const Cursor &At) {
      return At.Own->Result != Trial::Unfinished || (IsSolved && Waits(At));
    });
  }
}

} // namespace

void screen(Workbench &Bench, Profile &Parent,
            llvm::MutableArrayRef<Trial> Trials, Effort How) {
  llvm::stable_sort(Parent.Required, [&](StateId Left, StateId Right) {
    return Parent.Refutations[Left] > Parent.Refutations[Right];
  });
  Screener(Bench, Parent, How).run(Trials);
}

void weighNearMisses(Workbench &Bench, const Profile &Parent,
                     llvm::MutableArrayRef<Trial> Trials, size_t MaxWeighed) {
  constexpr size_t Sample = 16;
  constexpr float LossWeight = 3;
  std::vector<Probe> Probes;
  std::vector<std::pair<Trial *, float>> Stakes;
  size_t Weighed = 0;
  for (Trial &Next : Trials) {
    if (Next.Result != Trial::Loses)
      continue;
    Next.Approach = 0;
    if (Next.Gained.empty() || Next.Slow || ++Weighed > MaxWeighed)
      continue;
    auto Add = [&](llvm::ArrayRef<StateId> States, float Weight) {
      size_t Stride = States.size() / Sample + 1;
      for (size_t Index = Stride / 2; Index < States.size(); Index += Stride)
        if (Parent.reaches(States[Index], Next.Sites)) {
          Probes.push_back(
              {Next.Edits, States[Index], Parent.Budgets[States[Index]]});
          Stakes.emplace_back(&Next,
                              Weight * static_cast<float>(Stride) /
                                  static_cast<float>(Parent.Wanted.size()));
        }
    };
    Add(Parent.Wanted, 1);
    Add(Parent.Required, -LossWeight);
  }
  for (auto [Stake, Seen] : llvm::zip(Stakes, Bench.run(Probes)))
    if (Seen.passed() == (Stake.second > 0))
      Stake.first->Approach += Stake.second;
}

} // namespace relrepair
