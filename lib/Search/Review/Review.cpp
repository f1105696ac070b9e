#include "relrepair/Search/Review.h"
#include "PartRunner.h"
#include "llvm/ADT/SetOperations.h"

namespace relrepair {
namespace {

Parts unionOf(Parts First, const Parts &Second) {
  llvm::set_union(First, Second);
  return First;
}

class Reviewer {
public:
  Reviewer(const SearchContext &Context, const Version &Base)
      : Context(Context), Tuning(Context.Tuning), Base(Base),
        Runner(Context, Base),
        Found{std::vector<PartVerdict>(Context.Options.Offered.size())} {}
  Review run();

private:
  /// The fewest of \p Candidates that can join \p Fixed and satisfy \p Holds,
  /// as all of them do.
  Parts minimized(const Parts &Fixed, Parts Candidates,
                  llvm::function_ref<bool(const Measurement &)> Holds);
  void findUnits();
  bool keepIfGains(const Parts &Added);
  bool keepJointGain();
  void judge(size_t Index);
  bool isLoss(size_t Index, const Parts &Before);
  void chooseNearMisses();

  const SearchContext &Context;
  const Policy &Tuning;
  const Version &Base;
  PartRunner Runner;
  Review Found;
  /// For each part, the fewest parts with which it builds; empty if none do.
  std::vector<Parts> Units;
  Parts Kept;
  /// The same, with one change for each group that gains.
  Patch KeptChanges;
};

/// Drops halves, then quarters and so on, so that few builds go to parts that
/// do not matter.
Parts Reviewer::minimized(const Parts &Fixed, Parts Candidates,
                          llvm::function_ref<bool(const Measurement &)> Holds) {
  for (size_t Size = (Candidates.size() + 1) / 2; Size > 0; Size /= 2) {
    const std::vector<size_t> Listed(Candidates.begin(), Candidates.end());
    for (size_t First = 0; First < Listed.size(); First += Size) {
      Parts Fewer = Candidates;
      llvm::set_subtract(
          Fewer, llvm::ArrayRef(Listed).drop_front(First).take_front(Size));
      if (Holds(Runner.measure(unionOf(Fixed, Fewer))))
        Candidates = std::move(Fewer);
    }
  }
  return Candidates;
}

void Reviewer::findUnits() {
  Parts Standalone;
  Parts Dependent;
  for (size_t Index = 0; Index < Found.Verdicts.size(); ++Index) {
    const bool Builds = Runner.measure({Index}).Builds;
    Units.push_back(Builds ? Parts{Index} : Parts());
    (Builds ? Standalone : Dependent).insert(Index);
  }
  // Where rival patches conflict, a part's nearest neighbours are its own.
  auto Compatible = [&](size_t Index, const Parts &Others) {
    std::vector<size_t> Nearest(Others.begin(), Others.end());
    std::ranges::stable_sort(Nearest, {}, [&](size_t Other) {
      return std::max(Other, Index) - std::min(Other, Index);
    });
    Parts Chosen{Index};
    for (size_t Other : Nearest)
      if (!Runner.conflicts(unionOf(Chosen, {Other})))
        Chosen.insert(Other);
    return Chosen;
  };
  for (size_t Index : Dependent) {
    std::vector<Parts> Supersets;
    for (const Parts &Unit : Units)
      if (Unit.contains(Index))
        Supersets.push_back(Unit);
    Supersets.push_back(Compatible(Index, unionOf(Standalone, Dependent)));
    Supersets.push_back(Compatible(Index, Standalone));
    // One broken part must not take the others with it.
    for (size_t Other : Dependent)
      Supersets.push_back(Compatible(Index, unionOf(Standalone, {Other})));
    const auto Working = llvm::find_if(Supersets, [&](const Parts &Chosen) {
      return Runner.measure(Chosen).Builds;
    });
    if (Working != Supersets.end())
      Units[Index] = unionOf(
          {Index},
          minimized({Index}, llvm::set_difference(*Working, Parts{Index}),
                    [](const Measurement &Seen) { return Seen.Builds; }));
  }
}

bool Reviewer::keepIfGains(const Parts &Added) {
  const Domain Before = Runner.measure(Kept).Passing;
  const Measurement &After = Runner.measure(unionOf(Kept, Added));
  if (!After.Builds || !isStrictlyMoreCorrect(After.Passing, Before))
    return false;
  const Parts Group = minimized(
      Kept, llvm::set_difference(Added, Kept), [&](const Measurement &Seen) {
        return Seen.Builds && isStrictlyMoreCorrect(Seen.Passing, Before);
      });
  llvm::set_union(Kept, Group);
  KeptChanges.push_back(Runner.changeOf(Group));
  const int Gained =
      Domain(Runner.measure(Kept).Passing).reset(Before).find_first();
  for (size_t Index : Group) {
    const Parts Others = llvm::set_difference(Group, Parts{Index});
    Found.Verdicts[Index] = {PartVerdict::Gains,
                             Context.Space.States[Gained],
                             KeptChanges,
                             {Others.begin(), Others.end()}};
  }
  return true;
}

/// Tries the units that do no harm together, and then small groups of any, the
/// ones that come closest first.
bool Reviewer::keepJointGain() {
  const Measurement &Now = Runner.measure(Kept);
  std::vector<std::pair<float, Parts>> Left;
  Parts Harmless;
  Parts All;
  for (const Parts &Unit : Units) {
    if (llvm::set_is_subset(Unit, Kept) ||
        Runner.conflicts(unionOf(Kept, Unit)))
      continue;
    const Measurement &With = Runner.measure(unionOf(Kept, Unit));
    if (With.Builds && isMoreCorrect(With.Passing, Now.Passing) &&
        With.Closeness >= Now.Closeness &&
        !Runner.conflicts(unionOf(Harmless, Unit)))
      llvm::set_union(Harmless, Unit);
    if (!Runner.conflicts(unionOf(All, Unit)))
      llvm::set_union(All, Unit);
    Left.emplace_back(-With.Closeness, Unit);
  }
  if (Now.Passing.all() || Left.size() < 2)
    return false;
  if (keepIfGains(Harmless) || keepIfGains(All))
    return true;
  llvm::stable_sort(Left, llvm::less_first());
  size_t Trials = Tuning.MaxJointTrials;
  size_t Builds = Tuning.JointBuildsPerPart * Units.size();
  for (size_t Size = 2; Size <= std::min(Tuning.MaxJointParts, Left.size());
       ++Size) {
    std::vector<bool> Picks(Left.size());
    std::fill_n(Picks.end() - static_cast<ptrdiff_t>(Size), Size, true);
    do {
      Parts Group;
      for (auto [IsPicked, Entry] : llvm::zip(llvm::reverse(Picks), Left))
        if (IsPicked)
          llvm::set_union(Group, Entry.second);
      const bool NeedsBuild = !Runner.isCheap(unionOf(Kept, Group));
      if (NeedsBuild && Builds == 0)
        continue;
      Builds -= NeedsBuild ? 1 : 0;
      --Trials;
      if (keepIfGains(Group))
        return true;
    } while (Trials > 0 && std::next_permutation(Picks.begin(), Picks.end()));
    if (Trials == 0)
      break;
  }
  return false;
}

/// Sets the verdict if the part's unit loses a state that \p Before passes.
bool Reviewer::isLoss(size_t Index, const Parts &Before) {
  const Parts After = unionOf(Before, Units[Index]);
  const Measurement &Seen = Runner.measure(After);
  if (!Seen.Builds)
    return false;
  // What a part needs in order to build is not its fault.
  const Measurement &Without =
      Runner.measure(llvm::set_difference(After, Parts{Index}));
  Domain Lost = Domain(Runner.measure(Before).Passing).reset(Seen.Passing);
  if (Without.Builds)
    Lost &= Without.Passing;
  if (Lost.none())
    return false;
  const State &Example = Context.Space.States[Lost.find_first()];
  Check Request{{Runner.changeOf(After)},
                Example,
                Domain(1, true),
                2 * std::max(MinBudget, Runner.measure(Before).LongestRun),
                Rigor::Screened};
  const std::optional<CheckResult> Real = Context.Runs.check(Request);
  if (!Real || Real->Passing.any())
    return false;
  Found.Verdicts[Index] = {PartVerdict::Loses, Example, Request.Changes};
  return true;
}

/// A part that is not kept is judged with the kept ones, as a test that fails
/// on the original can hide its harm, and else on the original.
void Reviewer::judge(size_t Index) {
  PartVerdict &Verdict = Found.Verdicts[Index];
  const Parts &Unit = Units[Index];
  if (Unit.empty()) {
    if (Runner.measure({Index}).IsKnown &&
        !Context.Options.SearchLimit.passed())
      Verdict.Is = PartVerdict::DoesNotBuild;
    return;
  }
  if (!isLoss(Index, Kept) && !isLoss(Index, {})) {
    const Measurement &Alone = Runner.measure(Unit);
    const int Gained =
        Domain(Alone.Passing).reset(Runner.measure({}).Passing).find_first();
    const Measurement &Without =
        Runner.measure(llvm::set_difference(Unit, Parts{Index}));
    if (Gained >= 0 && !(Without.Builds && Without.Passing[Gained]))
      Verdict = {PartVerdict::Gains,
                 Context.Space.States[Gained],
                 {Runner.changeOf(Unit)}};
    else if (Runner.measure(unionOf(Kept, Unit)).IsKnown &&
             !Context.Options.SearchLimit.passed())
      Verdict = {PartVerdict::Neutral, std::nullopt, {Runner.changeOf(Unit)}};
  }
  llvm::copy_if(Unit, std::back_inserter(Verdict.Needs),
                [&](size_t Other) { return Other != Index; });
}

/// A part that gains and also loses comes first, then those that come closest.
void Reviewer::chooseNearMisses() {
  const Measurement &Now = Runner.measure(Kept);
  std::vector<std::pair<std::tuple<bool, bool, float>, Parts>> Ranked;
  for (const Parts &Unit : Units) {
    const Parts Added = llvm::set_difference(Unit, Kept);
    const Measurement &With = Runner.measure(unionOf(Kept, Added));
    // A part that changes only comments has the very same measurement.
    if (With.Builds && &With != &Now)
      Ranked.push_back(
          {{isMoreCorrect(Now.Passing, With.Passing),
            With.Steps == Now.Steps && With.Closeness == Now.Closeness,
            -With.Closeness},
           Added});
  }
  llvm::stable_sort(Ranked, llvm::less_first());
  for (const auto &[Rank, Added] :
       llvm::ArrayRef(Ranked).take_front(Tuning.MaxCompletedParts)) {
    Patch Changes = KeptChanges;
    Changes.push_back(Runner.changeOf(Added));
    Found.NearMisses.push_back(Runner.versionOf(Changes, unionOf(Kept, Added)));
    Found.NearMisses.back().Competent = Now.Passing;
    Found.NearMisses.back().Depth = KeptChanges.size();
  }
}

Review Reviewer::run() {
  if (!Runner.measure({}).Builds)
    return std::move(Found);
  findUnits();
  std::vector<Parts> BestFirst = Units;
  std::ranges::stable_sort(BestFirst, std::greater(), [&](const Parts &Unit) {
    return Runner.measure(Unit).Passing.count();
  });
  auto KeepsOne = [&] {
    return llvm::any_of(BestFirst,
                        [&](const Parts &Unit) { return keepIfGains(Unit); });
  };
  while (!Runner.measure(Kept).Passing.all() &&
         KeptChanges.size() < Context.Options.MaxSteps &&
         (KeepsOne() || keepJointGain())) {
  }
  for (size_t Index = 0; Index < Units.size(); ++Index)
    if (!Kept.contains(Index))
      judge(Index);
  if (!Kept.empty()) {
    Found.Kept = Runner.versionOf(KeptChanges, Kept);
    Found.Kept->Depth = KeptChanges.size();
  }
  if (!Runner.measure(Kept).Passing.all() && !Context.Options.Sources.empty())
    chooseNearMisses();
  return std::move(Found);
}

} // namespace

Review reviewParts(const SearchContext &Context, const Version &Base) {
  return Reviewer(Context, Base).run();
}

} // namespace relrepair
