#include "Compare.h"
#include "Findings.h"
#include "Git.h"
#include "Sources.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringSet.h"

using namespace llvm;
using relrepair::protocol::Place;

namespace relrepair {
namespace {

/// Runs are repeated for about this much work, within these bounds.
constexpr double RepeatWork = 0.5;
constexpr unsigned MinRepeats = 2;
constexpr unsigned MaxRepeats = 24;
constexpr size_t MaxNamedUnstable = 20;

struct Version {
  std::string Name;
  Options Given;
  Program Files;
  std::unique_ptr<Session> Open;
  uint64_t Budget = MinBudget;
  /// By the session's own numbers for states.
  Domain Competent;
  Domain Unstable;
  StringMap<StateId> Ids;
};

/// The same in every version's session.
const std::string &keyOf(const State &Known) {
  return Known.Name.empty() ? Known.Input : Known.Name;
}

StringRef lineOf(Place Where, const Program &Files) {
  if (Where.file() >= Files.size())
    return "";
  StringRef Text = Files[Where.file()].Text;
  return Text.substr(LineTable(Text).start(Where.line()))
      .split('\n')
      .first.trim();
}

Error tooLate() {
  return createStringError("the time limit passed before every version had run "
                           "on every state; raise --time-limit");
}

/// The version that the others are measured against comes first.
Expected<std::vector<Version>> readVersions(const Options &Given,
                                            const Deadline &Limit) {
  Expected<Program> Files = readProgram(Given.Files);
  if (!Files)
    return Files.takeError();
  std::vector<Version> Versions;
  if (!Given.CompareRevision.empty()) {
    Expected<Program> Old = filesAt(Given.CompareRevision, *Files, Limit);
    if (!Old)
      return Old.takeError();
    Versions.push_back({Given.CompareRevision, Given, std::move(*Old)});
  }
  Versions.push_back({Given.Files[0], Given, *Files});
  if (Given.Compare.empty())
    return Versions;
  Expected<Database> Compiled =
      loadDatabase((*Files)[0].Path, Given.BuildFolder,
                   Given.Spec.empty() && Given.Tests.empty());
  if (!Compiled)
    return Compiled.takeError();
  for (const std::string &Name : Given.Compare) {
    Expected<SourceFile> Other = readSource(Name);
    if (!Other)
      return Other.takeError();
    Version &Made = Versions.emplace_back(Version{Name, Given, *Files});
    Made.Files[0].Text = Other->Text;
    // In a project, it must take the file's place to be built at all.
    if (Compiled->Entries.empty() && Files->size() == 1)
      Made.Files[0].Path = Other->Path;
  }
  return Versions;
}

Error measure(Version &Own) {
  Engine &Runs = *Own.Open->Runs;
  auto All = to_vector(seq<StateId>(Runs.stateCount()));
  for (const Observation &Seen :
       runPatiently(*Runs.open({}, {}), {}, All, MinBudget, MaxBudget)) {
    if (Seen.Is == Verdict::Unknown)
      return tooLate();
    Own.Competent.push_back(Seen.passed());
    if (Seen.Is != Verdict::OutOfSteps && !Seen.RanAway)
      Own.Budget = std::max(Own.Budget, 2 * Seen.Steps);
  }
  Own.Unstable.resize(All.size());
  const double Start = Runs.work();
  for (unsigned Round = 0;
       Round < MinRepeats ||
       (Round < MaxRepeats && Runs.work() < Start + RepeatWork);
       ++Round) {
    std::optional<Domain> Again =
        Runs.confirm({}, Domain(All.size(), true), Own.Budget, Rigor::Rebuilt);
    if (!Again)
      return tooLate();
    Own.Unstable |= *Again ^= Own.Competent;
  }
  std::optional<Domain> Clean = Runs.confirm(
      {}, Own.Competent.reset(Own.Unstable), Own.Budget, Rigor::Exact);
  if (!Clean)
    return tooLate();
  Own.Competent = std::move(*Clean);
  for (StateId Id : All)
    Own.Ids[keyOf(Runs.states()[Id])] = Id;
  return Error::success();
}

class Comparer {
public:
  Comparer(std::vector<Version> Versions, const Deadline &Limit)
      : Versions(std::move(Versions)), Limit(Limit) {}
  Expected<Result> run();

private:
  Error openAll();
  void shareStates();
  void chooseStates();
  Domain domainOf(const Version &Own) const;
  FailingRun explain(Version &Own, unsigned Index);

  std::vector<Version> Versions;
  const Deadline &Limit;
  /// The keys of the states that count, the smallest first.
  std::vector<std::string> Keys;
  Result Made;
};

/// Undefined behaviour is tolerated only where the first version has it too.
Error Comparer::openAll() {
  const Version &First = Versions[0];
  for (Version &Own : Versions) {
    std::function<bool(Place)> Shared = [&](Place Where) {
      return any_of(First.Open->Runs->tolerated(), [&](Place Old) {
        return Old.kind() == Where.kind() &&
               lineOf(Old, First.Files) == lineOf(Where, Own.Files);
      });
    };
    Own.Given.Functions.clear();
    Own.Given.Lines.clear();
    Own.Given.AroundLine = 0;
    Own.Given.Since.clear();
    if (Error Problem = Session::open(Own.Given, Own.Files,
                                      &Own == &First ? nullptr : Shared, Limit)
                            .moveInto(Own.Open))
      return &Own == &First || Limit.passed()
                 ? std::move(Problem)
                 : createStringError(toString(std::move(Problem)) +
                                     "\nnote: in the version '" + Own.Name +
                                     "'");
  }
  return Error::success();
}

/// A spec's later draws may be reached by one version and not by another.
void Comparer::shareStates() {
  StringMap<State> All;
  for (const Version &Own : Versions)
    for (const State &Next : Own.Open->Runs->states())
      if (Next.Name.empty())
        All.try_emplace(Next.Input, Next);
  for (Version &Own : Versions) {
    StringMap<State> Missing = All;
    for (const State &Next : Own.Open->Runs->states())
      Missing.erase(Next.Input);
    std::vector<State> Added;
    for (auto &Entry : Missing)
      Added.push_back(std::move(Entry.second));
    sort(Added, [](const State &Left, const State &Right) {
      return std::pair(Left.Input.size(), Left.Input) <
             std::pair(Right.Input.size(), Right.Input);
    });
    Own.Open->Runs->addStates(std::move(Added));
  }
}

void Comparer::chooseStates() {
  Version &First = Versions[0];
  StringSet<> Excluded;
  for (const Version &Own : Versions) {
    for (const SetAside &Next : Own.Open->Runs->setAside())
      if (Next.Why == SetAside::Flaky && Excluded.insert(Next.Test.Name).second)
        Made.Unstable.push_back("test " + Next.Test.Name);
  }
  Made.UnstableCount = Made.Unstable.size();
  for (auto [Id, Next] : enumerate(First.Open->Runs->states())) {
    const std::string &Key = keyOf(Next);
    if (Excluded.contains(Key))
      continue;
    if (none_of(Versions, [&](const Version &Own) {
          return Own.Ids.contains(Key) && Own.Unstable[Own.Ids.lookup(Key)];
        }))
      Keys.push_back(Key);
    else if (++Made.UnstableCount <= MaxNamedUnstable)
      Made.Unstable.push_back(
          First.Open->Runs->explain({}, Id, First.Budget).Words.State);
  }
}

/// A test that a version skips or lacks is one that it does not pass, unless it
/// passes there in the project's own build.
Domain Comparer::domainOf(const Version &Own) const {
  Domain Passing;
  for (const std::string &Key : Keys)
    Passing.push_back(
        Own.Ids.contains(Key)
            ? Own.Competent[Own.Ids.lookup(Key)]
            : any_of(Own.Open->Runs->setAside(), [&](const SetAside &Next) {
                return Next.Test.Name == Key &&
                       Next.Why == SetAside::PassesOnlyNatively;
              }));
  return Passing;
}

FailingRun Comparer::explain(Version &Own, unsigned Index) {
  if (!Own.Ids.contains(Keys[Index]))
    return {
        "test " + Keys[Index],
        {{}, "it is skipped or missing, or fails in the project's own build"}};
  FailingRun Seen =
      failingRun(*Own.Open, {}, Own.Ids.lookup(Keys[Index]), Own.Budget);
  if (Seen.Failure.Where.Path == Own.Files[0].Path && &Own != &Versions[0])
    Seen.Failure.Where.Path = resolvePath(Own.Name);
  return Seen;
}

Expected<Result> Comparer::run() {
  if (Error Problem = openAll())
    return Problem;
  shareStates();
  for (Version &Own : Versions)
    if (Error Problem = measure(Own))
      return Problem;
  chooseStates();
  if (Keys.empty())
    return createStringError("no state has a verdict that stays the same");

  Version &First = Versions[0];
  std::vector<Domain> Domains;
  for (Version &Own : Versions) {
    const Domain &Passing = Domains.emplace_back(domainOf(Own));
    ComparedVersion &Next = Made.Versions.emplace_back(
        ComparedVersion{Own.Name, compare(Domains[0], Passing), Passing});
    if (Next.Counts.Lost > 0)
      Next.Lost = explain(Own, Domain(Domains[0]).reset(Passing).find_first());
    if (Next.Counts.N1 > 0)
      Next.Gained =
          explain(Own, Domain(Passing).reset(Domains[0]).find_first()).State;
    Made.Runs += Own.Open->Runs->runs();
  }
  Made.Is = Outcome::Compared;
  Made.Diagram = hasseDiagram(Domains);
  Made.Original = First.Files;
  Made.States = Keys.size();
  Made.Exhaustive = First.Open->Runs->isExhaustive();
  Made.StatesAreTests = First.Open->SpecPath.empty();
  Made.Base = Domains[0];
  Made.BaseCompetent = Domains[0].count();
  Made.Warnings = warningsOf(*First.Open);
  if (Made.StatesAreTests)
    Made.StateNames = Keys;
  return std::move(Made);
}

} // namespace

Expected<Result> compareVersions(const Options &Given, const Deadline &Limit) {
  if (Given.Files.empty())
    return createStringError("name the file to compare; see --help");
  if (!Given.Compare.empty() && !Given.CompareRevision.empty())
    return createStringError("give only one of --compare and --compare-rev");
  if (Given.Explore || !Given.HeldOut.empty())
    return createStringError("--explore and --held-out are for a repair, not "
                             "for a comparison");
  Expected<std::vector<Version>> Versions = readVersions(Given, Limit);
  if (!Versions)
    return Versions.takeError();
  return Comparer(std::move(*Versions), Limit).run();
}

} // namespace relrepair
