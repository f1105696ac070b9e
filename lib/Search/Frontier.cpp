#include "Frontier.h"
#include "Steps.h"
#include "spdlog/spdlog.h"
#include <cmath>

namespace relrepair {
namespace {

constexpr size_t MaxRunnersUp = 4;
/// Cutting a longer patch into steps may take very many builds.
constexpr size_t LongPatch = 4;
constexpr float LuckCost = 1.5;
constexpr float RunnerUpMargin = 1.5;

/// The more competent first; then the one that more hints agree with; then the
/// cheaper.
bool isBetter(const Version *Left, const Version *Right) {
  auto Key = [](const Version &Next) {
    return std::tuple(Next.Competent.size() - Next.Competent.count(),
                      Next.HintFailures, Next.Cost);
  };
  return Key(*Left) < Key(*Right);
}

bool passesAll(llvm::ArrayRef<Observation> Seen) {
  return llvm::all_of(Seen, std::mem_fn(&Observation::passed));
}

} // namespace

Frontier::Frontier(Evaluator &Engine, Version Base,
                   const SearchOptions &Options, Tally &Tried)
    : Engine(Engine), Options(Options), Tried(Tried),
      MostCompetent(Base.Competent.count()) {
  Version &Root = Versions.emplace_back(std::move(Base));
  Root.Step = &Root;
  Reached[Root.Home->fingerprint({})] = &Root;
}

void Frontier::count(const Version &Parent, const Trial &Done) {
  if (Done.Result > Trial::Invalid &&
      Tried.Programs.insert(Parent.Home->fingerprint(Done.Edits)).second) {
    ++Tried.ByFamily[Parent.Home->Work->edit(Done.Edits.back()).Kind];
    Tried.Rebuilt += Parent.Home->Work->isSwitchable(Done.Edits.back()) ? 0 : 1;
  }
}

Version Frontier::childOf(const Version &Parent, const Trial &Done) const {
  Version Child = Parent;
  Child.Edits = Done.Edits;
  Child.Changes = Parent.Home->patch(Done.Edits);
  Child.Cost = costOf(Child.Changes) + (Done.Lucky ? LuckCost : 0);
  Child.LongestRun = std::max(Parent.LongestRun, Done.LongestRun);
  Child.Refuted = false;
  return Child;
}

Version *Frontier::admit(const Version &Parent, const Trial &Done) {
  Domain Competent = Parent.Competent;
  for (StateId State : Done.Gained)
    Competent.set(State);
  bool FromBase = Parent.Depth == 0;
  if (FromBase && Parent.Pending == 0 && Done.Edits.size() == 1)
    BaseRemovals.push_back(Parent.Home->patch(Done.Edits));
  Version *&Known = Reached[Parent.Home->fingerprint(Done.Edits)];
  // A program comes in again only if it now passes more, or by fewer steps
  // where steps are limited.
  if (Known && !isStrictlyMoreCorrect(Competent, Known->Competent) &&
      !(Parent.Depth + 1 < Known->Depth && Known->Depth == Options.MaxSteps &&
        !Competent.all()))
    return nullptr;
  Version &Child = Versions.emplace_back(childOf(Parent, Done));
  Known = &Child;
  Child.Competent = std::move(Competent);
  Child.Pending = 0;
  Child.Parent = std::exchange(Child.Step, &Child);
  ++Child.Depth;

  // A step is the more credible, the more it gains for what it costs. Programs
  // that pass the same states mostly share their future, so each further one
  // waits longer.
  auto Gained = static_cast<float>(Done.Gained.size());
  auto Failing =
      static_cast<float>(base().Competent.size() - base().Competent.count());
  Child.Progress += 0.7F + 0.7F * std::log2(Gained) + 4 * Gained / Failing;
  auto Alike = static_cast<float>(SameDomain[Child.Competent]++);
  Child.Score = 0.8F * Child.Cost - Child.Progress +
                (Engine.runWork() > 0 ? 4.0F : 1.0F) * std::log2(1 + Alike);
  MostCompetent = std::max(MostCompetent, Child.Competent.count());
  if (Child.Competent.all()) {
    judgeHints(Child);
    if (!Best || isBetter(&Child, Best))
      Best = &Child;
  }
  if (Alike == 0 || Best == &Child)
    spdlog::debug("reached {} competent states with {} edits, the last '{}' "
                  "({}), cost {:.1f}",
                  Child.Competent.count(), Child.Changes.size(),
                  Child.Changes.back().Replacements.back().Text,
                  Child.Changes.back().Kind.str(), Child.Cost);
  return &Child;
}

/// An edit that no state needs must not win a tie by what it does on hints.
void Frontier::dropIdleEdits(Version &Correct) {
  auto States = llvm::to_vector(llvm::seq(Engine.stateCount()));
  uint64_t Budget = budgetFor(base(), Correct);
  for (size_t Index = Correct.Edits.size();
       Index-- > 0 && Correct.Changes.size() > 1;) {
    Selection Less = Correct.Edits;
    Less.erase(Less.begin() + Index);
    if (!Correct.Home->canSwitch(Less) || Less.empty() ||
        !passesAll(
            runPatiently(*Correct.Home->Work, Less, States, Budget, Budget)))
      continue;
    Correct.Edits = Less;
    Correct.Changes = Correct.Home->patch(Less);
    Correct.Cost = costOf(Correct.Changes);
  }
}

void Frontier::judgeHints(Version &Correct) {
  if (Engine.hintCount() == 0)
    return;
  dropIdleEdits(Correct);
  auto Hints = llvm::to_vector(
      llvm::seq(Engine.stateCount(), Engine.stateCount() + Engine.hintCount()));
  uint64_t Budget = 4 * budgetFor(base(), Correct);
  Correct.HintFailures = llvm::count_if(
      runPatiently(*Correct.Home->Work, Correct.Edits, Hints, Budget, Budget),
      [](const Observation &Seen) { return !Seen.passed(); });
}

Version *Frontier::admitStone(const Version &Parent, const Trial &Done) {
  Fingerprint Print = Parent.Home->fingerprint(Done.Edits);
  if (Reached.contains(Print) || !Stones.insert(Print).second)
    return nullptr;
  Version &Stone = Versions.emplace_back(childOf(Parent, Done));
  Stone.Pending += Done.Edits.size() - Parent.Edits.size();
  Stone.Score +=
      0.8F * (Stone.Cost - Parent.Cost) -
      (Done.Result == Trial::Loses ? 4 : 2) * std::sqrt(Done.Approach);
  return &Stone;
}

Version &Frontier::reopen(const Version &Of) {
  Version &Same = Versions.emplace_back(Of);
  Same.Home = std::make_shared<Bench>(Engine.open(Of.Changes, mismatchesOf(Of)),
                                      Of.Changes);
  Same.Edits.clear();
  // Results are taken from the version that was admitted.
  Same.Refuted = true;
  return Same;
}

std::vector<Version *> Frontier::ranked() {
  std::vector<Version *> Ranked;
  for (Version &Next : Versions)
    if (Next.Depth > 0 && Next.Pending == 0 && !Next.Refuted)
      Ranked.push_back(&Next);
  llvm::stable_sort(Ranked, isBetter);
  return Ranked;
}

std::vector<Patch> Frontier::runnersUp(const Version &Winner,
                                       const Patch &Chosen) {
  std::vector<Patch> Others;
  std::vector<std::vector<Replacement>> Listed{replacementsOf(Chosen)};
  for (const Version *Next : ranked()) {
    if (!Next->Competent.all() || Next->HintFailures > Winner.HintFailures ||
        Next->Cost > costOf(Chosen) + RunnerUpMargin ||
        Others.size() == MaxRunnersUp)
      break;
    std::vector<Replacement> Parts = replacementsOf(Next->Changes);
    auto Extends = [&](const std::vector<Replacement> &Earlier) {
      return std::ranges::includes(Parts, Earlier);
    };
    if (llvm::none_of(Listed, Extends)) {
      Listed.push_back(Parts);
      Others.push_back(Next->Changes);
    }
  }
  return Others;
}

std::vector<ExploredProgram> Frontier::graph() {
  constexpr size_t MaxShown = 60;
  std::vector<ExploredProgram> Programs;
  llvm::DenseMap<const Version *, unsigned> Indices;
  auto Add = [&](const Version *Own, const auto &Recurse) -> unsigned {
    if (Indices.contains(Own))
      return Indices[Own];
    if (Own->Parent) {
      unsigned From = Recurse(Own->Parent, Recurse);
      Programs[From].MoreCorrect.push_back(Programs.size());
    }
    Programs.push_back({"", Own->Changes, Own->Competent.count()});
    return Indices[Own] = Programs.size() - 1;
  };
  Add(&base(), Add);
  // One program stands for all that pass the same states.
  llvm::DenseSet<Domain> Shown;
  for (const Version *Next : ranked())
    if (Programs.size() < MaxShown && Shown.insert(Next->Competent).second)
      Add(Next, Add);
  return Programs;
}

SearchResult Frontier::conclude(bool AcceptPartial) {
  Engine.setDeadline(Options.ConfirmLimit);
  SearchResult Result{base().Competent};
  Result.Budget = budgetFor(base(), base());
  std::vector<Patch> Removals = BaseRemovals;
  size_t MaxChanges = SIZE_MAX;
  for (Version *Next : ranked()) {
    if ((!AcceptPartial && !Next->Competent.all()) ||
        Options.ConfirmLimit.passed() ||
        (!AcceptPartial && Next != Best && Options.SearchLimit.passed()))
      break;
    if (Next->Changes.size() > MaxChanges)
      continue;
    // A long patch may not take all the time: a short one is better than none.
    SearchOptions Own = Options;
    if (Next->Changes.size() > (Next->Competent.all() ? LongPatch : 1))
      Own.ConfirmLimit = Options.ConfirmLimit.earlierBy(
          Options.ConfirmLimit.secondsLeft() / 3);
    Engine.setDeadline(Own.ConfirmLimit);
    std::optional<std::vector<Step>> Steps =
        deriveSteps(Engine, base(), *Next, Own);
    Engine.setDeadline(Options.ConfirmLimit);
    if (!Steps) {
      if (Own.ConfirmLimit.passed())
        MaxChanges = Next->Changes.size() / 2;
      spdlog::info("a candidate with {} competent states was not confirmed",
                   Next->Competent.count());
      Next->Refuted = true;
      continue;
    }
    Result.Steps = std::move(*Steps);
    Result.Budget = budgetFor(base(), *Next);
    Removals.push_back(Result.Steps.front().Changes);
    if (Result.competent().all())
      Result.RunnersUp = runnersUp(*Next, Result.changes());
    break;
  }
  if (Best && Best->Refuted)
    Best = nullptr;
  Result.FaultDensity = countPlaces(std::move(Removals));
  // For the warnings that this may bring.
  if (Result.Base.all())
    Engine.confirm({}, Result.Base, Result.Budget, Rigor::Sanitized);
  bool IsFinal = AcceptPartial || !Result.Steps.empty();
  if (IsFinal && (Result.Steps.empty() || Options.InDetail) &&
      !Result.Base.all())
    Result.Suspects = suspectsOf(base());
  if (IsFinal && Options.InDetail)
    Result.Reached = graph();
  Engine.setDeadline(Options.SearchLimit);
  return Result;
}

} // namespace relrepair
