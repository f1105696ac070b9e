#include "Profile.h"
#include "relrepair/Frontend/SyntaxTree.h"
#include "relrepair/Search/Scheduler.h"
#include "llvm/ADT/MapVector.h"
#include <cmath>

namespace relrepair {
namespace {

/// Keeps a division by the highest suspicion defined.
constexpr float LeastSuspicion = 1e-6F;

void setBudgets(Profile &Runs) {
  const Policy &Tuning = Runs.Context.Tuning;
  std::vector<uint64_t> Lengths{0};
  for (const Observation &Seen : Runs.Seen)
    if (Seen.Outcome != Verdict::OutOfSteps)
      Lengths.push_back(Seen.Steps);
  llvm::sort(Lengths);
  for (const Observation &Seen : Runs.Seen) {
    // A failing run that was cut short says little about the right one.
    uint64_t Steps =
        Seen.Outcome == Verdict::OutOfSteps ? Lengths.back() : Seen.Steps;
    if (!Seen.passed())
      Steps = std::max(Steps, Lengths[Lengths.size() / 2]);
    uint64_t Short = std::min(Steps, Tuning.LongRunSteps);
    Runs.Budgets.push_back(std::clamp(Tuning.ShortRunSlack * Short +
                                          Tuning.LongRunSlack * (Steps - Short),
                                      MinBudget, MaxBudget));
  }
}

/// Takes the states in turn from groups that cover the same code.
std::vector<StateId> diversified(llvm::ArrayRef<StateId> States,
                                 const Profile &Runs) {
  llvm::MapVector<unsigned, std::vector<StateId>> Groups;
  for (StateId State : States)
    Groups[llvm::DenseMapInfo<Coverage>::getHashValue(Runs.Covered[State]) >> 1]
        .push_back(State);
  std::vector<std::pair<uint64_t, StateId>> Turns;
  for (auto &[Hash, Group] : Groups) {
    // Bit-reversed positions spread the first few over the whole group.
    auto Positions = llvm::to_vector(llvm::seq<uint32_t>(Group.size()));
    std::ranges::sort(Positions, {}, llvm::reverseBits<uint32_t>);
    for (auto [Turn, Position] : llvm::enumerate(Positions))
      Turns.emplace_back(Turn + Runs.Seen[Group[Position]].Steps /
                                    Runs.Context.Tuning.StepsPerTurn,
                         Group[Position]);
  }
  llvm::stable_sort(Turns, llvm::less_first());
  auto Ordered = llvm::make_second_range(Turns);
  return {Ordered.begin(), Ordered.end()};
}

void setSuspicion(Profile &Runs) {
  size_t Sites = 0;
  for (const Coverage &Covered : Runs.Covered)
    Sites = std::max<size_t>(Sites, Covered.size());
  // Of many runs that hang, only a sample has coverage, and stands for all.
  const bool HasSample =
      llvm::any_of(llvm::zip(Runs.Seen, Runs.Covered), [](const auto &Run) {
        return !std::get<0>(Run).passed() && !std::get<1>(Run).empty();
      });
  auto CountRuns = [&](bool Passed) {
    std::vector<float> Counts(Sites);
    // A run whose coverage is not known may have passed any site.
    float Anywhere = 0;
    for (auto [Seen, Covered] : llvm::zip(Runs.Seen, Runs.Covered)) {
      if (Seen.passed() != Passed ||
          (Seen.RanAway && Covered.empty() && HasSample))
        continue;
      Anywhere += Covered.empty() ? 1 : 0;
      for (SiteId Site : Covered.set_bits())
        ++Counts[Site];
    }
    for (float &Count : Counts)
      Count += Anywhere;
    return Counts;
  };
  Runs.Suspicion = CountRuns(false);
  float Highest = LeastSuspicion;
  for (auto [Failing, Passing] : llvm::zip(Runs.Suspicion, CountRuns(true))) {
    Failing = Failing > 0 ? Failing / std::sqrt(Failing + Passing) : 0;
    Highest = std::max(Highest, Failing);
  }
  for (float &Score : Runs.Suspicion)
    Score /= Highest;
}

/// In a large program, the states that fail for one fault may all pass through
/// another. So each failing state also raises the best sites that it reaches.
void favourEachFailure(Profile &Runs) {
  const float Best = Runs.Context.Tuning.BestSiteOfEachFailure;
  std::vector<float> Raised = Runs.Suspicion;
  for (auto [Seen, Covered] : llvm::zip(Runs.Seen, Runs.Covered)) {
    if (Seen.passed())
      continue;
    float Highest = LeastSuspicion;
    for (SiteId Site : Covered.set_bits())
      Highest = std::max(Highest, Runs.Suspicion[Site]);
    for (SiteId Site : Covered.set_bits())
      Raised[Site] =
          std::max(Raised[Site], Best * Runs.Suspicion[Site] / Highest);
  }
  Runs.Suspicion = std::move(Raised);
}

/// One test may hold many checks, and only the code before a failed one counts.
void favourNearFailures(Profile &Runs, uint64_t Budget) {
  const Policy &Tuning = Runs.Context.Tuning;
  std::vector<float> Nearest;
  for (StateId State :
       llvm::ArrayRef(Runs.Wanted).take_front(Tuning.MaxTracedStates)) {
    auto [Nearness, StopText] = Runs.Of.program().trace(
        Runs.Context.Space.States, {Runs.Of.Edits, State, Budget},
        Runs.Seen[State].Steps);
    Runs.StopTexts[State] = std::move(StopText);
    Nearest.resize(std::max(Nearest.size(), Nearness.size()));
    for (auto [Most, Near] : llvm::zip(Nearest, Nearness))
      Most = std::max(Most, Near);
  }
  float Highest = LeastSuspicion;
  for (auto [Score, Near] : llvm::zip(Runs.Suspicion, Nearest)) {
    Score *= Tuning.FarFromFailure + (1 - Tuning.FarFromFailure) * Near;
    Highest = std::max(Highest, Score);
  }
  for (float &Score :
       llvm::MutableArrayRef(Runs.Suspicion).take_front(Nearest.size()))
    Score /= Highest;
}

/// A wrong first value of a local shows where it is used, so its declaration
/// gets most of the suspicion of those places.
void favourDeclarations(Profile &Runs) {
  LoadedProgram &Loaded = Runs.Of.program();
  const std::vector<float> Before = Runs.Suspicion;
  auto SuspicionAt = [&](const Node *At) {
    const SiteId Site = Loaded.siteOf(At);
    return Site < Before.size() ? Before[Site] : 0;
  };
  for (const Symbol &Local : Loaded.tree().Symbols) {
    const Node *Value = Local.Kind == SymbolKind::Local && Local.Declaration
                            ? Local.Declaration->child(Role::Initializer)
                            : nullptr;
    if (!Value || SuspicionAt(Value) == 0)
      continue;
    float &Score = Runs.Suspicion[Loaded.siteOf(Value)];
    for (const Node *Use : Local.Uses)
      Score = std::max(Score,
                       Runs.Context.Tuning.DeclarationShare * SuspicionAt(Use));
  }
}

void favourRecentChanges(Profile &Runs) {
  llvm::ArrayRef<Replacement> Recent = Runs.Context.Options.RecentChanges;
  if (Recent.empty())
    return;
  const std::vector<Replacement> Applied =
      replacementsOf(Runs.Of.program().Changes);
  llvm::BitVector IsRecent;
  for (auto [Site, Score] :
       llvm::zip(Runs.Of.program().sites(), Runs.Suspicion)) {
    const Range Start =
        Range::at(offsetBefore(Applied, Site.File, Site.Span.Begin));
    IsRecent.push_back(
        Score > 0 &&
        llvm::any_of(Recent, [&, File = Site.File](const Replacement &Changed) {
          return Changed.File == File && Changed.Span.contains(Start);
        }));
  }
  const float Share =
      IsRecent.any() ? Runs.Context.Tuning.RecentChangeShare : 0;
  for (SiteId Site = 0; Site < IsRecent.size(); ++Site)
    Runs.Suspicion[Site] =
        (1 - Share) * Runs.Suspicion[Site] + (IsRecent[Site] ? Share : 0);
}

void favourWarnings(Profile &Runs) {
  LoadedProgram &Loaded = Runs.Of.program();
  for (const CodeWarning &Warning : Loaded.tree().Warnings)
    for (auto [Site, Score] : llvm::zip(Loaded.sites(), Runs.Suspicion))
      if (Score > 0 && Site.File == Warning.File &&
          Site.Span.contains(Range::at(Warning.Offset)) &&
          !Site.Span.in(Loaded.Files[Site.File].Text).contains('\n'))
        Score += (1 - Score) * Runs.Context.Tuning.WarningShare;
}

} // namespace

bool Profile::reaches(StateId State, llvm::ArrayRef<SiteId> Sites) const {
  const Coverage &Passed = Covered[State];
  return Sites.empty() || Passed.empty() ||
         llvm::any_of(Sites, [&](SiteId Site) { return Passed.test(Site); });
}

bool Profile::endsWith(Mishap Ending, llvm::ArrayRef<SiteId> Sites) const {
  return llvm::any_of(Wanted, [&](StateId State) {
    const Observation &Run = Seen[State];
    return (Ending == Mishap::Hang ? !Run.ended()
                                   : Run.Crashed || Run.EndedEarly) &&
           reaches(State, Sites);
  });
}

float Profile::suspicionOf(llvm::ArrayRef<SiteId> Sites) const {
  if (Sites.empty() || Suspicion.empty())
    return Context.Tuning.UnknownSuspicion;
  float Highest = 0;
  for (SiteId Site : Sites)
    Highest = std::max(Highest, Suspicion[Site]);
  return Highest;
}

std::shared_ptr<Profile> profile(const SearchContext &Context,
                                 const Version &Of, const Profile *Earlier,
                                 llvm::ArrayRef<SiteId> Sites) {
  auto Runs = std::make_shared<Profile>(Profile{Context, Of});
  const StateId Count = Of.Competent.size();
  Runs->Seen = Earlier ? Earlier->Seen : std::vector<Observation>(Count);
  Runs->Covered = Earlier ? Earlier->Covered : std::vector<Coverage>(Count);
  // A quarter more than the longest known run is enough for the same program.
  uint64_t Budget = std::max(MinBudget, Of.LongestRun + Of.LongestRun / 4);
  std::vector<Probe> Probes;
  for (StateId State = 0; State < Count; ++State)
    if (!Earlier || Earlier->Seen[State].passed() != Of.Competent[State] ||
        Earlier->reaches(State, Sites))
      Probes.push_back({Of.Edits, State, Budget});
  std::vector<Coverage> Covered;
  std::vector<Observation> Seen =
      Of.program().run(Context.Space.States, Probes, {.Covered = &Covered});
  for (auto [Asked, Result, Passed] : llvm::zip(Probes, Seen, Covered)) {
    if (Result.Outcome >= Verdict::Invalid)
      return nullptr;
    Runs->Seen[Asked.State] = Result;
    Runs->Covered[Asked.State] = std::move(Passed);
  }
  for (StateId State = 0; State < Count; ++State)
    (Of.Competent[State] ? Runs->Required : Runs->Wanted).push_back(State);
  Runs->Refutations.resize(Count);
  setBudgets(*Runs);
  setSuspicion(*Runs);
  if (Of.needsWindows(Context.Tuning))
    favourEachFailure(*Runs);
  Runs->Required = diversified(Runs->Required, *Runs);
  Runs->Wanted = diversified(Runs->Wanted, *Runs);
  favourNearFailures(*Runs, Budget);
  if (Context.Tuning.IsForSuite)
    favourDeclarations(*Runs);
  favourRecentChanges(*Runs);
  favourWarnings(*Runs);
  return Runs;
}

std::vector<Suspect> suspectsOf(const SearchContext &Context,
                                const Version &Base) {
  std::vector<Suspect> Suspects;
  Base.program().prepare({}, false);
  if (std::shared_ptr<Profile> Runs = profile(Context, Base))
    for (auto [Where, Suspicion] :
         llvm::zip(Base.program().sites(), Runs->Suspicion))
      if (Suspicion > 0)
        Suspects.push_back({Where, Suspicion});
  std::ranges::stable_sort(Suspects, std::greater(), &Suspect::Suspicion);
  return Suspects;
}

} // namespace relrepair
