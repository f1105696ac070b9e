#include "DrawTree.h"
#include <algorithm>

namespace relrepair {

void DrawTree::add(const std::string &Draws, DrawnRun Run) {
  DrawnRun &Known = Runs.try_emplace(Draws, Run).first->second;
  if ((Known.End == DrawnRun::Rejected) == (Run.End == DrawnRun::Rejected)) {
    Known = {std::max(Known.End, Run.End),
             std::max(Known.AssumptionsPassed, Run.AssumptionsPassed)};
    return;
  }
  if (Known.End == DrawnRun::Rejected)
    std::swap(Known, Run);
  if (Known.isVoidedByAssumption(Run.AssumptionsPassed))
    Known = Run;
}

void DrawTree::merge(const DrawTree &Other) {
  for (const auto &[Draws, Run] : Other.Runs)
    add(Draws, Run);
  IsWhole &= Other.IsWhole;
}

const DrawnRun *DrawTree::find(const std::string &Draws) const {
  auto Known = Runs.find(Draws);
  return Known == Runs.end() ? nullptr : &Known->second;
}

std::vector<std::string> DrawTree::states() const {
  std::vector<std::string> States;
  // What one program has passed stays, whatever another assumes further on.
  const std::string *Passed = nullptr;
  for (auto Entry = Runs.begin(); Entry != Runs.end(); ++Entry) {
    const auto &[Draws, Run] = *Entry;
    if (!Passed || !Draws.starts_with(*Passed))
      Passed = Run.End == DrawnRun::Passed ? &Draws : nullptr;
    auto Following = std::next(Entry);
    if ((Following == Runs.end() || !Following->first.starts_with(Draws)) &&
        (Passed || Run.End != DrawnRun::Rejected))
      States.push_back(Draws);
  }
  return States;
}

std::vector<std::string> DrawTree::failingStates() const {
  std::vector<std::string> States = states();
  std::erase_if(States, [&](const std::string &Draws) {
    return find(Draws)->End != DrawnRun::Failed;
  });
  return States;
}

std::vector<std::string>
DrawTree::rejectedWhereFails(const DrawTree &Other) const {
  std::vector<std::string> Rejected;
  for (const std::string &Draws : Other.failingStates()) {
    const auto First = Runs.lower_bound(Draws);
    auto Next = First;
    auto Extends = [&] {
      return Next != Runs.end() && Next->first.starts_with(Draws);
    };
    while (Extends() && Next->second.End == DrawnRun::Rejected)
      ++Next;
    if (Next != First && !Extends())
      Rejected.push_back(First->first);
  }
  return Rejected;
}

} // namespace relrepair
