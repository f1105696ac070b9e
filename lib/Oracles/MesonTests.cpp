// The suite of --meson: the tests of a Meson build folder.
#include "Frameworks.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/JSON.h"

using namespace llvm;

namespace relrepair {
namespace {

/// The time that Meson gets besides that of its tests.
constexpr uint64_t MesonMilliseconds = 30000;
constexpr int MesonSkipStatus = 77;

/// Meson keeps absolute paths in a binary file, so this starts each test with
/// those of the copy. The script's own path shows where that is.
constexpr char Wrapper[] = R"python(import os, re, sys
script, *roots = [os.fsdecode(bytes.fromhex(path)) for path in PATHS]
copy = sys.argv[0][:-len(script)]
pattern = re.compile(r"(?<![\w./-])(%s)(?![\w.-])" % "|".join(map(re.escape, roots)))
def moved(text): return text if copy in text else pattern.sub(lambda found: copy + found[0], text)
os.chdir(moved(os.getcwd()))
words = [moved(word) for word in sys.argv[1:]]
os.execvpe(words[0], words, {name: moved(value) for name, value in os.environ.items()})
)python";

std::optional<json::Value> jsonIn(StringRef Text) {
  return expectedToOptional(
      json::parse(json::isUTF8(Text) ? Text.str() : json::fixUTF8(Text)));
}

std::optional<json::Value> introspect(const std::string &Build,
                                      StringRef Topic) {
  return jsonIn(expectedToOptional(readWholeFile(Build + "/meson-info/intro-" +
                                                 Topic + ".json"))
                    .value_or(""));
}

std::vector<std::string> stringsOf(const json::Array *Values) {
  std::vector<std::string> Texts;
  if (Values)
    for (const json::Value &Value : *Values)
      Texts.push_back(Value.getAsString().value_or("").str());
  return Texts;
}

class MesonTests : public TestFramework {
public:
  explicit MesonTests(const SuiteRequest &Request)
      : Build(Request.BuildFolder), Roots(Request.Roots) {}

  Error load(const SuiteRequest &Request, WorkerPool &AsBuilt,
             const Deadline &Limit);
  Expected<std::vector<Suite>> list(WorkerPool & /*Original*/,
                                    const Deadline & /*Limit*/) override {
    return std::vector<Suite>(1, Listed);
  }
  Expected<RunnerReport> runAll(const Suite &Tests,
                                ArrayRef<TestTiming> Timings,
                                WorkerPool &Native,
                                const Deadline &Limit) override;

private:
  Expected<std::vector<std::string>> resultsOf(const Suite &Tests,
                                               ArrayRef<std::string> Options,
                                               uint64_t Milliseconds,
                                               WorkerPool &Workers,
                                               const Deadline &Limit) const;

  std::string Build;
  std::vector<std::string> Roots;
  Suite Listed;
  /// From each unique name to Meson's, which tests may share, in Meson's order.
  std::vector<std::pair<std::string, std::string>> Names;
};

/// Gives Meson's word for each of \p Tests, such as "OK", or else "".
Expected<std::vector<std::string>>
MesonTests::resultsOf(const Suite &Tests, ArrayRef<std::string> Options,
                      uint64_t Milliseconds, WorkerPool &Workers,
                      const Deadline &Limit) const {
  const std::string Logs = Build + "/meson-logs";
  std::string Paths = "'" + toHex(Logs + "/relrepair.py") + "'";
  for (const std::string &Root : Roots)
    Paths += ", '" + toHex(Root) + "'";
  CopyChanges Changes{{{Logs + "/relrepair.py",
                        replaceAll(Wrapper, "PATHS", "[" + Paths + "]")}},
                      {Logs}};
  // The log quotes all that a test prints, so no test can add a line to it.
  Launch Command{{"/bin/sh", "-c",
                  R"("$@" >&2; echo; cat meson-logs/relrepair*.json)", "sh",
                  "meson", "test", "--no-rebuild", "--quiet",
                  "--num-processes=1", "--logbase=relrepair"},
                 Build};
  append_range(Command.Words, Options);
  StringSet<> Selected;
  for (const auto &[Unique, Name] : Names)
    if (std::ranges::find(Tests, Unique, &SuiteTest::Name) != Tests.end() &&
        Selected.insert(Name).second && Tests.size() < Names.size())
      Command.Words.push_back(Name);
  for (const SuiteTest &Test : Tests)
    Changes.WritableFolders.push_back(Test.Command.Folder);
  Expected<CommandResult> Result = Workers.runAlone(
      Command, MesonMilliseconds + Milliseconds, Limit, Changes);
  if (!Result)
    return Result.takeError();
  std::vector<std::string> Results(Tests.size());
  auto Awaited = Names;
  for (StringRef Line : split(Result->Output, '\n')) {
    const std::optional<json::Value> Entry = jsonIn(Line);
    const json::Object *Fields = Entry ? Entry->getAsObject() : nullptr;
    // A name in the log may start with the test's suites.
    const StringRef Logged =
        Fields ? Fields->getString("name").value_or("") : "";
    auto Next = find_if(Awaited, [&](const auto &Pair) {
      return Selected.contains(Pair.second) &&
             (Logged == Pair.second || Logged.ends_with(" / " + Pair.second) ||
              Logged.ends_with(":" + Pair.second));
    });
    if (Next == Awaited.end())
      continue;
    if (auto Test = std::ranges::find(Tests, Next->first, &SuiteTest::Name);
        Test != Tests.end())
      Results[Test - Tests.begin()] = Fields->getString("result").value_or("");
    Awaited.erase(Next);
  }
  if (Awaited.size() == Names.size())
    return createStringError("meson ran no test: " + gistOf(Result->Output));
  return Results;
}

Error MesonTests::load(const SuiteRequest &Request, WorkerPool &AsBuilt,
                       const Deadline &Limit) {
  const std::optional<json::Value> All = introspect(Build, "tests");
  if (!All || !All->getAsArray())
    return createStringError("--meson: '" + Build +
                             "' is no build folder of Meson");
  UniqueNames Unique;
  for (const json::Value &Entry : *All->getAsArray()) {
    const json::Object *Fields = Entry.getAsObject();
    std::vector<std::string> Words =
        stringsOf(Fields ? Fields->getArray("cmd") : nullptr);
    if (Words.empty())
      continue;
    const std::string Name = Fields->getString("name").value_or("").str();
    SuiteTest &Test = Listed.emplace_back(
        SuiteTest{Unique.add(Name),
                  {std::move(Words),
                   Fields->getString("workdir").value_or(Build).str()}});
    Names.emplace_back(Test.Name, Name);
    if (const json::Object *Variables = Fields->getObject("env"))
      for (const auto &[Variable, Value] : *Variables)
        Test.Command.Variables.push_back(
            Variable.str() + "=" + Value.getAsString().value_or("").str());
    sort(Test.Command.Variables);
    Test.Command.Direct = is_contained(Request.Programs, Test.Command.Words[0]);
    Test.Seconds = std::max(0.0, Fields->getNumber("timeout").value_or(0));
    Test.Criteria.SkipStatus = MesonSkipStatus;
    if (Fields->getString("protocol") == "tap")
      Test.Criteria.MaxFailures = 0;
  }
  if (Error Problem = filterTests(Listed, Request.Filter))
    return Problem;
  // Only the runner knows which tests must fail, and shows it if all succeed.
  const std::optional<json::Value> Scripts =
      introspect(Build, "buildsystem_files");
  if (none_of(stringsOf(Scripts ? Scripts->getAsArray() : nullptr),
              [](StringRef Path) {
                return StringRef(
                           expectedToOptional(readWholeFile(Path)).value_or(""))
                    .contains("_fail");
              }))
    return Error::success();
  auto Results = resultsOf(Listed, {"--wrapper=true"}, 0, AsBuilt, Limit);
  if (!Results)
    return Results.takeError();
  for (auto [Test, Result] : zip(Listed, *Results))
    Test.Criteria.MustFail = Result == "UNEXPECTEDPASS";
  return Error::success();
}

Expected<RunnerReport> MesonTests::runAll(const Suite &Tests,
                                          ArrayRef<TestTiming> Timings,
                                          WorkerPool &Native,
                                          const Deadline &Limit) {
  uint64_t Total = 0;
  // Meson can only scale all timeouts together.
  double Scale = 0;
  for (auto [Test, Timing] : zip(Tests, Timings))
    if (Test.Seconds > 0)
      Scale = std::min(
          1.0, std::max(Scale, Timing.LimitMilliseconds / 1e3 / Test.Seconds));
  for (auto [Test, Timing] : zip(Tests, Timings))
    Total +=
        std::max<uint64_t>(Timing.LimitMilliseconds,
                           static_cast<uint64_t>(1e3 * Scale * Test.Seconds));
  auto Results =
      resultsOf(Tests,
                {"--timeout-multiplier=" + std::to_string(Scale),
                 "--wrapper=python3 -S '" + replaceAll(Build, "'", "'\\''") +
                     "/meson-logs/relrepair.py'"},
                Total, Native, Limit);
  if (!Results)
    return Results.takeError();
  RunnerReport Report{"meson test"};
  for (auto [Test, Result] : zip(Tests, *Results))
    Report.Verdicts[Test.Name] = Result == "OK" || Result == "EXPECTEDFAIL"
                                     ? TestVerdict::Passed
                                 : Result == "SKIP" ? TestVerdict::Skipped
                                 : Result.empty()   ? TestVerdict::NotRun
                                                    : TestVerdict::Failed;
  return Report;
}

} // namespace

OpenedFramework openMeson(const SuiteRequest &Request, WorkerPool &AsBuilt,
                          const Deadline &Limit) {
  auto Tests = std::make_unique<MesonTests>(Request);
  if (Error Problem = Tests->load(Request, AsBuilt, Limit))
    return Problem;
  return Tests;
}

} // namespace relrepair
