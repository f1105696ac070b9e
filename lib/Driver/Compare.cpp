#include "Compare.h"
#include "Findings.h"
#include "Proofs.h"
#include "Tuning.h"
#include "relrepair/Oracles/Suite.h"
#include "relrepair/Project/BuildFolder.h"
#include "relrepair/Search/Measure.h"
#include "relrepair/Workspace/FileRoles.h"
#include "relrepair/Workspace/Git.h"
#include "relrepair/Workspace/Sources.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Path.h"
#include <set>

using namespace llvm;
using relrepair::protocol::Place;

namespace relrepair {
namespace {

/// Runs are repeated for about this much work, within these bounds.
constexpr double RepeatWork = 0.5;
constexpr unsigned MinRepeats = 2;
constexpr unsigned MaxRepeats = 24;
constexpr size_t MaxNamedUnstable = 20;
/// The processor time of a native run that has failed in the tool's build.
constexpr double FailingRunSeconds = 1;

struct Contender {
  /// How the version fares on one state, or on a test that only its runner has.
  struct Standing {
    /// Null for such a test.
    const State *Tried = nullptr;
    bool Passes = false, PassesNatively = false, IsUnstable = false;
  };

  std::string Name;
  Program Files;
  std::unique_ptr<Session> Open;
  std::vector<State> States;
  uint64_t Budget = MinBudget;
  /// It draws beyond some state, but only after many steps.
  bool DrawsFurther = false;
  std::string ConfirmedBy;
  std::optional<Proof> VerdictHolds;
  /// By keyOf().
  StringMap<Standing> Standings;
};

/// Names a state alike in every version's session.
const std::string &keyOf(const State &Known) {
  return Known.Name.empty() ? Known.Input : Known.Name;
}

StringRef textOfLine(Place Where, const Program &Files) {
  if (Where.file() >= Files.size())
    return "";
  StringRef Text = Files[Where.file()].Text;
  return Text.substr(LineTable(Text).start(Where.line()))
      .split('\n')
      .first.trim();
}

Error notAllHaveRun() {
  return createStringError("the time limit passed before every version had run "
                           "on every state; raise --time-limit");
}

/// The version that the others are measured against comes first.
Expected<std::vector<Contender>> readVersions(const Options &Given,
                                              const Deadline &Limit) {
  Expected<Program> Files = readProgram(Given.Files);
  if (!Files)
    return Files.takeError();
  std::vector<Contender> Versions;
  if (!Given.CompareRevision.empty()) {
    Expected<Program> Old = filesAt(Given.CompareRevision, *Files, Limit);
    if (!Old)
      return Old.takeError();
    Versions.push_back({Given.CompareRevision, std::move(*Old)});
  }
  Versions.push_back(
      {Given.DropsUntestedFiles
           ? Result{.WorkingFolder = resolvePath(".")}.shown(Given.Files[0])
           : Given.Files[0],
       *Files});
  if (Given.Compare.empty())
    return Versions;
  Expected<Database> Compiled =
      loadDatabase((*Files)[0].Path, Given.BuildFolder,
                   Given.Spec.empty() && !Given.usesInputs());
  if (!Compiled)
    return Compiled.takeError();
  for (const std::string &Name : Given.Compare) {
    Expected<SourceFile> Other = readSource(Name);
    if (!Other)
      return Other.takeError();
    Contender &Added = Versions.emplace_back(Contender{Name, *Files});
    Added.Files[0].Text = Other->Text;
    // In a project, it must take the file's place to be built at all.
    if (Compiled->Entries.empty() && Files->size() == 1)
      Added.Files[0].Path = Other->Path;
  }
  return Versions;
}

/// Fills in the standings. Gives false at the deadline.
bool measure(Contender &Version, const Deadline &Limit) {
  Engine &Runs = *Version.Open->Runs;
  const Policy Tuning{.MaxOriginalBudget = MaxBudget};
  ArrayRef<State> States = Version.States;
  std::optional<Baseline> First = measureOriginal(Runs, States, Tuning);
  if (!First)
    return false;
  Version.DrawsFurther = First->Program.Provisional;
  Check Request{
      {}, States, First->Unfinished, budgetFor(First->Program, First->Program)};
  Version.Budget = Request.Budget;
  std::optional<CheckResult> Slow =
      checkPatiently(Runs, Request, Tuning.StepsToRuleOutLoss, Tuning, Limit);
  if (!Slow)
    return false;
  Version.Budget = std::max(Version.Budget, 2 * Slow->LongestRun);
  const Domain &Passing = First->Program.Competent |= Slow->Passing;

  Request = {{}, States, Domain(States.size(), true), Version.Budget};
  Domain Unstable(States.size());
  const double Start = Runs.work();
  for (unsigned Round = 0;
       Round < MinRepeats ||
       (Round < MaxRepeats && Runs.work() < Start + RepeatWork);
       ++Round) {
    std::optional<CheckResult> Again = Runs.check(Request);
    if (!Again)
      return false;
    Unstable |= Again->Passing ^= Passing;
  }
  std::optional<CheckResult> Clean =
      Runs.check({{},
                  States,
                  Domain(Passing).reset(Unstable),
                  Version.Budget,
                  Rigor::Sanitized});
  Request = {{}, States, Passing, Version.Budget, Rigor::Native};
  std::optional<CheckResult> Native = Runs.check(Request);
  Request.Among.flip().reset(Slow->Unfinished);
  Request.Seconds = FailingRunSeconds;
  std::optional<CheckResult> OnlyNative = Runs.check(Request);
  if (!Clean || !Native || !OnlyNative)
    return false;
  Version.ConfirmedBy = Native->ConfirmedBy;
  if (!OnlyNative->ConfirmedBy.empty())
    Native->Passing |= OnlyNative->Passing;
  Version.Standings.clear();
  for (const auto &[Name, Passed] : Native->OtherTests)
    Version.Standings[Name] = {nullptr, Passed, Passed};
  for (auto [Id, Tried] : enumerate(States))
    Version.Standings[keyOf(Tried)] = {
        &Tried, Clean->Passing[Id] && Native->Passing[Id], Native->Passing[Id],
        Unstable[Id]};
  for (const SetAside &Aside : Runs.caveats().SetAsideTests)
    if (Aside.Why == SetAside::Flaky)
      Version.Standings[Aside.Test.Name] = {&Aside.Test, false, false, true};
  return true;
}

struct Comparer {
  Error openAll(Options Given);
  void proveVerdicts();
  bool shareStates(uint64_t Budget);
  void chooseStates();
  bool passes(const Contender &Version, const std::string &Key) const;
  FailingRun explain(Contender &Version, const std::string &Key);
  Expected<Result> run();

  std::vector<Contender> Versions;
  const Deadline &Limit;
  /// The keys of the states that count, the smallest first.
  std::vector<std::string> Keys;
  Result Report;
};

/// Undefined behaviour is tolerated only where the first version has it too.
Error Comparer::openAll(Options Given) {
  Given.Functions.clear();
  Given.Lines.clear();
  Given.AroundLine = 0;
  Given.Since.clear();
  const Contender &First = Versions[0];
  for (Contender &Version : Versions) {
    std::function<bool(Place)> Shared = [&](Place Where) {
      return any_of(First.Open->Runs->caveats().Tolerated, [&](Place Old) {
        return Old.kind() == Where.kind() &&
               textOfLine(Old, First.Files) == textOfLine(Where, Version.Files);
      });
    };
    if (Error Problem =
            Session::open(Given, Version.Files,
                          &Version == &First ? nullptr : Shared, Limit)
                .moveInto(Version.Open))
      return &Version == &First || Limit.passed()
                 ? std::move(Problem)
                 : createStringError(toString(std::move(Problem)) +
                                     "\nnote: in the version '" + Version.Name +
                                     "'");
    Version.States = Version.Open->Runs->space().States;
  }
  return Error::success();
}

/// In each direction, either no state is lost or a lost one joins the states.
void Comparer::proveVerdicts() {
  Session &First = *Versions[0].Open;
  Report.Proved.emplace();
  const double Seconds = tuning::ShareOfOneProof * Limit.secondsLeft() /
                         static_cast<double>(2 * (Versions.size() - 1));
  for (Contender &Version : drop_begin(Versions)) {
    Proof &Verdict = Version.VerdictHolds.emplace();
    for (auto [Old, New] : {std::pair(&First, Version.Open.get()),
                            std::pair(Version.Open.get(), &First)})
      if (const CheckedProof Checked =
              checkNoLoss({*Old}, {*New}, First, Limit.within(Seconds));
          Checked.CounterExamples.empty() && !Checked.Claim.holds())
        Report.Proved = Verdict = Checked.Claim;
  }
}

/// A spec's later draws may be reached by one version and not by another. Gives
/// false at the deadline.
bool Comparer::shareStates(uint64_t Budget) {
  Contender &First = Versions[0];
  if (!First.Open->Judge->drawsStates())
    return true;
  for (Contender &Other : drop_begin(Versions)) {
    std::optional<RedrawnStates> Drawn =
        First.Open->Runs->redrawWith(*Other.Open->Runs, First.States, Budget);
    if (!Drawn)
      return false;
    First.States = std::move(Drawn->Searched);
    Report.Exhaustive &= Drawn->Exhaustive;
  }
  for (Contender &Other : drop_begin(Versions))
    Other.States = First.States;
  return true;
}

/// The first version's states count, and whatever else a runner has reported.
void Comparer::chooseStates() {
  Contender &First = Versions[0];
  std::vector<std::string> All;
  All.reserve(First.States.size());
  for (const State &Tried : First.States)
    All.push_back(keyOf(Tried));
  std::set<std::string> Others;
  for (const Contender &Version : Versions)
    for (const auto &[Key, Standing] : Version.Standings)
      if (&Version == &First || !Standing.Tried)
        Others.insert(Key.str());
  for (const std::string &Key : All)
    Others.erase(Key);
  // The run as a whole is no test, and counts only where it goes wrong.
  if (all_of(Versions, [](const Contender &Version) {
        return Version.Standings.lookup(WholeRun).Passes;
      }))
    Others.erase(WholeRun);
  append_range(All, Others);
  for (const std::string &Key : All) {
    if (none_of(Versions, [&](const Contender &Version) {
          return Version.Standings.lookup(Key).IsUnstable;
        }))
      Keys.push_back(Key);
    else if (++Report.UnstableCount <= MaxNamedUnstable)
      Report.Unstable.push_back(explain(First, Key).State);
  }
}

bool Comparer::passes(const Contender &Version, const std::string &Key) const {
  // A failure that the first version's runner does not report at all is new.
  if (!Versions[0].Standings.contains(Key))
    return !Version.Standings.contains(Key) ||
           Version.Standings.lookup(Key).Passes;
  // A loss that only the user's own build shows is a loss all the same.
  const Contender::Standing First = Versions[0].Standings.lookup(Key);
  if (First.PassesNatively && !First.Passes &&
      any_of(Versions, [&](const Contender &Other) {
        return !Other.Standings.lookup(Key).PassesNatively;
      }))
    return Version.Standings.lookup(Key).PassesNatively;
  return Version.Standings.lookup(Key).Passes;
}

FailingRun Comparer::explain(Contender &Version, const std::string &Key) {
  const State *Tried = Version.Standings.lookup(Key).Tried;
  if (!Tried)
    return {
        "test " + Key,
        {{}, "it is skipped or missing, or fails in the project's own build"}};
  FailingRun Seen = failingRun(*Version.Open, {}, *Tried, Version.Budget);
  if (Seen.Failure.Where.Path == Version.Files[0].Path &&
      &Version != &Versions[0])
    Seen.Failure.Where.Path = resolvePath(Version.Name);
  return Seen;
}

Expected<Result> Comparer::run() {
  auto MeasureAll = [&](uint64_t DrawingBudget) {
    return shareStates(DrawingBudget) &&
           all_of(Versions,
                  [&](Contender &Version) { return measure(Version, Limit); });
  };
  if (!MeasureAll(0))
    return notAllHaveRun();
  if (any_of(Versions, std::mem_fn(&Contender::DrawsFurther)) &&
      !MeasureAll(
          std::ranges::max_element(Versions, {}, &Contender::Budget)->Budget))
    return notAllHaveRun();
  chooseStates();
  if (Keys.empty())
    return createStringError("no state has a verdict that stays the same");

  Contender &First = Versions[0];
  std::vector<Domain> Domains;
  for (Contender &Version : Versions) {
    Domain &Passing = Domains.emplace_back();
    for (const std::string &Key : Keys)
      Passing.push_back(passes(Version, Key));
    ComparedVersion &Compared = Report.Versions.emplace_back(
        ComparedVersion{Version.Name, compare(Domains[0], Passing), Passing});
    Compared.VerdictHolds = Version.VerdictHolds;
    if (int Lost = Domain(Domains[0]).reset(Passing).find_first(); Lost >= 0)
      Compared.Lost = explain(Version, Keys[Lost]);
    if (int Gained = Domain(Passing).reset(Domains[0]).find_first();
        Gained >= 0)
      Compared.Gained = explain(First, Keys[Gained]).State;
    Report.Runs += Version.Open->Runs->runs();
  }
  Report.Is = Outcome::Compared;
  Report.Diagram = hasseDiagram(Domains);
  Report.Original = First.Files;
  Report.States = Keys.size();
  Report.StatesAreTests = First.Open->SpecPath.empty();
  Report.Base = Domains[0];
  Report.BaseCompetent = Domains[0].count();
  Report.Warnings = warningsOf(*First.Open);
  for (Place Where : First.Open->Runs->caveats().Tolerated)
    Report.Tolerated.push_back(findingAt(Where, *First.Open));
  if (!First.ConfirmedBy.empty() &&
      all_of(Versions, [](const Contender &Version) {
        return !Version.ConfirmedBy.empty();
      }))
    Report.ConfirmedBy = {First.ConfirmedBy};
  if (Report.StatesAreTests)
    Report.StateNames = Keys;
  return std::move(Report);
}

/// A build folder that git does not ignore holds sources of CMake's own.
bool isInBuildFolder(StringRef Path, StringRef Top) {
  for (StringRef Folder = sys::path::parent_path(Path);
       Folder.size() > Top.size(); Folder = sys::path::parent_path(Folder))
    if (sys::path::filename(Folder) == "CMakeFiles" ||
        !sourceFolderOf(Folder.str()).empty())
      return true;
  return false;
}

Expected<Result> compareChangedSources(Options Given, const Deadline &Limit) {
  Expected<std::vector<std::string>> Changed =
      filesChangedSince(Given.CompareRevision, Limit);
  if (!Changed)
    return Changed.takeError();
  const std::string Top = gitTopFolder();
  for (const std::string &Path : *Changed) {
    if (!isSourceOrHeader(Path) || !sys::fs::is_regular_file(Path) ||
        any_of(std::array{Given.Spec, Given.Reference},
               [&](StringRef Oracle) {
                 return !Oracle.empty() && resolvePath(Oracle) == Path;
               }) ||
        isInBuildFolder(Path, Top))
      continue;
    Expected<SourceFile> File = readSource(Path);
    if (!File)
      return File.takeError();
    if (!Given.usesSuite() || roleOf(*File, Top, "") != FileRole::Test)
      Given.Files.push_back(Path);
  }
  if (Given.Files.empty())
    return Result{.Is = Outcome::Compared};
  std::ranges::stable_sort(Given.Files, {},
                           [](StringRef Path) { return isHeader(Path); });
  Given.DropsUntestedFiles = true;
  return compareVersions(Given, Limit);
}

} // namespace

Expected<Result> compareVersions(const Options &Given, const Deadline &Limit) {
  if (Given.Files.empty() && !Given.CompareRevision.empty())
    return compareChangedSources(Given, Limit);
  if (Given.Files.empty())
    return createStringError("name the file to compare; see --help");
  if (!Given.Compare.empty() && !Given.CompareRevision.empty())
    return createStringError("give only one of --compare and --compare-rev");
  if (Given.Explore || !Given.HeldOut.empty())
    return createStringError("--explore and --held-out are for a repair, not "
                             "for a comparison");
  Expected<std::vector<Contender>> Versions = readVersions(Given, Limit);
  if (!Versions)
    return Versions.takeError();
  Comparer All{std::move(*Versions), Limit};
  if (Error Problem = All.openAll(Given))
    return Problem;
  if (Given.Prove)
    All.proveVerdicts();
  return All.run();
}

} // namespace relrepair
