#include "relrepair/Oracles/SpecOracle.h"
#include "DrawTree.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// Draws and assumptions nearly always come before the program is called, so at
/// first a state need not wait for a slow program to end.
constexpr uint64_t FirstDrawingBudget = 1 << 16;
/// Assumptions that reject most samples are met by drawing more, so often.
constexpr unsigned MaxSamplingRounds = 50;
/// The closeness that passed checks can earn, and that of failing by a check.
constexpr float ClosenessOfChecks = 0.7F, ClosenessOfFailedCheck = 0.2F;

std::string encode(ArrayRef<int64_t> Draws) {
  return {reinterpret_cast<const char *>(Draws.data()),
          Draws.size() * sizeof(int64_t)};
}

std::vector<int64_t> decode(StringRef Bytes) {
  std::vector<int64_t> Draws(Bytes.size() / sizeof(int64_t));
  memcpy(Draws.data(), Bytes.data(), Draws.size() * sizeof(int64_t));
  return Draws;
}

/// Fewer draws come first, then values nearer to zero.
std::vector<State> smallestFirst(ArrayRef<DrawTree> Trees) {
  std::vector<std::tuple<size_t, double, std::vector<int64_t>>> Sized;
  for (const DrawTree &Tree : Trees)
    for (const std::string &Input : Tree.states()) {
      std::vector<int64_t> Draws = decode(Input);
      double Total = 0;
      for (int64_t Draw : drop_begin(Draws))
        Total += std::abs(static_cast<double>(Draw));
      Sized.emplace_back(Input.size(), Total, std::move(Draws));
    }
  sort(Sized);
  std::vector<State> States;
  States.reserve(Sized.size());
  for (const auto &[Size, Total, Draws] : Sized)
    States.push_back({"", encode(Draws)});
  return States;
}

struct Drawn {
  Reply Answer{.End = Status::OutOfTime};
  std::string Output;

  DrawnRun run() const {
    if (Answer.End == Status::Rejected)
      return {DrawnRun::Rejected, Answer.AssumptionsPassed};
    return {Answer.End == Status::Finished ? DrawnRun::Passed
                                           : DrawnRun::Failed,
            Answer.AssumptionsPassed};
  }
};

/// Runs one program to find its draws.
struct Drawer {
  Expected<std::vector<Drawn>> draw(ArrayRef<std::string> Inputs, Entry Start);
  Error enumerate(std::vector<std::string> Prefixes, DrawTree &Tree);
  Error sample(ArrayRef<std::string> Prefixes, size_t Count, DrawTree &Tree,
               const DrawTree &Known);
  Error extendSample(DrawTree &Tree, size_t Count);

  WorkerPool &Program;
  const Deadline &Limit;
  uint64_t Budget;
  int64_t Seed;
  /// How many samples the RR_SPEC has given, which numbers the next.
  int64_t &Sampled;
  /// The input of the last run that ended in a bad draw, and in an assumption.
  std::optional<std::pair<std::string, Entry>> BadDraw;
  unsigned RejectingLine = 0;
};

Expected<std::vector<Drawn>> Drawer::draw(ArrayRef<std::string> Inputs,
                                          Entry Start) {
  std::vector<Run> Runs;
  for (const std::string &Input : Inputs)
    Runs.push_back({Input, Start, Budget, MaxOutputBytes / 8});
  std::vector<Drawn> Results(Runs.size());
  if (Error Problem =
          Program.run(Runs, Limit, [&](size_t Index, const RunResult &Result) {
            Results[Index] = {Result.Answer, Result.Output.str()};
          }))
    return Problem;
  if (Limit.passed())
    return createStringError("the time limit passed while states were drawn");
  for (auto [Input, Result] : zip(Inputs, Results)) {
    if (Result.Answer.End == Status::Rejected)
      RejectingLine = Result.Answer.Detail;
    if (Result.Answer.End == Status::BadDraw && !BadDraw)
      BadDraw = {Input, Start};
  }
  return Results;
}

/// Adds all that the program draws after \p Prefixes, level by level. If that
/// is too much, it adds nothing and marks the tree as not whole.
Error Drawer::enumerate(std::vector<std::string> Prefixes, DrawTree &Tree) {
  std::vector<std::pair<std::string, DrawnRun>> Leaves;
  while (!Prefixes.empty()) {
    auto Results = draw(Prefixes, Entry::Enumerate);
    if (!Results)
      return Results.takeError();
    std::vector<std::string> Longer;
    for (auto [Prefix, Result] : zip(Prefixes, *Results)) {
      const Reply &Answer = Result.Answer;
      if (Answer.End != Status::NeedsDraw) {
        Leaves.emplace_back(std::move(Prefix), Result.run());
        continue;
      }
      uint64_t Width = static_cast<uint64_t>(Answer.High) - Answer.Low;
      if (Width >= MaxEnumerated ||
          Leaves.size() + Longer.size() + Width >= MaxEnumerated) {
        Tree.IsWhole = false;
        return Error::success();
      }
      for (int64_t Offset = 0; Offset <= static_cast<int64_t>(Width); ++Offset)
        Longer.push_back(Prefix + encode(Answer.Low + Offset));
    }
    Prefixes = std::move(Longer);
  }
  for (const auto &[Draws, Run] : Leaves)
    Tree.add(Draws, Run);
  return Error::success();
}

/// Adds \p Count states that are not \p Known, extending \p Prefixes in turn.
Error Drawer::sample(ArrayRef<std::string> Prefixes, size_t Count,
                     DrawTree &Tree, const DrawTree &Known) {
  size_t Missing = Count;
  size_t Turn = 0;
  for (unsigned Round = 0; Round < MaxSamplingRounds && Missing > 0; ++Round) {
    std::vector<std::string> Inputs(Round == 0 ? Count : (Count + 1) / 2);
    for (std::string &Input : Inputs)
      Input = encode({Seed, Sampled++}) + Prefixes[Turn++ % Prefixes.size()];
    auto Results = draw(Inputs, Entry::Sample);
    if (!Results)
      return Results.takeError();
    for (const Drawn &Result : *Results) {
      const std::string &Draws = Result.Output;
      if (Missing == 0 || Draws.empty() || Tree.find(Draws) ||
          Known.find(Draws))
        continue;
      Tree.add(Draws, Result.run());
      Missing -= Result.Answer.End == Status::Rejected ? 0 : 1;
    }
  }
  return Error::success();
}

/// Samples beyond each failing state at which the program draws further: once,
/// or as often as it takes to have \p Count states.
Error Drawer::extendSample(DrawTree &Tree, size_t Count) {
  const std::vector<std::string> Failing = Tree.failingStates();
  auto Results = draw(Failing, Entry::Enumerate);
  if (!Results)
    return Results.takeError();
  std::vector<std::string> Open;
  for (auto [Draws, Result] : zip(Failing, *Results)) {
    if (Result.Answer.End == Status::NeedsDraw)
      Open.push_back(Draws);
    else
      Tree.add(Draws, Result.run());
  }
  if (Open.empty())
    return Error::success();
  return sample(Open,
                Open.size() + Count - std::min(Count, Tree.states().size()),
                Tree, Tree);
}

class SpecOracle : public Oracle {
public:
  SpecOracle(SourceFile Spec, uint64_t Seed, unsigned Samples)
      : Spec(std::move(Spec)), Seed(static_cast<int64_t>(Seed)),
        Samples(Samples) {}

  Expected<StateSpace> states(WorkerPool &Base, const Deadline &Limit) override;
  bool drawsStates() const override { return true; }
  Expected<RedrawnStates> redraw(ArrayRef<std::shared_ptr<WorkerPool>> Programs,
                                 ArrayRef<State> Current, uint64_t Budget,
                                 const Deadline &Limit) override;
  void adopt(const State &Found, const Reply &Answer) override {
    Searched[decode(Found.Input).front()].add(Found.Input, Drawn{Answer}.run());
  }
  Run runFor(const State &Tried) const override {
    return {Tried.Input, Entry::Replay};
  }
  Judgement judge(const State &Tried, const RunResult &Result) const override;
  Witness explain(const State &Tried, const RunResult &Result) const override;

private:
  Drawer drawerFor(WorkerPool &Program, size_t Index, const Deadline &Limit) {
    return {Program, Limit, DrawingBudget, Seed, Sampled[Index]};
  }
  Error drawFirst(WorkerPool &Base, int64_t Index, const Deadline &Limit);
  Error redrawOne(ArrayRef<std::shared_ptr<WorkerPool>> Programs, int64_t Index,
                  const Deadline &Limit, DrawTree &Claimed, DrawTree &Final,
                  DrawTree &Fresh);
  Error errorAt(unsigned Line, const Twine &Message) const {
    return createStringError(Spec.Path + ":" + Twine(Line) +
                             ": error: " + Message);
  }

  SourceFile Spec;
  int64_t Seed;
  unsigned Samples;
  uint64_t DrawingBudget = FirstDrawingBudget;
  // These have an entry for each RR_SPEC.
  std::vector<int64_t> Sampled{0};
  /// What the original draws, and what all programs so far have drawn.
  std::vector<DrawTree> Original, Searched;
  /// The last fresh sample, from which counter-examples may have come.
  std::vector<DrawTree> LastFresh;
  /// The draws that have been given out as RedrawnStates::Excluded.
  StringSet<> Excluded;
};

/// Draws one RR_SPEC with the original. Only here is a bad draw the spec's
/// fault.
Error SpecOracle::drawFirst(WorkerPool &Base, int64_t Index,
                            const Deadline &Limit) {
  Drawer Draws = drawerFor(Base, Index, Limit);
  DrawTree &Tree = Original[Index];
  if (Error Problem = Draws.enumerate({encode(Index)}, Tree))
    return Problem;
  if (!Tree.IsWhole)
    if (Error Problem = Draws.sample(encode(Index), Samples, Tree, Tree))
      return Problem;
  if (Draws.BadDraw) {
    Run Again{Draws.BadDraw->first, Draws.BadDraw->second, DrawingBudget};
    Again.Options = Describe;
    Drawn Told;
    if (Error Problem =
            Base.run(Again, Limit, [&](size_t, const RunResult &Result) {
              Told = {Result.Answer, Result.Output.split('\0').second.str()};
            }))
      return Problem;
    return errorAt(Told.Answer.Detail, Told.Output);
  }
  if (Tree.states().empty())
    return errorAt(Draws.RejectingLine,
                   Tree.IsWhole
                       ? "RR_ASSUME rejects every state"
                       : "RR_ASSUME rejects every state that was sampled");
  return Error::success();
}

Expected<StateSpace> SpecOracle::states(WorkerPool &Base,
                                        const Deadline &Limit) {
  // The first draw chooses the RR_SPEC, so its bounds give their number.
  auto Root = drawerFor(Base, 0, Limit).draw(std::string(), Entry::Enumerate);
  if (!Root)
    return Root.takeError();
  const Reply &First = Root->front().Answer;
  if (First.End == Status::NoEntry)
    return errorAt(1, "the spec has no RR_SPEC");
  if (First.End != Status::NeedsDraw)
    return createStringError("the program's static constructors do not finish");
  Sampled.resize(First.High + 1);
  Original.resize(Sampled.size());
  LastFresh.resize(Sampled.size());
  for (int64_t Index = 0; Index <= First.High; ++Index)
    if (Error Problem = drawFirst(Base, Index, Limit))
      return Problem;
  Searched = Original;
  return StateSpace{.States = smallestFirst(Original),
                    .Exhaustive =
                        all_of(Original, std::mem_fn(&DrawTree::IsWhole)),
                    .AreExamples = false};
}

/// A whole space is that of the original and the final program. The programs
/// between them only add to it where both of those stop early.
Error SpecOracle::redrawOne(ArrayRef<std::shared_ptr<WorkerPool>> Programs,
                            int64_t Index, const Deadline &Limit,
                            DrawTree &Claimed, DrawTree &Final,
                            DrawTree &Fresh) {
  Claimed = Original[Index];
  if (Programs.size() > 1 && Claimed.IsWhole)
    if (Error Problem = drawerFor(*Programs.back(), Index, Limit)
                            .enumerate({encode(Index)}, Final))
      return Problem;
  Claimed.merge(Final);
  for (size_t Step = Programs.size() - 1; Step > 1 && Claimed.IsWhole; --Step)
    if (Error Problem = drawerFor(*Programs[Step - 1], Index, Limit)
                            .enumerate(Claimed.failingStates(), Claimed))
      return Problem;
  DrawTree &All = Searched[Index];
  All.merge(Claimed);
  if (Claimed.IsWhole)
    return Error::success();
  for (const std::shared_ptr<WorkerPool> &Program : reverse(Programs))
    if (Error Problem =
            drawerFor(*Program, Index, Limit).extendSample(All, Samples))
      return Problem;
  Claimed = All;
  if (Error Problem = drawerFor(*Programs.back(), Index, Limit)
                          .sample(encode(Index), Samples, Fresh, All))
    return Problem;
  for (const std::shared_ptr<WorkerPool> &Program : Programs.drop_back())
    if (Error Problem =
            drawerFor(*Program, Index, Limit).extendSample(Fresh, 0))
      return Problem;
  return Error::success();
}

Expected<RedrawnStates>
SpecOracle::redraw(ArrayRef<std::shared_ptr<WorkerPool>> Programs,
                   ArrayRef<State> Current, uint64_t Budget,
                   const Deadline &Limit) {
  for (const State &Known : Current) {
    int64_t Index = decode(Known.Input).front();
    if (const DrawnRun *Run = LastFresh[Index].find(Known.Input))
      Searched[Index].add(Known.Input, *Run);
  }
  DrawingBudget = std::max(DrawingBudget, Budget);
  std::vector<DrawTree> Claimed(Sampled.size());
  LastFresh.assign(Sampled.size(), {});
  RedrawnStates Redrawn;
  for (int64_t Index = 0; Index < std::ssize(Sampled); ++Index) {
    // More steps, or tolerated undefined behaviour, may take the original
    // further than it got at first.
    if (DrawTree &Tree = Original[Index]; Budget > 0 && Tree.IsWhole)
      if (Error Problem = drawerFor(*Programs[0], Index, Limit)
                              .enumerate({encode(Index)}, Tree))
        return Problem;
    DrawTree Final;
    if (Error Problem = redrawOne(Programs, Index, Limit, Claimed[Index], Final,
                                  LastFresh[Index]))
      return Problem;
    for (const std::string &Draws : Original[Index].rejectedWhereFails(Final)) {
      Excluded.insert(Draws);
      Redrawn.Excluded.push_back({"", Draws});
    }
  }
  Redrawn.Claimed = smallestFirst(Claimed);
  Redrawn.Exhaustive = all_of(Claimed, std::mem_fn(&DrawTree::IsWhole));
  Redrawn.Searched = smallestFirst(Searched);
  Redrawn.Fresh = smallestFirst(LastFresh);
  for (const State &Known : Current)
    if (Excluded.contains(Known.Input) &&
        !is_contained(Redrawn.Searched, Known))
      Redrawn.Searched.push_back(Known);
  return Redrawn;
}

Judgement SpecOracle::judge(const State &Tried, const RunResult &Result) const {
  const Reply &Answer = Result.Answer;
  if (Answer.DrewMore || Answer.End == Status::Rejected) {
    int64_t Index = decode(Tried.Input).front();
    const DrawnRun *Known = nullptr;
    if (Index < std::ssize(Searched))
      for (const DrawTree *Tree : {&LastFresh[Index], &Searched[Index]})
        Known = Tree->find(Tried.Input) ? Tree->find(Tried.Input) : Known;
    if (Known && Known->End == DrawnRun::Failed &&
        (Answer.DrewMore ||
         Known->isVoidedByAssumption(Answer.AssumptionsPassed)))
      return {.Passed = true, .Closeness = 1, .Provisional = true};
    // Excluded draws only ask that a program get as far as the original.
    if (Known && Known->End == DrawnRun::Rejected &&
        Answer.End == Status::Rejected && Excluded.contains(Tried.Input))
      return {true, 1};
  }
  if (Answer.End == Status::Finished)
    return {true, 1};
  return {false,
          ClosenessOfChecks -
              ClosenessOfChecks / static_cast<float>(1 + Answer.ChecksPassed) +
              (Answer.End == Status::CheckFailed ? ClosenessOfFailedCheck : 0)};
}

Witness SpecOracle::explain(const State & /*Tried*/,
                            const RunResult &Result) const {
  auto [Values, Failure] = Result.Output.split('\0');
  Witness Words{Values.empty() ? "(no draws)" : Values.str()};
  Status End = Result.Answer.End;
  if (End == Status::BadDraw)
    return {Words.State, Failure.str(), Result.Answer.Detail};
  if (End != Status::CheckFailed && End != Status::Rejected)
    return Words;
  Words.Failure = (Failure + " fails").str();
  // A check in a file that the spec includes keeps its own location.
  std::string Location =
      Spec.Path + ":" + std::to_string(Result.Answer.Detail) + ": ";
  if (Failure.starts_with(Location)) {
    Words.Failure.erase(0, Location.size());
    Words.SpecLine = Result.Answer.Detail;
  }
  return Words;
}

} // namespace

std::unique_ptr<Oracle> makeSpecOracle(SourceFile Spec, uint64_t Seed,
                                       unsigned Samples) {
  return std::make_unique<SpecOracle>(std::move(Spec), Seed, Samples);
}

} // namespace relrepair
