#include "Agenda.h"
#include <cmath>

namespace relrepair {

/// The work of one step, for a few runs of it.
constexpr double PerStep = 3e-8;

Agenda::Agenda(bool RunsAreDear)
    : Lanes{{{3, 0},
             {1.5, 0.3},
             {1, 0.05},
             {4, 1},
             {1, 0.7},
             {0.7, 0.2},
             {1.5, 0.4}}} {
  // Each lane's share, and the work on likely edits that it waits for.
  constexpr std::pair<double, double> Dear[] = {
      {10, 0},    {0.7, 150}, {1, 60},   {2.5, 120},
      {0.4, 250}, {0.8, 150}, {0.8, 200}};
  if (RunsAreDear)
    for (auto [Own, Plan] : llvm::zip(Lanes, Dear)) {
      Own.Share = Plan.first;
      Own.Spent = Plan.second * Plan.first / Dear[0].first;
    }
}

void Agenda::add(std::unique_ptr<Task> Added) {
  Lane &Own = Added->Of->Pending > 0 ? Lanes.back() : Lanes[Added->Is];
  float Priority = Added->Of->Score + Added->Rank;
  Own.Tasks.emplace(Priority, std::move(Added));
}

std::unique_ptr<Task> Agenda::take() {
  // A task with huge budgets waits until its lane can afford a run.
  auto TurnOf = [](const Lane &Next) {
    const Task &First = *Next.Tasks.begin()->second;
    uint64_t Steps =
        First.How.BudgetScale * std::max(MinBudget, First.Of->LongestRun);
    return (Next.Spent +
            PerStep * static_cast<double>(std::min(Steps, MaxBudget))) /
           Next.Share;
  };
  Lane *Due = nullptr;
  for (Lane &Next : Lanes)
    if (!Next.Tasks.empty() && (!Due || TurnOf(Next) < TurnOf(*Due)))
      Due = &Next;
  if (!Due)
    return nullptr;
  Taken = Due - Lanes.data();
  auto Chosen = Due->Tasks.begin();
  // Dear retries were weighed above, and must not be passed by dearer ones.
  TakenBy = Chosen->second->Is == Task::Retry
                ? Promising
                : static_cast<Outlook>(std::ranges::min_element(Due->SpentBy) -
                                       Due->SpentBy.begin());
  if (TakenBy != Promising)
    Chosen = std::ranges::min_element(Due->Tasks, {}, [&](const auto &Entry) {
      const Task &Next = *Entry.second;
      if (TakenBy == Cheapest)
        return Next.Of->Cost + Next.Rank + Entry.first / 4;
      const Domain &Competent = Next.Of->Competent;
      auto Failing = static_cast<float>(Competent.size() - Competent.count());
      return 3 * std::log2(1 + Failing) + Next.Of->Cost / 2 + Next.Rank / 2 +
             Entry.first / 8;
    });
  return std::move(Due->Tasks.extract(Chosen).mapped());
}

void Agenda::charge(double Work) {
  Lanes[Taken].Spent += Work;
  Lanes[Taken].SpentBy[TakenBy] += Work;
}

} // namespace relrepair
