// Connects the stages, and decides when a search is over.
#include "relrepair/Search/Confirmer.h"
#include "relrepair/Search/Review.h"
#include "relrepair/Search/Scheduler.h"
#include "relrepair/Search/Selector.h"
#include "spdlog/spdlog.h"
#include <cmath>

namespace relrepair {
namespace {

/// One search on a fixed list of states.
class Round {
public:
  /// With \p MayRedraw, it ends early if a program gets beyond those states.
  Round(const SearchContext &Context, const Baseline &Original, bool MayRedraw)
      : Context(Context), Options(Context.Options), MayRedraw(MayRedraw),
        Reached(Original.Program, Options.MaxSteps, Context.Space),
        Ranking(Context, Reached),
        Checks(Context, Context.Space.States, Original) {}

  /// Gives nothing if the deadline came first, or if furthest() is set.
  std::optional<SearchResult> run();
  /// The best program that has got beyond the states, or null.
  const Version *furthest();

private:
  bool wantsRedraw() const {
    return MayRedraw && Reached.hasProvisional() &&
           !Options.SearchLimit.passed();
  }
  bool isSuperseded() const {
    return Options.IsSuperseded && Options.IsSuperseded();
  }
  bool startFromOfferedParts(Scheduler &Tasks);
  bool schedule();
  void expectFinalists(const Choice *First, size_t MaxAnnounced);
  bool confirmBest(bool AcceptsPartial);
  void weighEvidence(Choice &First, double SecondsToConfirm);
  std::optional<SearchResult> finish();

  const SearchContext &Context;
  const SearchOptions &Options;
  bool MayRedraw;
  Pool Reached;
  Selector Ranking;
  Confirmer Checks;
  SearchResult Result;
  Review Reviewed;
  /// The programs whose confirmation has been announced.
  llvm::DenseSet<const Choice *> Announced;
};

const Version *Round::furthest() {
  for (const Choice *Entry : Ranking.ranked())
    if (Entry->Program->Provisional)
      return Entry->Program;
  return nullptr;
}

/// Announces \p First and the rivals that weighEvidence() would confirm now,
/// until \p MaxAnnounced programs have been announced in all.
void Round::expectFinalists(const Choice *First, size_t MaxAnnounced) {
  std::vector<const Choice *> Finalists;
  for (const Choice *Next = First;
       Next && Finalists.size() <= Context.Tuning.MaxRunnersUp &&
       Announced.size() < MaxAnnounced;
       Next = Ranking.nextRival(Finalists)) {
    Finalists.push_back(Next);
    if (Announced.insert(Next).second)
      Checks.expect(Next->changes());
  }
}

/// Confirms the rivals of \p First, whose patch is in the result, and puts the
/// one that was asked for in its place.
void Round::weighEvidence(Choice &First, double SecondsToConfirm) {
  const Policy &Tuning = Context.Tuning;
  const Deadline Limit =
      Options.Pick > 0
          ? Options.RunnerUpLimit
          : Options.RunnerUpLimit.within(Tuning.MaxRunnerUpSeconds);
  Context.Runs.setDeadline(Options.ConfirmLimit);
  Ranking.remeasure(First, Result.changes());
  std::vector<const Choice *> Finalists{&First};
  std::vector<Confirmation> Confirmed{Result};
  Context.Runs.setDeadline(Limit);
  for (size_t Refuted = 0; Finalists.size() <= Tuning.MaxRunnersUp &&
                           Refuted < Tuning.MaxRefutedRivals &&
                           SecondsToConfirm < Limit.secondsLeft();) {
    Choice *Rival = Ranking.nextRival(Finalists);
    std::optional<Confirmation> Checked =
        Rival ? Checks.confirm(*Rival->Program, Limit, Rival->Siblings)
              : std::nullopt;
    if (Checked)
      Ranking.remeasure(*Rival, Checked->changes());
    if (!Rival || Limit.passed())
      break;
    Rival->Rejected = !Checked || !Checked->FailingTest.empty() ||
                      !Rival->behavesUnlike(Finalists);
    Refuted += Rival->Rejected ? 1 : 0;
    if (!Rival->Rejected) {
      Finalists.push_back(Rival);
      Confirmed.push_back(std::move(*Checked));
    }
  }
  // The patches that are passed over keep their order.
  for (size_t Index = Options.Pick < Finalists.size() ? Options.Pick : 0;
       Index > 0; --Index) {
    std::swap(Finalists[Index], Finalists[Index - 1]);
    std::swap(Confirmed[Index], Confirmed[Index - 1]);
  }
  static_cast<Confirmation &>(Result) = Confirmed.front();
  static_cast<Evidence &>(Result) = Ranking.evidenceFor(Finalists);
  for (const Confirmation &Other : llvm::drop_begin(Confirmed))
    Result.RunnersUp.push_back(Other.changes());
}

/// Puts the best program that survives confirmation into the result.
bool Round::confirmBest(bool AcceptsPartial) {
  const Policy &Tuning = Context.Tuning;
  const Deadline &Limit = Options.ConfirmLimit;
  const std::vector<Choice *> Ranked = Ranking.ranked();
  size_t MaxChanges = SIZE_MAX;
  unsigned WithheldCount = 0;
  for (Choice *Entry : Ranked) {
    const Version &Goal = *Entry->Program;
    bool IsCorrect = Goal.Competent.all();
    if (Limit.passed() || isSuperseded() ||
        (!AcceptsPartial &&
         (!IsCorrect || (Entry != Ranked[0] && Options.SearchLimit.passed()))))
      break;
    Entry->Rejected = Goal.Provisional;
    if (Goal.Changes.size() > MaxChanges || Goal.Provisional)
      continue;
    // A long patch may not take all the time: a short one is better than none.
    bool IsLong = Goal.Changes.size() > (IsCorrect ? Tuning.LongPatch : 1);
    const Deadline Share = Limit.earlierBy(
        IsLong ? Limit.secondsLeft() * Tuning.ShareLeftByLongPatch : 0);
    Context.Runs.setDeadline(Share);
    // A program that has signals has been checked for this already.
    if (!Entry->Seen && Ranking.rejectIfMasking(*Entry))
      continue;
    if (IsCorrect)
      expectFinalists(Entry, SIZE_MAX);
    const Stopwatch Began;
    std::string Objection = IsCorrect || Reached.isUnimprovable(Goal.Competent)
                                ? ""
                                : Ranking.objectionTo(Goal);
    if (std::optional<Confirmation> Confirmed =
            Objection.empty() ? Checks.confirm(Goal, Share, Entry->Siblings)
                              : std::nullopt) {
      static_cast<Confirmation &>(Result) = std::move(*Confirmed);
      if (Result.competent().count() >= WithheldCount)
        Result.Withheld.clear();
      if (Result.competent().all())
        weighEvidence(*Entry, Began.seconds());
      return true;
    }
    if (Share.passed())
      MaxChanges = Goal.Changes.size() / 2;
    if (Objection.empty())
      Objection = Share.passed()
                      ? "the time limit passed before it was confirmed"
                      : "it did not hold when it was confirmed";
    spdlog::info("a patch that passes {} states is rejected, as {}",
                 Goal.Competent.count(), Objection);
    WithheldCount = std::max(WithheldCount, Goal.Competent.count());
    if (Result.Withheld.empty())
      Result.Withheld = Objection;
    Entry->Rejected = true;
  }
  return false;
}

/// Gives true if the offered parts alone are a confirmed repair.
bool Round::startFromOfferedParts(Scheduler &Tasks) {
  Context.Runs.setDeadline(Options.SearchLimit);
  const Stopwatch Began;
  Reviewed = reviewParts(Context, Reached.base());
  Context.Tried.Seconds += Began.seconds();
  Result.Parts = Reviewed.Verdicts;
  for (const Version &Close : Reviewed.NearMisses)
    Tasks.addStart(Close, true);
  const Version *Kept = Reviewed.Kept ? Reached.add(*Reviewed.Kept) : nullptr;
  if (!Kept)
    return false;
  Tasks.addStart(*Kept, false);
  Ranking.update();
  return Kept->Competent.all() && confirmBest(false);
}

/// Searches best first, until a result is confirmed or nothing is left to try.
/// Gives false if the states should be redrawn first.
bool Round::schedule() {
  const Policy &Tuning = Context.Tuning;
  Evaluator &Runs = Context.Runs;
  std::unique_ptr<Scheduler> Tasks = Scheduler::create(Context, Reached);
  if (!Options.Offered.empty() && startFromOfferedParts(*Tasks))
    return true;
  const double Start = Runs.work();
  const Stopwatch Started;
  double StopAt = INFINITY;
  std::optional<Deadline> StopTime;
  size_t PoolSize = 0;
  while (true) {
    const Deadline Limit =
        Ranking.hasChoices()
            ? Options.SearchLimit
            : Options.LimitWithoutGain.value_or(Options.SearchLimit);
    Runs.setDeadline(StopTime ? Limit.within(StopTime->secondsLeft()) : Limit);
    const Choice *Best = Ranking.bestCorrect();
    Result.TimedOut = Limit.passed();
    const Stopwatch Began;
    bool IsOver =
        Result.TimedOut ||
        !Tasks->advance(Best ? std::optional(Best->cost()) : std::nullopt);
    Ranking.update();
    Context.Tried.Seconds += Began.seconds();
    Best = Ranking.bestCorrect();
    if (std::exchange(PoolSize, Reached.versions().size()) <
        Reached.versions().size())
      expectFinalists(Best, Tuning.EarlyConfirmations);
    if (Options.Progress)
      Options.Progress(Reached.mostCompetent(), Context.Space.States.size(),
                       Context.Tried.Programs.size());
    const double Effort =
        Best && Best->cost() > Tuning.DoubtfulCost ? Tuning.DoubtfulEffort : 1;
    if (std::isinf(StopAt) &&
        (Best || wantsRedraw() || Reached.hasUnimprovable()))
      StopAt = Runs.work() +
               std::max(Tuning.MinFurtherWork,
                        Tuning.FurtherWorkShare * (Runs.work() - Start)) *
                   Effort;
    if (Best && Tuning.FurtherSeconds > 0 && !StopTime)
      StopTime =
          Deadline(Effort * (Tuning.FurtherSeconds +
                             Tuning.FurtherSecondsShare * Started.seconds()));
    if (!IsOver && Runs.work() < StopAt && !(StopTime && StopTime->passed()))
      continue;
    if (wantsRedraw())
      return false;
    Result.Exhausted = IsOver && !Result.TimedOut && !Tasks->hasPostponed();
    const bool IsLast =
        Result.TimedOut || Result.Exhausted || Reached.hasUnimprovable();
    if (confirmBest(IsLast) || IsLast || isSuperseded())
      return true;
    StopAt = INFINITY;
    StopTime.reset();
    Tasks->resume();
  }
}

std::optional<SearchResult> Round::finish() {
  Context.Runs.setDeadline(Options.ConfirmLimit);
  if (Result.Steps.empty()) {
    std::optional<Confirmation> Original =
        Checks.confirmOriginal(Options.ConfirmLimit);
    if (!Original)
      return std::nullopt;
    static_cast<Confirmation &>(Result) = std::move(*Original);
    if (Result.Withheld.empty())
      Result.Withheld = Ranking.maskingObjection();
    if (Result.Base.all())
      Result.FailedHints = Ranking.hintsFailedByOriginal();
  }
  Result.Exhausted =
      (Result.Exhausted && Result.Steps.size() < Options.MaxSteps) ||
      Reached.isUnimprovable(Result.competent());
  Result.States = Context.Space.States;
  Result.Exhaustive = Context.Space.Exhaustive;
  // Without a step, whatever seemed to be a fault removal has been rejected.
  if (!Result.Steps.empty())
    Result.FaultDensity = Reached.faultDensity(Result.changes(1));
  if ((Result.Steps.empty() || Options.InDetail) &&
      !Reached.base().Competent.all())
    Result.Suspects = suspectsOf(Context, Reached.base());
  if (Options.InDetail)
    Result.Reached = Ranking.graph();
  return std::move(Result);
}

std::optional<SearchResult> Round::run() {
  if (!Options.Explore)
    return schedule() ? finish() : std::nullopt;
  Context.Runs.setDeadline(Options.SearchLimit);
  const Stopwatch Began;
  Result.Programs = exploreAll(Context, Reached, Result.TimedOut);
  Ranking.update();
  Context.Tried.Seconds += Began.seconds();
  if (wantsRedraw())
    return std::nullopt;
  confirmBest(true);
  return finish();
}

/// Searches until the result holds on the states that its own programs draw.
/// \p Catalog is the original's, and is made on first use.
std::optional<SearchResult>
searchDrawnStates(Evaluator &Runs, StateSpace Space,
                  const SearchOptions &Options, Tally &Tried,
                  std::shared_ptr<EditCatalog> &Catalog) {
  const SearchContext Context{Runs, Options, Space, Tried};
  std::optional<SearchResult> Found;
  bool MayRedraw = true;
  // Adds the states that a program has got to. Gives false at the deadline.
  auto GrowWith = [&](const Version &Base, const Version &Further) {
    Runs.setDeadline(Options.ConfirmLimit);
    std::optional<RedrawnStates> Drawn =
        Runs.redraw(Further.Changes, Space.States, budgetFor(Base, Further));
    if (!Drawn)
      return false;
    MayRedraw = Drawn->Searched != Space.States;
    Space.States = std::move(Drawn->Searched);
    return true;
  };
  while (!Found || !Options.SearchLimit.passed()) {
    Runs.setDeadline(Options.ConfirmLimit);
    std::optional<Baseline> Original =
        measureOriginal(Runs, Space.States, Options.Tuning);
    if (!Original)
      break;
    Version &Base = Original->Program;
    if (std::exchange(Base.Provisional, false) && MayRedraw) {
      if (!GrowWith(Base, Base))
        break;
      continue;
    }
    spdlog::info("the base passes {} of {} states", Base.Competent.count(),
                 Base.Competent.size());
    Base.Catalog = Catalog = Catalog ? Catalog : catalogOf(Context, Base);
    Round Current(Context, *Original, MayRedraw);
    std::optional<SearchResult> Result = Current.run();
    if (!Result) {
      if (!Current.furthest() || !GrowWith(Base, *Current.furthest()))
        break;
      continue;
    }
    std::optional<std::vector<State>> Searched =
        confirmOnRedrawnStates(Context, *Result, Base);
    if (!Searched)
      break;
    // A round that was cut short does not displace an earlier one's steps.
    if (!Found || !Result->TimedOut || !Result->Steps.empty())
      Found = std::move(Result);
    if (*Searched == Space.States || Found->competent().all())
      return Found;
    spdlog::info("searching again, on {} states", Searched->size());
    Space.States = std::move(*Searched);
    MayRedraw = true;
  }
  if (Found)
    Found->TimedOut = true;
  return Found;
}

bool isRepair(const std::optional<SearchResult> &Found) {
  return Found && !Found->Steps.empty() && Found->competent().all();
}

} // namespace

std::optional<SearchResult> search(Evaluator &Runs, StateSpace Space,
                                   const SearchOptions &Options, Tally &Tried) {
  const Policy &Tuning = Options.Tuning;
  std::shared_ptr<EditCatalog> Catalog;
  std::optional<SearchResult> Best =
      searchDrawnStates(Runs, Space, Options, Tried, Catalog);
  if (!isRepair(Best))
    return Best;
  // Hints that the patch fails become states. A hint may be no valid input, so
  // only a patch that passes all of these can displace an earlier one.
  const size_t GivenStates = Space.States.size();
  std::vector<State> Failed = Best->FailedHints;
  for (size_t Done = 0; Done < Tuning.MaxFurtherSearches && !Failed.empty() &&
                        !Options.SearchLimit.passed();
       ++Done) {
    for (const State &Hint :
         llvm::ArrayRef(Failed).take_front(Tuning.HintsPerSearch)) {
      Space.States.push_back(Hint);
      std::erase(Space.Hints, Hint);
    }
    spdlog::info("the patch fails {} generated inputs; searching again",
                 Failed.size());
    std::optional<SearchResult> Found =
        searchDrawnStates(Runs, Space, Options, Tried, Catalog);
    if (!isRepair(Found))
      break;
    Found->CounterExamples = Space.States.size() - GivenStates;
    Failed = Found->FailedHints;
    if (Failed.size() < Best->FailedHints.size())
      Best = std::move(Found);
  }
  return Best;
}

} // namespace relrepair
