#include "relrepair/Search/Signals.h"
#include <cmath>

namespace relrepair {
namespace {

/// What a signal may look at.
struct Runs {
  const Policy &Tuning;
  llvm::ArrayRef<State> Hints;
  const Responses &Original, &Patched;
  std::vector<Symptom> Symptoms;
};

double share(size_t Part, size_t Whole) {
  return Whole == 0 ? 0
                    : static_cast<double>(Part) / static_cast<double>(Whole);
}

double wrongAnswers(const Runs &Seen) {
  return static_cast<double>(llvm::count(Seen.Symptoms, Symptom::WrongAnswer));
}

/// The first hint with a symptom says more than the twentieth.
template <Symptom Counted> double hintsWith(const Runs &Seen) {
  return std::log2(1 + llvm::count(Seen.Symptoms, Counted));
}

double changedAnswers(const Runs &Seen) {
  size_t WellFormed = 0;
  size_t Changed = 0;
  for (auto [Hint, Old, New] :
       llvm::zip(Seen.Hints, Seen.Original.OnHints, Seen.Patched.OnHints))
    if (Hint.IsOpen && Old.passed()) {
      ++WellFormed;
      Changed += Old.OutputDigest != New.OutputDigest ? 1 : 0;
    }
  return std::log2(1 +
                   Seen.Tuning.ChangedAnswerScale * share(Changed, WellFormed));
}

double deadCode(const Runs &Seen) {
  return std::log2(
      1 + llvm::count_if(Seen.Patched.Unreached, [&](const auto &Site) {
        return Seen.Original.Reached.contains(Site);
      }));
}

double changedPaths(const Runs &Seen) {
  return Seen.Hints.empty()
             ? share(Seen.Patched.ChangedPaths, Seen.Patched.OnStates.size())
             : 0;
}

constexpr struct {
  Feature Measured;
  double (*AmountIn)(const Runs &);
} Signals[] = {{Feature::DisagreesWithReference, wrongAnswers},
               {Feature::NewCrashes, hintsWith<Symptom::NewCrash>},
               {Feature::OddAnswers, hintsWith<Symptom::OddAnswer>},
               {Feature::OrderMatters, hintsWith<Symptom::OrderMatters>},
               {Feature::ChangedAnswers, changedAnswers},
               {Feature::DeadCode, deadCode},
               {Feature::ChangedPaths, changedPaths}};

Symptom symptomOf(const State &Hint, const Observation &Old,
                  const Observation &New) {
  if (New.passed())
    return Symptom::None;
  if (!Hint.IsOpen)
    return Symptom::WrongAnswer;
  if (New.OutputDigest != 0)
    return Symptom::OddAnswer;
  if (Old.OutputDigest != 0)
    return Symptom::NewCrash;
  // The input may simply be a large one.
  return New.Outcome == Verdict::OutOfSteps ? Symptom::None
                                            : Symptom::RemainingCrash;
}

} // namespace

std::vector<Symptom> symptomsOf(const HintRunner &Runner,
                                const Responses &Patched) {
  std::vector<Symptom> Symptoms;
  // For each group, the hints that have got each well-formed answer.
  std::map<unsigned, std::map<uint64_t, std::vector<size_t>>> Groups;
  for (auto [Index, Hint, Old, New] : llvm::enumerate(
           Runner.hints(), Runner.original().OnHints, Patched.OnHints)) {
    Symptoms.push_back(symptomOf(Hint, Old, New));
    if (Hint.IsOpen && Hint.Group != 0 && New.passed())
      Groups[Hint.Group][New.OutputDigest].push_back(Index);
  }
  for (auto &[Group, Answers] : Groups) {
    Answers.erase(std::ranges::max_element(
        Answers, {}, [](const auto &Answer) { return Answer.second.size(); }));
    for (const auto &[Digest, Outliers] : Answers)
      for (size_t Index : Outliers)
        Symptoms[Index] = Symptom::OrderMatters;
  }
  return Symptoms;
}

FeatureVector signalsOf(const HintRunner &Runner, const Responses &Patched) {
  const Runs Seen{Runner.tuning(), Runner.hints(), Runner.original(), Patched,
                  symptomsOf(Runner, Patched)};
  FeatureVector Amounts;
  for (const auto &[Measured, AmountIn] : Signals)
    Amounts.add(Measured, AmountIn(Seen));
  return Amounts;
}

} // namespace relrepair
