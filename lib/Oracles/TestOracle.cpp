#include "relrepair/Oracles/TestOracle.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;
using namespace relrepair::protocol;

namespace relrepair {
namespace {

constexpr uint64_t ReferenceBudget = uint64_t{1} << 32;
constexpr uint64_t HintBudget = 1 << 20;
constexpr size_t HintCount = 200;
constexpr size_t MaxJudged = 1 << 20;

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
             WorkerPool *Reference, uint64_t Seed, uint32_t SpareOutput)
      : Tests(std::move(Tests)), Matcher(std::move(Matcher)),
        Reference(Reference), Seed(Seed), SpareOutput(SpareOutput) {}

  Expected<StateSpace> states(WorkerPool &Base, const Deadline &Limit) override;

  Run runFor(const State &Tried) const override {
    size_t Size = Tried.Expected ? Tried.Expected->size() : 0;
    return {Tried.Input, Entry::Main, 0,
            static_cast<uint32_t>(
                std::min<size_t>(2 * Size + SpareOutput, MaxOutputBytes))};
  }
  Judgement judge(const State &Tried, const RunResult &Result) const override;
  Witness explain(const State &Tried, const RunResult &Result) const override;

private:
  const std::string &wanted(const State &Tried) const;

  std::vector<Test> Tests;
  OutputMatcher Matcher;
  WorkerPool *Reference;
  uint64_t Seed;
  uint32_t SpareOutput;
  /// From an expected output to the part of it that is compared.
  mutable StringMap<std::string> Compared;
  /// The keys are hashes of an expected and an actual output.
  mutable DenseMap<std::pair<uint64_t, uint64_t>, Judgement> Judged;
};

const std::string &TestOracle::wanted(const State &Tried) const {
  StringRef Expected = Tried.Expected ? StringRef(*Tried.Expected) : "";
  auto [Entry, IsNew] = Compared.try_emplace(Expected);
  if (IsNew)
    Entry->second = Matcher.compared(Expected);
  return Entry->second;
}

Expected<StateSpace> TestOracle::states(WorkerPool & /*Base*/,
                                        const Deadline &Limit) {
  StateSpace Space;
  if (Error Problem = statesOf(Tests, Reference, Limit).moveInto(Space.States))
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
  if (!Reference)
    return Space;
  for (const Test &Derived : deriveInputs(Tests, HintCount, Seed))
    Space.Hints.push_back(stateOf(Derived));
  if (Error Problem =
          askReference(Space.Hints, *Reference, HintBudget, 0, Limit))
    return Problem;
  erase_if(Space.Hints, [](const State &Listed) { return !Listed.Expected; });
  return Space;
}

Judgement TestOracle::judge(const State &Tried, const RunResult &Result) const {
  if (Result.Answer.End != Status::Finished)
    return {};
  // Most candidates print what some other has printed before.
  if (Judged.size() > MaxJudged)
    Judged.clear();
  StringRef Expected = Tried.Expected ? StringRef(*Tried.Expected) : "";
  auto [Entry, IsNew] =
      Judged.try_emplace({xxh3_64bits(Expected), xxh3_64bits(Result.Output)});
  if (IsNew) {
    const std::string Answer = Matcher.compared(Result.Output);
    Entry->second = Matcher.judge(Answer, wanted(Tried));
    Entry->second.OutputDigest = xxh3_64bits(Answer) | 1;
  }
  return Entry->second;
}

Witness TestOracle::explain(const State &Tried, const RunResult &Result) const {
  Witness Words{"test " + Tried.Name};
  if (Result.Answer.End != Status::Finished || judge(Tried, Result).Passed)
    return Words;
  std::string Actual = Matcher.compared(Result.Output);
  const std::string &Wanted = wanted(Tried);
  size_t Offset = std::ranges::mismatch(Actual, Wanted).in1 - Actual.begin();
  Words.Failure = "expected " + excerpt(Wanted, Offset) + ", got " +
                  excerpt(Actual, Offset);
  return Words;
}

} // namespace

Expected<std::vector<State>>
statesOf(ArrayRef<Test> Tests, WorkerPool *Reference, const Deadline &Limit) {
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
    if (!Listed.Expected)
      return createStringError(
          Reference
              ? "the reference crashes or does not finish on the test '" +
                    Listed.Name + "'"
              : "the test '" + Listed.Name +
                    "' has no expected output; add one, or give --reference");
  return States;
}

std::unique_ptr<Oracle> makeTestOracle(std::vector<Test> Tests,
                                       OutputMatcher Matcher,
                                       WorkerPool *Reference, uint64_t Seed,
                                       uint32_t SpareOutput) {
  return std::make_unique<TestOracle>(std::move(Tests), std::move(Matcher),
                                      Reference, Seed, SpareOutput);
}

} // namespace relrepair
