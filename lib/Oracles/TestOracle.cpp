#include "relrepair/Oracles/TestOracle.h"
#include "AnswerShape.h"
#include "Tuning.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace relrepair::inputs;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr uint64_t ReferenceBudget = uint64_t{1} << 32;
constexpr size_t MaxJudged = 1 << 20;
/// Tests that contradict each other are compared with at most so many others.
constexpr size_t MaxAnswersPerInput = 4;

State stateOf(const Test &Given) {
  auto Count = static_cast<uint32_t>(Given.Arguments.size());
  std::string Input(reinterpret_cast<const char *>(&Count), sizeof Count);
  for (const std::string &Argument : Given.Arguments)
    Input += Argument + '\0';
  return {Given.Name, Input + Given.Input, Given.Expected};
}

/// Fills in what \p Reference prints for the states that lack an output.
Error askReference(MutableArrayRef<State> States, WorkerPool &Reference,
                   uint64_t Budget, uint8_t Options, const Deadline &Limit) {
  std::vector<Run> Runs;
  std::vector<State *> Asked;
  for (State &Listed : States)
    if (!Listed.Expected) {
      Runs.push_back(
          {Listed.Input, Entry::Main, Budget, MaxOutputBytes / 2, Options});
      Asked.push_back(&Listed);
    }
  return Reference.run(Runs, Limit, [&](size_t Index, const RunResult &Result) {
    if (Result.Answer.End == Status::Finished)
      Asked[Index]->Expected = Result.Output.str();
  });
}

/// \p Text on one line, from a little before \p Offset.
std::string excerpt(StringRef Text, size_t Offset = 0) {
  constexpr size_t Width = 60;
  size_t Start = Offset > Width / 2 ? Offset - Width / 2 : 0;
  std::string Result = Start > 0 ? "...\"" : "\"";
  raw_string_ostream(Result).write_escaped(Text.substr(Start, Width));
  return Result + (Start + Width < Text.size() ? "\"..." : "\"");
}

class TestOracle : public Oracle {
public:
  TestOracle(std::vector<Test> Tests, OutputMatcher Matcher,
             WorkerPool *Reference, uint64_t Seed, uint32_t SpareOutput,
             TestExtras Extras)
      : Tests(std::move(Tests)), Matcher(std::move(Matcher)),
        Reference(Reference), Seed(Seed), SpareOutput(SpareOutput),
        Extras(std::move(Extras)) {}

  Expected<StateSpace> states(WorkerPool &Base, const Deadline &Limit) override;

  Run runFor(const State &Tried) const override {
    size_t Size = Tried.Expected ? Tried.Expected->size() : 0;
    return {Tried.Input, Entry::Main, 0,
            static_cast<uint32_t>(
                std::min<size_t>(2 * Size + SpareOutput, MaxOutputBytes))};
  }
  Judgement judge(const State &Tried, const RunResult &Result) const override;
  Witness explain(const State &Tried, const RunResult &Result) const override;
  double judgingWork() const override {
    return CheckerWork * static_cast<double>(CheckerCalls);
  }

private:
  const std::string &wanted(const State &Tried) const;
  Error addGenerated(StateSpace &Space, const Deadline &Limit) const;
  std::vector<State> hintsLike(ArrayRef<Test> Examples) const;
  Error addHints(StateSpace &Space, const Deadline &Limit);
  void findContradictions(StateSpace &Space) const;

  std::vector<Test> Tests;
  OutputMatcher Matcher;
  WorkerPool *Reference;
  uint64_t Seed;
  uint32_t SpareOutput;
  TestExtras Extras;
  AnswerShape Shape;
  mutable uint64_t CheckerCalls = 0;
  /// From an expected output to the part of it that is compared.
  mutable StringMap<std::string> Compared;
  /// The keys are hashes of what a verdict depends on, and of the output.
  mutable DenseMap<std::pair<uint64_t, uint64_t>, Judgement> Judged;
};

const std::string &TestOracle::wanted(const State &Tried) const {
  StringRef Expected = Tried.Expected ? StringRef(*Tried.Expected) : "";
  auto [Entry, IsNew] = Compared.try_emplace(Expected);
  if (IsNew)
    Entry->second = Matcher.compared(Expected);
  return Entry->second;
}

/// An input on which the reference misbehaves is no evidence.
Error TestOracle::addGenerated(StateSpace &Space, const Deadline &Limit) const {
  if (Extras.Generated.empty() || (!Reference && !Extras.Checker))
    return Error::success();
  auto States = to_vector(map_range(Extras.Generated, stateOf));
  if (Reference) {
    if (Error Problem =
            askReference(States, *Reference, GeneratedBudget, 0, Limit))
      return Problem;
    erase_if(States, [](const State &Listed) { return !Listed.Expected; });
  }
  if (States.empty())
    return createStringError("the reference crashes, hangs or has undefined "
                             "behaviour on every input of --generator");
  std::ranges::stable_sort(
      States, {}, [](const State &Listed) { return Listed.Input.size(); });
  append_range(Space.States, States);
  // Patches that agree on these are the same patch, as far as anyone can tell.
  append_range(Space.Hints, States);
  return Error::success();
}

/// \p Examples are the tests, with their outputs as they are compared.
std::vector<State> TestOracle::hintsLike(ArrayRef<Test> Examples) const {
  std::vector<State> Hints;
  StringSet<> Known;
  auto Add = [&](const Test &Input, unsigned Group) {
    State Hint = stateOf(Input);
    Hint.Name = "generated " + excerpt(Input.Arguments.empty()
                                           ? StringRef(Input.Input).trim()
                                           : quotedArguments(Input));
    Hint.Group = Group;
    if (Known.insert(Hint.Input).second)
      Hints.push_back(std::move(Hint));
  };
  for (const Test &Input : concat<const Test>(Extras.Agreed, Extras.Generated))
    Add(Input, 0);
  if (!Extras.Generated.empty())
    return Hints;
  const bool Reorders = ignoresOrder(Examples);
  const size_t Count = Reorders ? 2 * HintCount / OrdersPerInput : HintCount;
  unsigned Group = 0;
  for (const Test &Derived : deriveInputs(Examples, Count, Seed, Extras.Clues))
    for (const Test &Input :
         Reorders ? reorderings(Derived, Seed + ++Group) : std::vector{Derived})
      Add(Input, Group);
  return Hints;
}

Error TestOracle::addHints(StateSpace &Space, const Deadline &Limit) {
  std::vector<Test> Examples;
  for (const State &Listed : Space.States)
    Examples.emplace_back(testOf(Listed)).Expected =
        Listed.Expected ? std::optional(wanted(Listed)) : std::nullopt;
  Shape = AnswerShape(Examples);
  Space.Hints = hintsLike(Examples);
  if (Reference) {
    if (Error Problem =
            askReference(Space.Hints, *Reference, HintBudget, 0, Limit))
      return Problem;
    erase_if(Space.Hints, [](const State &Listed) { return !Listed.Expected; });
    // If it fails a given test, then its other answers prove nothing.
    std::vector<State> Answered = Space.States;
    for (State &Listed : Answered)
      Listed.Expected.reset();
    if (Error Problem =
            askReference(Answered, *Reference, ReferenceBudget, Survey, Limit))
      return Problem;
    const Reply Finished{.End = Status::Finished};
    for (auto [Listed, Answer] : zip(Space.States, Answered))
      if (Answer.Expected &&
          !judge(Listed, {Finished, *Answer.Expected}).Passed)
        Space.FailedByReference = Listed.Name;
  }
  // A checker that needs no expected output for the tests needs none for these.
  const bool ChecksAlone = Extras.Checker && !Space.States[0].Expected;
  for (State &Hint : Space.Hints) {
    if (!Space.FailedByReference.empty())
      Hint.Expected.reset();
    Hint.IsOpen = !Hint.Expected && !ChecksAlone;
  }
  return Error::success();
}

void TestOracle::findContradictions(StateSpace &Space) const {
  if (Extras.Checker || Matcher.isTolerant())
    return;
  // For each input, one test for each answer that is expected of it.
  DenseMap<StringRef, SmallVector<const State *, 1>> ByInput;
  for (const State &Listed : Space.States) {
    auto &Earlier = ByInput[Listed.Input];
    bool IsNewAnswer = true;
    for (const State *Other : Earlier)
      if (wanted(*Other) == wanted(Listed))
        IsNewAnswer = false;
      else
        Space.Contradictions.emplace_back(Other->Name, Listed.Name);
    if (IsNewAnswer && Earlier.size() < MaxAnswersPerInput)
      Earlier.push_back(&Listed);
  }
}

Expected<StateSpace> TestOracle::states(WorkerPool & /*Base*/,
                                        const Deadline &Limit) {
  StateSpace Space;
  if (Error Problem = statesOf(Tests, Reference, Limit, !Extras.Checker)
                          .moveInto(Space.States))
    return Problem;
  if (Error Problem = addGenerated(Space, Limit))
    return Problem;
  if (Extras.Checker)
    if (Error Problem = Extras.Checker->checkOn(testOf(Space.States[0])))
      return Problem;
  // Every output would pass, and "already correct" would mean nothing.
  auto HasText = [](const State &Listed) {
    return !StringRef(Listed.Expected.value_or("")).trim().empty();
  };
  auto IsCompared = [&](const State &Listed) {
    return !wanted(Listed).empty();
  };
  if (any_of(Space.States, HasText) && none_of(Space.States, IsCompared))
    return createStringError(
        "--extract captures nothing in any expected output");
  findContradictions(Space);
  if (Extras.GivesHints && Space.Hints.empty())
    if (Error Problem = addHints(Space, Limit))
      return Problem;
  return Space;
}

Judgement TestOracle::judge(const State &Tried, const RunResult &Result) const {
  if (Result.Answer.End != Status::Finished)
    return {};
  // Most candidates print what some other has printed before.
  if (Judged.size() > MaxJudged)
    Judged.clear();
  StringRef Expected = Tried.Expected ? StringRef(*Tried.Expected) : "";
  uint64_t Question = xxh3_64bits(Expected);
  if (Tried.IsOpen || Extras.Checker)
    Question = hash_combine(Question, Tried.IsOpen, xxh3_64bits(Tried.Input));
  auto [Entry, IsNew] =
      Judged.try_emplace({Question, xxh3_64bits(Result.Output)});
  Judgement &Verdict = Entry->second;
  if (!IsNew)
    return Verdict;
  const std::string Answer = Matcher.compared(Result.Output);
  if (Tried.IsOpen)
    Verdict.Passed = Shape.fits(testOf(Tried), Answer);
  else if (Tried.Expected)
    Verdict = Matcher.judge(Answer, wanted(Tried));
  // A checker may be stricter than the matcher, but not than the expected text.
  if (Extras.Checker && !Tried.IsOpen && Tried.Expected != Result.Output) {
    ++CheckerCalls;
    Verdict.Passed =
        Extras.Checker->objectionTo(testOf(Tried), Result.Output).empty();
    Verdict.Closeness = Verdict.Passed ? 1 : Verdict.Closeness / 2;
  }
  Verdict.OutputDigest = xxh3_64bits(Answer) | 1;
  return Verdict;
}

Witness TestOracle::explain(const State &Tried, const RunResult &Result) const {
  Witness Words{"test " + Tried.Name};
  if (Result.Answer.End != Status::Finished || judge(Tried, Result).Passed)
    return Words;
  if (Extras.Checker)
    return {Words.State,
            Extras.Checker->objectionTo(testOf(Tried), Result.Output)};
  std::string Actual = Matcher.compared(Result.Output);
  const std::string &Wanted = wanted(Tried);
  size_t Offset = std::ranges::mismatch(Actual, Wanted).in1 - Actual.begin();
  Words.Failure = "expected " + excerpt(Wanted, Offset) + ", got " +
                  excerpt(Actual, Offset);
  return Words;
}

} // namespace

Test testOf(const State &Tried) {
  Test Given{Tried.Name, {}, "", Tried.Expected};
  uint32_t Count = 0;
  memcpy(&Count, Tried.Input.data(), sizeof Count);
  StringRef Rest = StringRef(Tried.Input).drop_front(sizeof Count);
  for (; Count > 0; --Count) {
    Given.Arguments.push_back(Rest.split('\0').first.str());
    Rest = Rest.split('\0').second;
  }
  Given.Input = Rest;
  return Given;
}

Expected<std::vector<State>> statesOf(ArrayRef<Test> Tests,
                                      WorkerPool *Reference,
                                      const Deadline &Limit,
                                      bool NeedsOutputs) {
  std::vector<State> States;
  States.reserve(Tests.size());
  for (const Test &Given : Tests)
    States.push_back(stateOf(Given));
  // The reference defines what is right, undefined behaviour or not.
  if (Reference)
    if (Error Problem =
            askReference(States, *Reference, ReferenceBudget, Survey, Limit))
      return Problem;
  for (const State &Listed : States)
    if (!Listed.Expected && (NeedsOutputs || Reference))
      return createStringError(
          Reference ? "the reference crashes or does not finish on the test '" +
                          Listed.Name + "'"
                    : "the test '" + Listed.Name +
                          "' has no expected output; add one, or give "
                          "--reference or --checker");
  return States;
}

std::unique_ptr<Oracle> makeTestOracle(std::vector<Test> Tests,
                                       OutputMatcher Matcher,
                                       WorkerPool *Reference, uint64_t Seed,
                                       uint32_t SpareOutput,
                                       TestExtras Extras) {
  return std::make_unique<TestOracle>(std::move(Tests), std::move(Matcher),
                                      Reference, Seed, SpareOutput,
                                      std::move(Extras));
}

} // namespace relrepair
