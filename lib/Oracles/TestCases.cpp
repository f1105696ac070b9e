// Splits the tests that run a whole GoogleTest, Catch2 or doctest program into
// its cases, so that each can be gained by itself.
#include "Frameworks.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace relrepair {
namespace {

/// A framework whose programs list their cases one to a line.
struct CaseLister {
  /// Text that its programs hold.
  StringLiteral Signature;
  const char *ListOptions[2];
  /// Precedes the name of the one case to run.
  StringLiteral RunOption;
  /// What a name must escape with a backslash.
  StringLiteral Special;
  /// The exit status alone would let a case pass that is not found.
  StringLiteral PassText;
  /// Stands around a name that has a space, at which Catch 1 would split it.
  StringLiteral Quote = "";
};

constexpr CaseLister CaseListers[] = {
    {"--list-test-names-only",
     {"--list-test-names-only"},
     "",
     "\\,[]*\"~",
     " passed",
     "\""},
    {"Catch2 v",
     {"--list-tests", "--verbosity=quiet"},
     "",
     "\\,[]*\"~",
     " passed"},
    {"[doctest] ", {"--list-test-cases"}, "--test-case=", "\\,", " 1 passed"}};

constexpr uint32_t CaseListingMilliseconds = 20000;

Suite listedBy(const CaseLister &Lister, const SuiteTest &Whole,
               WorkerPool &Original, const Deadline &Limit) {
  Launch Command = Whole.Command;
  for (const char *Option : Lister.ListOptions)
    if (Option)
      Command.Words.emplace_back(Option);
  // Catch2 exits with the number of cases.
  const CommandResult Listing =
      expectedToOptional(
          Original.runAlone(Command, CaseListingMilliseconds, Limit))
          .value_or(CommandResult());
  Suite Cases;
  for (StringRef Line : split(Listing.Output, '\n')) {
    if (Listing.End != protocol::Status::Finished || Line.trim('=').empty() ||
        Line.starts_with(Lister.Signature))
      continue;
    const StringRef Quote = Line.contains(' ') ? Lister.Quote : "";
    std::string Selector = (Lister.RunOption + Quote).str();
    for (char Letter : Line)
      Selector += Lister.Special.contains(Letter) ? std::string{'\\', Letter}
                                                  : std::string{Letter};
    Cases.push_back(
        {Line.str(), Whole.Command, {.PassText = Lister.PassText.str()}});
    Cases.back().Command.Words.push_back(Selector + Quote.str());
  }
  return Cases;
}

/// Gives none if the test has more to it than running such a program.
Suite casesOf(const SuiteTest &Whole, WorkerPool &Original,
              const Deadline &Limit) {
  const PassCriteria &Criteria = Whole.Criteria;
  if (!Whole.Command.Direct || Whole.Command.Words.size() > 1 ||
      !Whole.Command.Before.empty() || Criteria.MustFail ||
      !Criteria.PassPatterns.empty() || !Criteria.FailPatterns.empty() ||
      !Criteria.SkipPatterns.empty() ||
      any_of(Whole.Command.Variables,
             [](StringRef Entry) { return Entry.starts_with("GTEST_"); }))
    return {};
  auto File = MemoryBuffer::getFile(Whole.Command.Words[0], false, false);
  const StringRef Bytes = File ? (*File)->getBuffer() : "";
  if (Bytes.contains("MakeAndRegisterTestInfo") ||
      Bytes.contains("GTEST_SHARD_INDEX"))
    return googleTestCases(Whole.Command, Original, Limit);
  for (const CaseLister &Lister : CaseListers)
    if (Bytes.contains(Lister.Signature))
      return listedBy(Lister, Whole, Original, Limit);
  return {};
}

class TestCases : public TestFramework {
public:
  explicit TestCases(std::unique_ptr<TestFramework> Runner)
      : Runner(std::move(Runner)) {}

  Expected<std::vector<Suite>> list(WorkerPool &Original,
                                    const Deadline &Limit) override;
  Expected<RunnerReport> runAll(const Suite &Tests,
                                ArrayRef<TestTiming> Timings,
                                WorkerPool &Native,
                                const Deadline &Limit) override {
    return withCases(Runner->runAll(Wholes, summed(Timings), Native, Limit),
                     Tests, Timings, Native, Limit);
  }
  Expected<RunnerReport> runWithDeferred(const Suite &Tests,
                                         ArrayRef<TestTiming> Timings,
                                         WorkerPool &Native,
                                         const Deadline &Limit) override {
    return withCases(
        Runner->runWithDeferred(Wholes, summed(Timings), Native, Limit), Tests,
        Timings, Native, Limit);
  }

private:
  std::vector<TestTiming> summed(ArrayRef<TestTiming> Timings) const;
  Expected<RunnerReport> withCases(Expected<RunnerReport> Report,
                                   const Suite &Tests,
                                   ArrayRef<TestTiming> Timings,
                                   WorkerPool &Native,
                                   const Deadline &Limit) const;

  std::unique_ptr<TestFramework> Runner;
  /// The tests as the runner knows them.
  Suite Wholes;
  /// For each listed test, its index in Wholes.
  std::vector<size_t> Parents;
};

Expected<std::vector<Suite>> TestCases::list(WorkerPool &Original,
                                             const Deadline &Limit) {
  Expected<std::vector<Suite>> Listed = Runner->list(Original, Limit);
  if (!Listed)
    return Listed;
  Wholes = std::move(Listed->front());
  Suite Tests;
  UniqueNames Names;
  for (const SuiteTest &Whole : Wholes)
    Names.add(Whole.Name);
  for (auto [Index, Whole] : enumerate(Wholes)) {
    Suite Cases = casesOf(Whole, Original, Limit);
    for (SuiteTest &Case : Cases) {
      Case.Name = Names.add(Whole.Name + "/" + Case.Name);
      Case.Seconds = Whole.Seconds;
    }
    append_range(Tests, Cases.size() > 1 ? ArrayRef(Cases) : ArrayRef(Whole));
    Parents.resize(Tests.size(), Index);
  }
  return std::vector<Suite>(1, Tests);
}

std::vector<TestTiming> TestCases::summed(ArrayRef<TestTiming> Timings) const {
  std::vector<TestTiming> Sums(Wholes.size());
  for (auto [Parent, Timing] : zip(Parents, Timings)) {
    TestTiming &Sum = Sums[Parent];
    Sum = {Sum.UsualMilliseconds + Timing.UsualMilliseconds,
           std::max(Sum.LimitMilliseconds + 2 * Timing.UsualMilliseconds,
                    Timing.LimitMilliseconds),
           Sum.Hangs || Timing.Hangs};
  }
  return Sums;
}

/// The cases of a test that the runner passes have passed. The others are tried
/// one by one, and the whole test stays in the report.
Expected<RunnerReport> TestCases::withCases(Expected<RunnerReport> Report,
                                            const Suite &Tests,
                                            ArrayRef<TestTiming> Timings,
                                            WorkerPool &Native,
                                            const Deadline &Limit) const {
  if (!Report)
    return Report;
  std::vector<size_t> Unknown;
  for (auto [Index, Test, Parent] : enumerate(Tests, Parents))
    if (const std::string &Whole = Wholes[Parent].Name; Whole != Test.Name) {
      Report->Verdicts[Test.Name] = Report->Verdicts[Whole];
      if (Report->Verdicts[Whole] != TestVerdict::Passed)
        Unknown.push_back(Index);
    }
  if (Error Problem =
          runOneByOne(Tests, Timings, Unknown, Native, Limit, *Report))
    return Problem;
  return Report;
}

} // namespace

std::unique_ptr<TestFramework>
splitIntoCases(std::unique_ptr<TestFramework> Runner) {
  return std::make_unique<TestCases>(std::move(Runner));
}

} // namespace relrepair
