#include "relrepair/Oracles/SpecOracle.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

/// Draws and assumptions nearly always come before the program is called, so
/// a state need not wait for a slow program to end.
constexpr uint64_t DrawingBudget = 1 << 16;

std::string encode(ArrayRef<int64_t> Draws) {
  return {reinterpret_cast<const char *>(Draws.data()),
          Draws.size() * sizeof(int64_t)};
}

/// Fewer draws first, then values nearer to zero.
bool isSmaller(const State &Left, const State &Right) {
  auto Size = [](const State &Measured) {
    double Total = 0;
    for (size_t Offset = sizeof(int64_t); Offset < Measured.Input.size();
         Offset += sizeof(int64_t)) {
      int64_t Draw = 0;
      memcpy(&Draw, Measured.Input.data() + Offset, sizeof Draw);
      Total += std::abs(static_cast<double>(Draw));
    }
    return std::pair(Measured.Input.size(), Total);
  };
  return Size(Left) < Size(Right);
}

struct Drawn {
  Reply Answer{.End = Status::OutOfTime};
  std::string Output;
};

class SpecOracle : public Oracle {
public:
  SpecOracle(SourceFile Spec, uint64_t Seed, unsigned Samples)
      : Spec(std::move(Spec)), Seed(static_cast<int64_t>(Seed)),
        Samples(Samples) {}

  Expected<StateSpace> states(WorkerPool &Base, const Deadline &Limit) override;
  Expected<std::vector<State>> freshStates(WorkerPool &Program,
                                           const Deadline &Limit) override;

  Run runFor(const State &Tried) const override {
    return {Tried.Input, Entry::Replay};
  }
  Judgement judge(const State &Tried, const RunResult &Result) const override;
  Witness explain(const State &Tried, const RunResult &Result) const override;

private:
  Expected<std::vector<Drawn>> draw(WorkerPool &Program,
                                    ArrayRef<std::string> Inputs, Entry Start,
                                    const Deadline &Limit);
  Expected<bool> enumerate(WorkerPool &Program, int64_t Index,
                           const Deadline &Limit, std::vector<State> &States);
  Error sample(WorkerPool &Program, int64_t Index, const Deadline &Limit,
               std::vector<State> &States);
  Error errorAt(unsigned Line, const Twine &Message) const {
    return createStringError(Spec.Path + ":" + Twine(Line) +
                             ": error: " + Message);
  }

  SourceFile Spec;
  int64_t Seed;
  unsigned Samples;
  /// For each RR_SPEC: how many samples it has given; zero if enumerated.
  std::vector<int64_t> Sampled;
  StringSet<> Known;
  unsigned RejectingLine = 0;
};

Expected<std::vector<Drawn>> SpecOracle::draw(WorkerPool &Program,
                                              ArrayRef<std::string> Inputs,
                                              Entry Start,
                                              const Deadline &Limit) {
  std::vector<Run> Runs;
  for (const std::string &Input : Inputs)
    Runs.push_back({Input, Start, DrawingBudget, MaxOutputBytes / 8});
  std::vector<Drawn> Results(Runs.size());
  auto Keep = [&](size_t Index, const RunResult &Result) {
    Results[Index] = {Result.Answer, Result.Output.str()};
  };
  if (Error Problem = Program.run(Runs, Limit, Keep))
    return Problem;
  if (Limit.passed())
    return createStringError("the time limit passed while states were drawn");
  for (size_t Index = 0; Index < Runs.size(); ++Index) {
    const Reply &Answer = Results[Index].Answer;
    if (Answer.End == Status::Rejected)
      RejectingLine = Answer.Detail;
    if (Answer.End != Status::BadDraw)
      continue;
    Runs[Index].Options = Describe;
    if (Error Problem = Program.run(Runs[Index], Limit, Keep))
      return Problem;
    return errorAt(Results[0].Answer.Detail,
                   StringRef(Results[0].Output).split('\0').second);
  }
  return Results;
}

/// Walks the tree of draws level by level. False if it has too many leaves.
Expected<bool> SpecOracle::enumerate(WorkerPool &Program, int64_t Index,
                                     const Deadline &Limit,
                                     std::vector<State> &States) {
  std::vector<State> Found;
  size_t Leaves = 0;
  std::vector<std::string> Prefixes{encode(Index)};
  while (!Prefixes.empty()) {
    auto Results = draw(Program, Prefixes, Entry::Enumerate, Limit);
    if (!Results)
      return Results.takeError();
    std::vector<std::string> Longer;
    for (auto [Prefix, Result] : zip(Prefixes, *Results)) {
      const Reply &Answer = Result.Answer;
      if (Answer.End != Status::NeedsDraw) {
        ++Leaves;
        if (Answer.End != Status::Rejected)
          Found.push_back({"", Prefix});
        continue;
      }
      uint64_t Width = static_cast<uint64_t>(Answer.High) - Answer.Low;
      if (Width >= MaxEnumerated ||
          Leaves + Longer.size() + Width >= MaxEnumerated)
        return false;
      for (int64_t Offset = 0; Offset <= static_cast<int64_t>(Width); ++Offset)
        Longer.push_back(Prefix + encode(Answer.Low + Offset));
    }
    Prefixes = std::move(Longer);
  }
  for (State &Next : Found)
    if (Known.insert(Next.Input).second)
      States.push_back(std::move(Next));
  return true;
}

Error SpecOracle::sample(WorkerPool &Program, int64_t Index,
                         const Deadline &Limit, std::vector<State> &States) {
  // Assumptions that reject most draws are met by drawing more.
  constexpr unsigned MaxRounds = 50;
  size_t Wanted = States.size() + Samples;
  for (unsigned Round = 0; Round < MaxRounds && States.size() < Wanted;
       ++Round) {
    std::vector<std::string> Inputs;
    for (size_t Count = Round == 0 ? Samples : std::max<size_t>(Samples / 2, 1);
         Count > 0; --Count)
      Inputs.push_back(encode({Index, Seed, Sampled[Index]++}));
    auto Results = draw(Program, Inputs, Entry::Sample, Limit);
    if (!Results)
      return Results.takeError();
    for (Drawn &Next : *Results)
      if (Next.Answer.End != Status::Rejected && !Next.Output.empty() &&
          States.size() < Wanted && Known.insert(Next.Output).second)
        States.push_back({"", std::move(Next.Output)});
  }
  return Error::success();
}

Expected<StateSpace> SpecOracle::states(WorkerPool &Base,
                                        const Deadline &Limit) {
  // The first draw chooses the RR_SPEC, so its bounds give their number.
  auto Root = draw(Base, std::string(), Entry::Enumerate, Limit);
  if (!Root)
    return Root.takeError();
  const Reply &First = Root->front().Answer;
  if (First.End == Status::NoEntry)
    return errorAt(1, "the spec has no RR_SPEC");
  if (First.End != Status::NeedsDraw)
    return createStringError("the program's static constructors do not finish");
  Sampled.assign(First.High + 1, 0);
  StateSpace Space;
  for (int64_t Index = 0; Index <= First.High; ++Index) {
    size_t Before = Space.States.size();
    Expected<bool> Whole = enumerate(Base, Index, Limit, Space.States);
    if (!Whole)
      return Whole.takeError();
    Space.Exhaustive &= *Whole;
    if (!*Whole)
      if (Error Problem = sample(Base, Index, Limit, Space.States))
        return Problem;
    if (Space.States.size() == Before)
      return errorAt(RejectingLine,
                     *Whole ? "RR_ASSUME rejects every state"
                            : "RR_ASSUME rejects every state that was sampled");
  }
  stable_sort(Space.States, isSmaller);
  return Space;
}

Expected<std::vector<State>> SpecOracle::freshStates(WorkerPool &Program,
                                                     const Deadline &Limit) {
  std::vector<State> Fresh;
  for (int64_t Index = 0; Index < std::ssize(Sampled); ++Index) {
    // A better program may get to draws that the base never lived to see.
    Expected<bool> Whole =
        Sampled[Index] > 0 ? false : enumerate(Program, Index, Limit, Fresh);
    if (!Whole)
      return Whole.takeError();
    if (!*Whole)
      if (Error Problem = sample(Program, Index, Limit, Fresh))
        return Problem;
  }
  stable_sort(Fresh, isSmaller);
  return Fresh;
}

Judgement SpecOracle::judge(const State & /*Tried*/,
                            const RunResult &Result) const {
  const Reply &Answer = Result.Answer;
  if (Answer.End == Status::Finished)
    return {true, 1};
  float Checks = 0.7F - 0.7F / static_cast<float>(1 + Answer.ChecksPassed);
  return {false, Checks + (Answer.End == Status::CheckFailed ? 0.2F : 0)};
}

Witness SpecOracle::explain(const State & /*Tried*/,
                            const RunResult &Result) const {
  auto [Drawn, Failure] = Result.Output.split('\0');
  Witness Words{Drawn.empty() ? "(no draws)" : Drawn.str()};
  Status End = Result.Answer.End;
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
