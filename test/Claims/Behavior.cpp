#include "Claims/Behavior.h"

namespace relrepair::testing::claims {

StateSet statesWith(RunVerdict Verdict, const Behavior &Program) {
  StateSet States;
  for (const auto &[Key, Run] : Program)
    if (Run.Verdict == Verdict)
      States.insert(States.end(), Key);
  return States;
}

bool hasExtension(const StateSet &States, const std::string &Key) {
  auto First = States.lower_bound(Key);
  return First != States.end() && First->starts_with(Key);
}

StateSet commonSpace(llvm::ArrayRef<const Behavior *> Programs) {
  StateSet Drawn;
  StateSet Rejected;
  for (const Behavior *Program : Programs)
    for (const auto &[Key, Run] : *Program) {
      Drawn.insert(Key);
      if (Run.Verdict == RunVerdict::Rejected)
        Rejected.insert(Key);
    }
  StateSet Space;
  for (const std::string &Key : Drawn) {
    auto Following = Drawn.upper_bound(Key);
    bool IsLongest = Following == Drawn.end() || !Following->starts_with(Key);
    if (IsLongest && !Rejected.contains(Key))
      Space.insert(Space.end(), Key);
  }
  return Space;
}

StateSet lostRuns(const Behavior &Old, const Behavior &New) {
  const StateSet Passed = statesWith(RunVerdict::Passed, Old);
  StateSet Lost;
  for (const auto &[Key, Run] : New)
    if (Run.Verdict != RunVerdict::Passed && hasExtension(Passed, Key))
      Lost.insert(Key);
  return Lost;
}

llvm::StringRef PairCounts::verdict() const {
  if (Lost > 0)
    return Gained > 0 ? "incomparable" : "less-correct";
  return Gained > 0 ? "strictly-more-correct" : "as-correct";
}

static bool passes(const Behavior &Program, const std::string &Key) {
  auto Run = Program.find(Key);
  return Run != Program.end() && Run->second.Verdict == RunVerdict::Passed;
}

PairCounts countPair(const Behavior &Old, const Behavior &New,
                     const StateSet &Space) {
  PairCounts Counts;
  for (const std::string &Key : Space) {
    if (passes(Old, Key))
      ++(passes(New, Key) ? Counts.BothPass : Counts.Lost);
    else
      ++(passes(New, Key) ? Counts.Gained : Counts.BothFail);
  }
  return Counts;
}

} // namespace relrepair::testing::claims
