#include "Agenda.h"
#include <cmath>
#include <numeric>

namespace relrepair {

void Agenda::add(Task Added) {
  TaskKind Kind = Added.Node.PendingEdits > 0 ? TaskKind::NearMiss : Added.Kind;
  float Priority = Added.Node.Priority + Added.Rank;
  Lanes[static_cast<size_t>(Kind)].Tasks.emplace(Priority, std::move(Added));
}

/// The lane with the lowest turn goes next. A task with huge budgets waits
/// until its lane can afford a run.
double Agenda::turnOf(size_t Index) const {
  const Lane &Waiting = Lanes[Index];
  if (Waiting.Tasks.empty() && !Waiting.Held)
    return INFINITY;
  const Task &First =
      Waiting.Held ? *Waiting.Held : Waiting.Tasks.begin()->second;
  uint64_t Steps = First.Allowed.BudgetScale *
                   std::max(MinBudget, First.Node.Program->LongestRun);
  return (std::accumulate(Waiting.Spent.begin(), Waiting.Spent.end(),
                          Tuning.Lanes[Index].InitialWork) +
          Tuning.WorkPerStep *
              static_cast<double>(std::min(Steps, MaxBudget))) /
         Tuning.Lanes[Index].Share;
}

void Agenda::charge(double Work) {
  Lanes[TakenLane].Spent[Lanes[TakenLane].TakenBy] += Work;
  Charged += Work;
}

void Agenda::hold(Task Waiting, double Delay) {
  Lanes[TakenLane].Held = std::move(Waiting);
  Lanes[TakenLane].HeldUntil = Charged + Delay;
}

std::optional<Task> Agenda::take() {
  auto Order = [&](size_t Index) {
    const double Turn = turnOf(Index);
    const Lane &Next = Lanes[Index];
    return std::tuple(std::isinf(Turn),
                      Next.Held ? std::max(Next.HeldUntil, Charged) : Charged,
                      Turn);
  };
  TakenLane = 0;
  for (size_t Index = 1; Index < Lanes.size(); ++Index)
    if (Order(Index) < Order(TakenLane))
      TakenLane = Index;
  Lane &Due = Lanes[TakenLane];
  if (Due.Held || Due.Tasks.empty())
    return std::exchange(Due.Held, std::nullopt);
  auto Chosen = Due.Tasks.begin();
  // The turn allowed for the first retry's budget, and not for a larger one.
  Due.TakenBy =
      Chosen->second.Kind == TaskKind::Retry
          ? MostPromising
          : static_cast<Criterion>(std::ranges::min_element(Due.Spent) -
                                   Due.Spent.begin());
  const Policy::Weights &By =
      Due.TakenBy == Smallest ? Tuning.SmallestFirst : Tuning.NearestFirst;
  if (Due.TakenBy != MostPromising)
    Chosen = std::ranges::min_element(Due.Tasks, {}, [&](const auto &Entry) {
      const Version &Of = *Entry.second.Node.Program;
      auto Failing =
          static_cast<float>(Of.Competent.size() - Of.Competent.count());
      return By.LogFailing * std::log2(1 + Failing) + By.Cost * Of.Cost +
             By.Rank * Entry.second.Rank + By.Priority * Entry.first;
    });
  return std::move(Due.Tasks.extract(Chosen).mapped());
}

} // namespace relrepair
