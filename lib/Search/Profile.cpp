#include "Profile.h"
#include "spdlog/spdlog.h"
#include "llvm/ADT/MapVector.h"
#include <cmath>

namespace relrepair {
namespace {

/// How much longer than the program it edits a candidate may run at first.
constexpr uint64_t Slack = 8;

std::vector<StateId> allStates(unsigned Count) {
  auto States = llvm::seq(Count);
  return {States.begin(), States.end()};
}

void setBudgets(Profile &Made) {
  std::vector<uint64_t> Lengths{0};
  for (const Observation &Seen : Made.Seen)
    if (Seen.Is != Verdict::OutOfSteps)
      Lengths.push_back(Seen.Steps);
  llvm::sort(Lengths);
  for (const Observation &Seen : Made.Seen) {
    // A failing run that was cut short says little about the right one.
    uint64_t Basis =
        Seen.Is == Verdict::OutOfSteps ? Lengths.back() : Seen.Steps;
    if (!Seen.passed())
      Basis = std::max(Basis, Lengths[Lengths.size() / 2]);
    uint64_t Roomy =
        Basis < 100000 ? Slack * Basis : 2 * Basis + (Slack - 2) * 100000;
    Made.Budgets.push_back(std::clamp(Roomy, MinBudget, MaxBudget));
  }
}

/// Deals out the states in turn from groups that cover the same code.
std::vector<StateId> diversified(llvm::ArrayRef<StateId> States,
                                 const Profile &Made) {
  llvm::MapVector<unsigned, std::vector<StateId>> Groups;
  for (StateId State : States)
    Groups[llvm::DenseMapInfo<Coverage>::getHashValue(Made.Covered[State]) >> 1]
        .push_back(State);
  std::vector<std::pair<uint64_t, StateId>> Dealt;
  for (auto &[Hash, Group] : Groups) {
    // Bit-reversed positions spread the first few over the whole group.
    std::vector<uint32_t> Positions = allStates(Group.size());
    llvm::sort(Positions, [](uint32_t Left, uint32_t Right) {
      return llvm::reverseBits(Left) < llvm::reverseBits(Right);
    });
    for (auto [Turn, Position] : llvm::enumerate(Positions))
      Dealt.emplace_back(Turn + Made.Seen[Group[Position]].Steps / 2000,
                         Group[Position]);
  }
  llvm::stable_sort(Dealt, llvm::less_first());
  auto Ordered = llvm::make_second_range(Dealt);
  return {Ordered.begin(), Ordered.end()};
}

void localize(Profile &Made) {
  size_t Sites = 0;
  for (const Coverage &Covered : Made.Covered)
    Sites = std::max<size_t>(Sites, Covered.size());
  // Of many runs that hang, only a sample has coverage, and stands for the
  // rest.
  const bool HasSample =
      llvm::any_of(llvm::zip(Made.Seen, Made.Covered), [](const auto &Run) {
        return !std::get<0>(Run).passed() && !std::get<1>(Run).empty();
      });
  auto Count = [&](bool Passed) {
    std::vector<float> Counts(Sites);
    // A run whose coverage is not known may have passed any site.
    float Anywhere = 0;
    for (auto [Seen, Covered] : llvm::zip(Made.Seen, Made.Covered)) {
      if (Seen.passed() != Passed ||
          (Seen.RanAway && Covered.empty() && HasSample))
        continue;
      Anywhere += Covered.empty() ? 1 : 0;
      for (unsigned Site : Covered.set_bits())
        ++Counts[Site];
    }
    for (float &Own : Counts)
      Own += Anywhere;
    return Counts;
  };
  Made.Suspicion = Count(false);
  std::vector<float> Passing = Count(true);
  float Highest = 0;
  for (auto [Failing, Others] : llvm::zip(Made.Suspicion, Passing)) {
    Failing = Failing > 0 ? Failing / std::sqrt(Failing + Others) : 0;
    Highest = std::max(Highest, Failing);
  }
  for (float &Score : Made.Suspicion)
    Score /= std::max(Highest, 1e-6F);
}

/// In a large program, the states that fail for one fault may all pass by
/// another. So each failing state also raises the best of the sites that it
/// reaches.
void favourEachFailure(Profile &Made) {
  constexpr float Share = 0.95F;
  std::vector<float> Raised = Made.Suspicion;
  for (auto [Seen, Covered] : llvm::zip(Made.Seen, Made.Covered)) {
    if (Seen.passed())
      continue;
    float Highest = 1e-6F;
    for (unsigned Site : Covered.set_bits())
      Highest = std::max(Highest, Made.Suspicion[Site]);
    for (unsigned Site : Covered.set_bits())
      Raised[Site] =
          std::max(Raised[Site], Share * Made.Suspicion[Site] / Highest);
  }
  Made.Suspicion = std::move(Raised);
}

} // namespace

bool Profile::reaches(StateId State, llvm::ArrayRef<unsigned> Sites) const {
  const Coverage &Own = Covered[State];
  return Sites.empty() || Own.empty() ||
         llvm::any_of(Sites, [&](unsigned Site) { return Own.test(Site); });
}

float Profile::suspicionOf(llvm::ArrayRef<unsigned> Sites) const {
  if (Sites.empty() || Suspicion.empty())
    return 0.8F;
  float Highest = 0;
  for (unsigned Site : Sites)
    Highest = std::max(Highest, Suspicion[Site]);
  return Highest;
}

std::vector<Observation> runPatiently(Workbench &Bench,
                                      llvm::ArrayRef<EditId> Edits,
                                      llvm::ArrayRef<StateId> States,
                                      uint64_t Budget, uint64_t Ceiling,
                                      std::vector<Coverage> *Covered) {
  std::vector<Observation> Seen(States.size());
  if (Covered)
    Covered->resize(States.size());
  auto Run = [&](llvm::ArrayRef<unsigned> Positions) {
    std::vector<Probe> Probes;
    for (unsigned Position : Positions)
      Probes.push_back({Edits, States[Position], Budget});
    std::vector<Coverage> Passed;
    for (auto [Index, Next] :
         llvm::enumerate(Bench.run(Probes, Covered ? &Passed : nullptr))) {
      Seen[Positions[Index]] = Next;
      if (Covered)
        (*Covered)[Positions[Index]] = std::move(Passed[Index]);
    }
  };
  auto Ended = [&](unsigned Position) {
    return Seen[Position].Is != Verdict::OutOfSteps;
  };
  std::vector<unsigned> Unfinished = allStates(States.size());
  Run(Unfinished);
  llvm::erase_if(Unfinished, Ended);
  while (!Unfinished.empty() && Budget < Ceiling) {
    Budget = std::min(Budget * 16, Ceiling);
    // A few scouts go first, so that endless loops are not all paid for.
    size_t Stride = std::max<size_t>(1, Unfinished.size() * Budget >> 22);
    std::vector<unsigned> Scouts;
    for (size_t Index = 0; Index < Unfinished.size(); Index += Stride)
      Scouts.push_back(Unfinished[Index]);
    Run(Scouts);
    if (llvm::none_of(Scouts, Ended))
      continue;
    llvm::erase_if(Unfinished, Ended);
    if (Stride > 1)
      Run(Unfinished);
    llvm::erase_if(Unfinished, Ended);
  }
  return Seen;
}

std::shared_ptr<Profile> profile(const Version &Of, const Profile *Earlier,
                                 llvm::ArrayRef<unsigned> Sites) {
  auto Made = std::make_shared<Profile>();
  std::vector<StateId> States = allStates(Of.Competent.size());
  uint64_t Enough = std::max(MinBudget, Of.LongestRun + Of.LongestRun / 4);
  std::vector<StateId> Unknown = States;
  if (Earlier) {
    Made->Seen = Earlier->Seen;
    Made->Covered = Earlier->Covered;
    llvm::erase_if(Unknown, [&](StateId State) {
      return Earlier->Seen[State].passed() == Of.Competent[State] &&
             !Earlier->reaches(State, Sites);
    });
  }
  Made->Seen.resize(States.size());
  Made->Covered.resize(States.size());
  std::vector<Coverage> Covered;
  std::vector<Observation> Seen =
      runPatiently(*Of.Home->Work, Of.Edits, Unknown, Enough, Enough, &Covered);
  for (auto [State, Own, Passed] : llvm::zip(Unknown, Seen, Covered)) {
    Made->Seen[State] = Own;
    Made->Covered[State] = std::move(Passed);
  }
  for (StateId State : States) {
    if (Made->Seen[State].Is >= Verdict::Invalid)
      return nullptr;
    (Of.Competent[State] ? Made->Required : Made->Wanted).push_back(State);
  }
  Made->Refutations.resize(States.size());
  setBudgets(*Made);
  localize(*Made);
  if (Of.Home->Work->isLarge())
    favourEachFailure(*Made);
  Made->Required = diversified(Made->Required, *Made);
  Made->Wanted = diversified(Made->Wanted, *Made);
  return Made;
}

std::optional<Version> measureBase(Evaluator &Engine,
                                   const SearchOptions &Options) {
  Engine.setDeadline(Options.ConfirmLimit);
  Version Base;
  Base.Home = std::make_shared<Bench>(Engine.open({}, {}), Patch());
  for (const Observation &Seen :
       runPatiently(*Base.Home->Work, {}, allStates(Engine.stateCount()),
                    MinBudget, MaxBudget / 4)) {
    if (Seen.Is == Verdict::Unknown)
      return std::nullopt;
    Base.Competent.push_back(Seen.passed());
    if (Seen.Is != Verdict::OutOfSteps && !Seen.RanAway)
      Base.LongestRun = std::max(Base.LongestRun, Seen.Steps);
  }
  Base.Home->Work = Engine.open({}, mismatchesOf(Base));
  spdlog::info("the base passes {} of {} states", Base.Competent.count(),
               Base.Competent.size());
  Engine.setDeadline(Options.SearchLimit);
  return Base;
}

std::vector<Mismatch> mismatchesOf(const Version &Of) {
  constexpr size_t MaxMismatches = 6;
  std::vector<Probe> Probes;
  size_t Failing = Of.Competent.size() - Of.Competent.count();
  size_t Stride = Failing / MaxMismatches + 1;
  for (StateId State = 0, Count = 0; State < Of.Competent.size(); ++State)
    if (!Of.Competent[State] && Count++ % Stride == 0)
      Probes.push_back({Of.Edits, State, Of.LongestRun + MinBudget});
  return Of.Home->Work->mismatches(Probes);
}

std::vector<Suspect> suspectsOf(const Version &Base) {
  std::vector<Suspect> Suspects;
  Base.Home->Work->prepare({});
  if (std::shared_ptr<Profile> Seen = profile(Base))
    for (auto [Site, Suspicion] : llvm::enumerate(Seen->Suspicion))
      if (Suspicion > 0)
        Suspects.push_back({Base.Home->Work->startOf(Site), Suspicion});
  llvm::stable_sort(Suspects, [](const Suspect &Left, const Suspect &Right) {
    return Left.Suspicion > Right.Suspicion;
  });
  return Suspects;
}

} // namespace relrepair
