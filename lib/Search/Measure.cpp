#include "relrepair/Search/Measure.h"

namespace relrepair {

std::vector<Observation> runOnAll(LoadedProgram &Loaded,
                                  llvm::ArrayRef<EditId> Edits,
                                  llvm::ArrayRef<State> States,
                                  uint64_t Budget) {
  std::vector<Probe> Probes;
  Probes.reserve(States.size());
  for (StateId Id = 0; Id < States.size(); ++Id)
    Probes.push_back({Edits, Id, Budget});
  return Loaded.run(States, Probes, {});
}

std::optional<Baseline> measureOriginal(Evaluator &Runs,
                                        llvm::ArrayRef<State> States,
                                        const Policy &Tuning) {
  std::unique_ptr<LoadedProgram> Loaded = Runs.load({});
  uint64_t Budget = MinBudget;
  std::vector<Observation> Seen = runOnAll(*Loaded, {}, States, Budget);
  auto Ended = [&](StateId Id) {
    return Seen[Id].Outcome != Verdict::OutOfSteps;
  };
  auto Unfinished = llvm::to_vector(llvm::seq<StateId>(States.size()));
  // Reruns every so many unfinished states, and tells whether one has ended.
  auto Rerun = [&](size_t Stride) {
    std::vector<Probe> Probes;
    for (size_t Index = 0; Index < Unfinished.size(); Index += Stride)
      Probes.push_back({{}, Unfinished[Index], Budget});
    for (auto [Asked, Result] :
         llvm::zip(Probes, Loaded->run(States, Probes, {})))
      Seen[Asked.State] = Result;
    size_t Before = Unfinished.size();
    llvm::erase_if(Unfinished, Ended);
    return Unfinished.size() < Before;
  };
  llvm::erase_if(Unfinished, Ended);
  while (!Unfinished.empty() && Budget < Tuning.MaxOriginalBudget) {
    Budget = std::min(Budget * Tuning.OriginalBudgetGrowth,
                      Tuning.MaxOriginalBudget);
    // A few scouts go first, so that endless loops are not all paid for.
    size_t Stride =
        std::max<size_t>(1, Unfinished.size() * Budget / Tuning.ScoutSteps);
    if (Rerun(Stride) && Stride > 1)
      Rerun(1);
  }
  Baseline Measured;
  Version &Base = Measured.Program;
  for (const Observation &Run : Seen) {
    if (Run.Outcome == Verdict::Unknown)
      return std::nullopt;
    Base.Competent.push_back(Run.passed() && !Run.Provisional);
    Base.Provisional |= Run.Provisional;
    Measured.Unfinished.push_back(!Run.ended());
    if (Run.ended())
      Base.LongestRun = std::max(Base.LongestRun, Run.Steps);
  }
  return Measured;
}

std::shared_ptr<EditCatalog> catalogOf(const SearchContext &Context,
                                       const Version &Of) {
  llvm::ArrayRef<State> States = Context.Space.States;
  std::unique_ptr<LoadedProgram> Loaded = Context.Runs.load(Of.Changes);
  auto Failing = llvm::to_vector(Domain(Of.Competent).flip().set_bits());
  std::vector<Probe> Probes;
  for (size_t Index = 0; Index < Failing.size();
       Index += Failing.size() / Context.Tuning.MaxMismatches + 1)
    if (States[Failing[Index]].Expected)
      Probes.push_back({Of.Edits, Failing[Index], Of.LongestRun + MinBudget});
  std::vector<std::string> Outputs;
  (Of.Catalog ? Of.program() : *Loaded)
      .run(States, Probes, {.Outputs = &Outputs});
  std::vector<Mismatch> Mismatches;
  for (auto [Asked, Output] : llvm::zip(Probes, Outputs))
    Mismatches.push_back(
        {Output, *States[Asked.State].Expected, States[Asked.State].Input});
  return std::make_shared<EditCatalog>(
      std::move(Loaded), Context.Options.Sources, std::move(Mismatches));
}

std::optional<CheckResult> checkPatiently(Evaluator &Runs, Check &Request,
                                          uint64_t Steps, const Policy &Tuning,
                                          const Deadline &Limit) {
  CheckResult All{Domain(Request.States.size())};
  for (bool IsFirst = true;; IsFirst = false) {
    const double SecondsBefore = Limit.secondsLeft();
    std::optional<CheckResult> Round = Runs.check(Request);
    if (!Round)
      return std::nullopt;
    bool SomeEnded = !IsFirst && Round->Unfinished != Request.Among;
    All.Passing |= Round->Passing;
    All.LongestRun = std::max(All.LongestRun, Round->LongestRun);
    Request.Among = All.Unfinished = Round->Unfinished;
    uint64_t Budget =
        std::min(Request.Budget * Tuning.PatientGrowth, MaxBudget);
    // The next round must leave as much time as it takes.
    double Needed = 2 * static_cast<double>(Tuning.PatientGrowth) *
                    (SecondsBefore - Limit.secondsLeft());
    if (All.Unfinished.none() || Budget <= Request.Budget ||
        (!SomeEnded && Budget * All.Unfinished.count() > Steps) ||
        Needed > Limit.secondsLeft())
      return All;
    Request.Budget = Budget;
  }
}

} // namespace relrepair
