#include "Claims/Checker.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;

namespace relrepair::testing::claims {
namespace {

class Checker {
public:
  Checker(const Case &Subject, const Finished &Tool,
          const ClaimedReport &Report, BruteForce &Truth)
      : Subject(Subject), Tool(Tool), Report(Report), Truth(Truth) {}
  CheckResult run();

private:
  Error checkRepair();
  void checkOutcome();
  void checkLimitsAndSums();
  Expected<std::string> applyDiff();
  Error rebuildSteps(const std::string &Patched);
  void checkSoundness();
  void checkCounts(const StateSet &Space);
  void checkNamedStates();
  Error checkStepsAreMinimal();
  Error checkRunnersUp();
  Error checkHeldOut(const std::string &Patched);
  Error checkComparisons();

  /// The behaviour of the original with \p Edits, or null if they overlap.
  Expected<const Behavior *> behaviorWith(ArrayRef<ClaimedEdit> Edits);
  std::vector<ClaimedEdit> editsOfFirst(size_t Steps) const;
  bool countsAreDetermined(ArrayRef<const Behavior *> Counted,
                           const StateSet &Space) const;
  void requireCorrect(const Twine &Name, const Behavior &Program);
  void requireNoLoss(const Twine &Name, const Behavior &Old,
                     const Behavior &New);

  void require(bool Holds, const Twine &Otherwise) {
    if (!Holds)
      Result.FalseClaims.push_back(Otherwise.str());
  }
  void expect(bool Holds, const Twine &Otherwise) {
    if (!Holds)
      Result.Disagreements.push_back(Otherwise.str());
  }
  /// A count over a sample may be lower than that over the whole space.
  void expectCount(const Twine &Name, int64_t Claimed, int64_t Actual) {
    expect(Report.Exhaustive ? Claimed == Actual : Claimed <= Actual,
           Name + " is " + Twine(Claimed) + ", but brute force gives " +
               Twine(Actual));
  }
  void expectCounts(const Twine &Name, const PairCounts &Claimed,
                    const PairCounts &Actual) {
    expectCount(Name + ": n0", Claimed.BothPass, Actual.BothPass);
    expectCount(Name + ": n1", Claimed.Gained, Actual.Gained);
    expectCount(Name + ": n2", Claimed.BothFail, Actual.BothFail);
    expectCount(Name + ": lost", Claimed.Lost, Actual.Lost);
  }

  const Case &Subject;
  const Finished &Tool;
  const ClaimedReport &Report;
  BruteForce &Truth;
  /// The original, then the program after each step. One in the middle is null
  /// if its edits overlap.
  std::vector<const Behavior *> Chain;
  CheckResult Result;
};

/// The keys of the runs of \p Programs that a report would name in this way.
StateSet keysNamed(StringRef Description, ArrayRef<const Behavior *> Programs) {
  StateSet Keys;
  for (const Behavior *Program : Programs)
    for (const auto &[Key, Run] : *Program)
      if (Run.Description == Description)
        Keys.insert(Key);
  return Keys;
}

/// Whether the state of this name is one that \p Passing passes and \p Failing
/// does not. Either program may have given the name.
bool namesDifference(StringRef Description, const Behavior &Passing,
                     const Behavior &Failing) {
  StateSet Difference = statesWith(RunVerdict::Passed, Passing);
  for (const std::string &Key : statesWith(RunVerdict::Passed, Failing))
    Difference.erase(Key);
  return any_of(
      keysNamed(Description, {&Passing, &Failing}),
      [&](const std::string &Key) { return hasExtension(Difference, Key); });
}

CheckResult Checker::run() {
  require(Subject.Folder.read(Subject.File) == Subject.Original,
          "the source file has changed without --fix");
  require(Report.Exhaustive || Subject.MayBeSampled ||
              Subject.SpaceDependsOnResults,
          "a small space was not enumerated");
  require(Report.Exhaustive ||
              !StringRef(Tool.Err).contains("(the whole space)"),
          "the summary calls a sample the whole space");
  if (Error Problem =
          Subject.OtherVersions.empty() ? checkRepair() : checkComparisons())
    Result.FalseClaims.push_back(toString(std::move(Problem)));
  return Result;
}

Error Checker::checkRepair() {
  checkOutcome();
  checkLimitsAndSums();
  Expected<std::string> Patched = applyDiff();
  if (!Patched)
    return Patched.takeError();
  if (Error Problem = rebuildSteps(*Patched))
    return Problem;
  if (Report.Exhaustive) {
    checkSoundness();
    if (Error Problem = checkRunnersUp())
      return Problem;
  }
  if (Subject.CompilersMayDiffer)
    return Error::success();
  checkNamedStates();
  if (!is_contained(Chain, nullptr)) {
    const StateSet Space = commonSpace(Chain);
    if (countsAreDetermined(Chain.back(), Space))
      checkCounts(Space);
  }
  if (Error Problem = checkStepsAreMinimal())
    return Problem;
  return checkHeldOut(*Patched);
}

void Checker::checkOutcome() {
  int Status = StringSwitch<int>(Report.Outcome)
                   .Cases("repaired", "already-correct", 0)
                   .Case("improved", 2)
                   .Case("stalled", 3)
                   .Default(-1);
  require(Tool.Status == Status, "exit status " + Twine(Tool.Status) +
                                     " with the outcome " + Report.Outcome);
  bool HasPatch = Report.Outcome == "repaired" || Report.Outcome == "improved";
  require(Report.Steps.empty() != HasPatch, "the steps contradict the outcome");
  require(Tool.Out.empty() != HasPatch, "the diff contradicts the outcome");
  require(Report.claimsCorrectness()
              ? Report.FaultDepth == std::ssize(Report.Steps)
              : !Report.FaultDepth,
          "fault_depth_at_most contradicts the steps");
}

/// Checks what needs no brute force, and so holds for samples too.
void Checker::checkLimitsAndSums() {
  require(Report.Steps.size() <= Subject.MaxSteps, "--max-steps is exceeded");
  int64_t Competent = Report.BaseCompetent;
  for (const ClaimedStep &Step : Report.Steps) {
    require(Step.Edits.size() <= Subject.MaxMultiplicity,
            "--max-multiplicity is exceeded");
    for (const ClaimedEdit &Edit : Step.Edits)
      require(is_contained(Subject.Families, Edit.Family),
              "--edits does not allow " + Edit.Family);
    const PairCounts &Counts = Step.Counts;
    require(Counts.Gained > 0, "a step has n1 = 0");
    require(Counts.BothPass == Competent,
            "a step's n0 is not what passed before it");
    require(Counts.BothPass + Counts.Gained + Counts.BothFail == Report.Total,
            "a step's counts do not add up to the total");
    Competent = Counts.BothPass + Counts.Gained;
  }
  require(!Report.claimsCorrectness() || Competent == Report.Total,
          "the counts contradict the outcome");
}

Expected<std::string> Checker::applyDiff() {
  if (Tool.Out.empty())
    return Subject.Original;
  TemporaryFolder Copy;
  Copy.write(Subject.File, Subject.Original);
  Copy.write("diff", Tool.Out);
  if (Error Problem =
          mustRun(Copy, {"patch", "-p1", "--fuzz=0", "--input=diff"})
              .takeError())
    return Problem;
  return Copy.read(Subject.File);
}

std::vector<ClaimedEdit> Checker::editsOfFirst(size_t Steps) const {
  std::vector<ClaimedEdit> Edits;
  for (const ClaimedStep &Step : ArrayRef(Report.Steps).take_front(Steps))
    append_range(Edits, Step.Edits);
  return Edits;
}

Expected<const Behavior *> Checker::behaviorWith(ArrayRef<ClaimedEdit> Edits) {
  Expected<std::optional<std::string>> Text =
      applyEdits(Subject.Original, Edits);
  if (!Text)
    return Text.takeError();
  if (!*Text)
    return nullptr;
  Expected<const Behavior &> Program = Truth.behaviorOf(**Text);
  if (!Program)
    return Program.takeError();
  return &*Program;
}

Error Checker::rebuildSteps(const std::string &Patched) {
  for (size_t Steps = 0; Steps < Report.Steps.size(); ++Steps)
    if (Error Problem =
            behaviorWith(editsOfFirst(Steps)).moveInto(Chain.emplace_back()))
      return Problem;
  Expected<std::optional<std::string>> Edited =
      applyEdits(Subject.Original, editsOfFirst(Report.Steps.size()));
  if (!Edited)
    return Edited.takeError();
  require(Edited->value_or(Patched) == Patched,
          "the diff is not the edits of the steps");
  Expected<const Behavior &> Final = Truth.behaviorOf(Patched);
  if (!Final)
    return Final.takeError();
  Chain.push_back(&*Final);
  return Error::success();
}

void Checker::requireCorrect(const Twine &Name, const Behavior &Program) {
  if (StateSet Failed = statesWith(RunVerdict::Failed, Program);
      !Failed.empty())
    require(false, Name + " is called correct, but fails " +
                       Twine(Failed.size()) + ", such as " +
                       Program.at(*Failed.begin()).Description);
}

void Checker::requireNoLoss(const Twine &Name, const Behavior &Old,
                            const Behavior &New) {
  if (StateSet Lost = lostRuns(Old, New); !Lost.empty())
    require(false, Name + " loses " + New.at(*Lost.begin()).Description);
}

void Checker::checkSoundness() {
  const Behavior &Final = *Chain.back();
  requireNoLoss("the patch", *Chain.front(), Final);
  if (Report.claimsCorrectness()) {
    requireCorrect("the final program", Final);
    expectCount("the total of a correct program", Report.Total,
                std::ssize(statesWith(RunVerdict::Passed, Final)));
  }
  if (Subject.CompilersMayDiffer) {
    expect(Report.Outcome != "improved" ||
               countPair(*Chain.front(), Final, commonSpace(&Final)).Gained > 0,
           "the partial patch gains nothing under GCC");
    return;
  }
  for (size_t Step = 1; Step < Chain.size(); ++Step)
    if (Chain[Step - 1] && Chain[Step])
      requireNoLoss("step " + Twine(Step), *Chain[Step - 1], *Chain[Step]);
}

/// Counts are open to interpretation if the programs have different spaces, or
/// if one of \p Counted fails where another program finds only rejected states.
bool Checker::countsAreDetermined(ArrayRef<const Behavior *> Counted,
                                  const StateSet &Space) const {
  if (Subject.SpaceDependsOnResults)
    return all_of(Chain, [&](const Behavior *Program) {
      return commonSpace(Program) == Space;
    });
  return all_of(Counted, [&](const Behavior *Program) {
    return all_of(
        statesWith(RunVerdict::Failed, *Program),
        [&](const std::string &Key) { return hasExtension(Space, Key); });
  });
}

void Checker::checkCounts(const StateSet &Space) {
  Result.CountsWereChecked = Report.Exhaustive;
  expectCount("states.total", Report.Total, std::ssize(Space));
  expectCount("base.competent", Report.BaseCompetent,
              std::ssize(statesWith(RunVerdict::Passed, *Chain.front())));
  for (auto [Index, Step] : enumerate(Report.Steps))
    expectCounts("step " + Twine(Index + 1), Step.Counts,
                 countPair(*Chain[Index], *Chain[Index + 1], Space));
  expect(Report.claimsCorrectness() ||
             !statesWith(RunVerdict::Failed, *Chain.back()).empty(),
         "the final program is called faulty, but fails no state");
}

void Checker::checkNamedStates() {
  for (auto [Index, Step] : enumerate(Report.Steps))
    if (Chain[Index] && Chain[Index + 1])
      expect(
          namesDifference(Step.GainedState, *Chain[Index + 1], *Chain[Index]),
          "step " + Twine(Index + 1) + " does not gain " + Step.GainedState);
  if (Report.claimsCorrectness() || Subject.SpaceDependsOnResults)
    return;
  const std::string Named =
      Report.Failing.value_or(ClaimedFailure{"(none)"}).State;
  // The name may be that of a longer sequence, which the original draws.
  const StateSet Keys = keysNamed(Named, {Chain.front(), Chain.back()});
  expect(any_of(statesWith(RunVerdict::Failed, *Chain.back()),
                [&](const std::string &Failed) {
                  return hasExtension(Keys, Failed);
                }),
         "the final program does not fail " + Named);
}

/// No single edit of a step of several may be a fault removal by itself.
Error Checker::checkStepsAreMinimal() {
  if (!Result.CountsWereChecked || Subject.SpaceDependsOnResults)
    return Error::success();
  for (auto [Index, Step] : enumerate(Report.Steps)) {
    if (Step.Edits.size() == 1)
      continue;
    for (const ClaimedEdit &Edit : Step.Edits) {
      std::vector<ClaimedEdit> Edits = editsOfFirst(Index);
      Edits.push_back(Edit);
      Expected<const Behavior *> Part = behaviorWith(Edits);
      // One edit may need the other to compile.
      if (errorToBool(Part.takeError()) || !*Part)
        continue;
      PairCounts Counts =
          countPair(*Chain[Index], **Part, commonSpace({Chain[Index], *Part}));
      expect(Counts.Gained == 0 || Counts.Lost > 0,
             "a part of step " + Twine(Index + 1) + " is a fault removal");
    }
  }
  return Error::success();
}

Error Checker::checkRunnersUp() {
  for (auto [Index, RunnerUp] : enumerate(Report.RunnersUp)) {
    Expected<const Behavior *> Program = behaviorWith(RunnerUp.Edits);
    if (!Program)
      return Program.takeError();
    if (*Program)
      requireCorrect("runner-up " + Twine(Index + 1), **Program);
  }
  return Error::success();
}

Error Checker::checkHeldOut(const std::string &Patched) {
  require(Report.HeldOut.has_value() != Subject.HeldOut.empty(),
          "held_out contradicts the arguments");
  if (!Report.HeldOut)
    return Error::success();
  Behavior Old;
  Behavior New;
  if (Error Problem =
          joinErrors(Truth.heldOutBehaviorOf(Subject.Original).moveInto(Old),
                     Truth.heldOutBehaviorOf(Patched).moveInto(New)))
    return Problem;
  PairCounts Counts = countPair(Old, New, commonSpace(&Old));
  expectCount("held_out.total", Report.HeldOut->Total, std::ssize(Old));
  expectCount("held_out.passed", Report.HeldOut->Passed,
              Counts.BothPass + Counts.Gained);
  expectCount("held_out.base_passed", Report.HeldOut->BasePassed,
              Counts.BothPass + Counts.Lost);
  expectCount("held_out.lost", Report.HeldOut->Lost, Counts.Lost);
  return Error::success();
}

Error Checker::checkComparisons() {
  require(Report.Outcome == "compared", "the outcome is " + Report.Outcome);
  if (Report.Comparisons.size() != Subject.OtherVersions.size())
    return createStringError("not every version is compared once");
  std::vector<const Behavior *> Versions(1);
  if (Error Problem = behaviorWith({}).moveInto(Versions[0]))
    return Problem;
  for (const ClaimedComparison &Comparison : Report.Comparisons) {
    auto Text = Subject.OtherVersions.find(Comparison.File);
    if (Text == Subject.OtherVersions.end())
      return createStringError("no version is named " + Comparison.File);
    Expected<const Behavior &> Version = Truth.behaviorOf(Text->second);
    if (!Version)
      return Version.takeError();
    Versions.push_back(&*Version);
  }
  const Behavior &Base = *Versions[0];
  const StateSet Space = commonSpace(Versions);
  Result.CountsWereChecked = countsAreDetermined(Versions, Space);
  if (Result.CountsWereChecked)
    expectCount("states.total", Report.Total, std::ssize(Space));
  expectCount("base.competent", Report.BaseCompetent,
              std::ssize(statesWith(RunVerdict::Passed, Base)));
  bool ClaimsLoss = false;
  for (auto [Claimed, Version] :
       zip(Report.Comparisons, drop_begin(Versions))) {
    PairCounts Actual = countPair(Base, *Version, Space);
    // Only the states that both fail are open to interpretation.
    if (!Result.CountsWereChecked)
      Actual.BothFail = Claimed.Counts.BothFail;
    expectCounts(Claimed.File, Claimed.Counts, Actual);
    expect(Claimed.Verdict == Actual.verdict(), Claimed.File + " is not " +
                                                    Claimed.Verdict + ", but " +
                                                    Actual.verdict());
    if (Claimed.Counts.Lost == 0) {
      requireNoLoss(Claimed.File, Base, *Version);
      continue;
    }
    ClaimsLoss = true;
    expect(Claimed.Witness &&
               namesDifference(Claimed.Witness->State, Base, *Version),
           Claimed.File + " does not lose its witness");
  }
  require(Tool.Status == (ClaimsLoss ? 4 : 0),
          "exit status " + Twine(Tool.Status) + " contradicts the verdicts");
  return Error::success();
}

} // namespace

CheckResult checkClaims(const Case &Subject, const Finished &Tool,
                        const ClaimedReport &Report, BruteForce &Truth) {
  return Checker(Subject, Tool, Report, Truth).run();
}

} // namespace relrepair::testing::claims
