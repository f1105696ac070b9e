#include "Support/FakeEvaluator.h"
#include "relrepair/Search/Measure.h"
#include "llvm/ADT/StringExtras.h"

namespace relrepair::testing {
namespace {

constexpr double WorkPerRun = 0.001;

Observation observe(const Behaviour &Does, llvm::StringRef Capitals,
                    const State &Tried, uint64_t Budget) {
  Observation Seen = Does(Capitals, std::stoul(Tried.Input));
  if (Seen.Steps > Budget)
    return {.Outcome = Verdict::OutOfSteps, .Steps = Budget};
  return Seen;
}

class FakeProgram : public LoadedProgram {
public:
  FakeProgram(FakeEvaluator &Fake, const Patch &Changes)
      : LoadedProgram(Fake.Original, Changes), Fake(Fake), Tree(Files) {}

  const SyntaxTree &tree() override { return Tree; }
  llvm::ArrayRef<Replacement> sites() override { return {}; }
  SiteId siteOf(const Node *) const override { return NoSite; }
  SiteList place(const Edit &) override { return {}; }
  bool canSwitch(llvm::ArrayRef<EditId> Selected) const override {
    for (auto [Index, Id] : llvm::enumerate(Selected))
      for (EditId Earlier : Selected.take_front(Index))
        if (Edits[Id].conflictsWith(Edits[Earlier]))
          return false;
    return true;
  }
  void prepare(llvm::ArrayRef<EditId>, bool) override {}
  std::vector<Observation> run(llvm::ArrayRef<State> States,
                               llvm::ArrayRef<Probe> Probes,
                               Recording Into) override {
    if (Into.Covered)
      Into.Covered->resize(Probes.size());
    if (Into.Outputs)
      Into.Outputs->resize(Probes.size());
    std::vector<Observation> Seen;
    for (const Probe &Asked : Probes) {
      const std::string Capitals = Fake.capitalsOf(patchWith(Asked.Edits));
      if (!llvm::is_contained(Fake.Screened, Capitals))
        Fake.Screened.push_back(Capitals);
      Fake.Work += WorkPerRun;
      Seen.push_back(
          observe(Fake.InSearch, Capitals, States[Asked.State], Asked.Budget));
    }
    return Seen;
  }

private:
  FakeEvaluator &Fake;
  SyntaxTree Tree;
};

void proposeCapitals(const SourceRequest &Request, std::deque<Edit> &Edits) {
  if (Request.Wanted != Tier::Likely)
    return;
  for (auto [Index, Letter] : llvm::enumerate(Request.Tree.textOf(0))) {
    if (!llvm::isLower(Letter))
      continue;
    auto Offset = static_cast<unsigned>(Index);
    Edit &Proposed = Edits.emplace_back(
        Edit{"capital", {{0, {Offset, Offset + 1}, {llvm::toUpper(Letter)}}}});
    Proposed.Features.add(Feature::ChangesPrecedence,
                          static_cast<double>(Index + 1) /
                              weightOf(Feature::ChangesPrecedence));
  }
}

} // namespace

Behaviour passing(std::map<std::string, std::string> Domains) {
  return [Domains = std::move(Domains)](llvm::StringRef Capitals, StateId Id) {
    auto Entry = Domains.find(Capitals.str());
    bool Passes =
        Entry != Domains.end() &&
        llvm::is_contained(Entry->second, static_cast<char>('0' + Id));
    return Observation{Passes ? Verdict::Pass : Verdict::Fail};
  };
}

FakeEvaluator::FakeEvaluator(unsigned EditCount, unsigned StateCount,
                             Behaviour InSearch)
    : Original{{"/fake", std::string("abcdefghij").substr(0, EditCount)}},
      Space{states(StateCount)}, Options{{proposeCapitals}},
      InSearch(std::move(InSearch)) {}

std::vector<State> FakeEvaluator::states(unsigned Count) {
  std::vector<State> States;
  States.reserve(Count);
  for (unsigned Id = 0; Id < Count; ++Id)
    States.push_back({std::to_string(Id), std::to_string(Id), "expected"});
  return States;
}

std::unique_ptr<LoadedProgram> FakeEvaluator::load(const Patch &Changes) {
  return std::make_unique<FakeProgram>(*this, Changes);
}

std::optional<CheckResult> FakeEvaluator::check(const Check &Request) {
  const std::string Capitals = capitalsOf(Request.Changes);
  const Behaviour &Does =
      InChecks.contains(Request.Level) ? InChecks[Request.Level] : InSearch;
  CheckResult Result{Domain(Request.States.size()),
                     Domain(Request.States.size())};
  for (StateId Id : Request.Among.set_bits()) {
    Observation Seen =
        observe(Does, Capitals, Request.States[Id], Request.Budget);
    Result.Passing[Id] = Seen.passed() && !Seen.Provisional &&
                         (!Seen.Tolerated || Request.Forbidden.empty());
    Result.Unfinished[Id] = !Seen.ended();
    if (Seen.ended())
      Result.LongestRun = std::max(Result.LongestRun, Seen.Steps);
    if (Seen.passed() && Seen.Tolerated)
      Result.Tolerated = {protocol::Place::of(protocol::Fault::Bounds, 0, 1)};
  }
  if (Request.Level == Rigor::Native) {
    Result.ConfirmedBy = "fake";
    Result.OtherTests = OtherTests[Capitals];
  }
  return Result;
}

std::optional<RedrawnStates>
FakeEvaluator::redraw(llvm::ArrayRef<Patch> Programs,
                      llvm::ArrayRef<State> Current, uint64_t) {
  if (!DrawnStates)
    return RedrawnStates{Current, true, Current};
  unsigned Count = DrawnStates("");
  for (const Patch &Changes : Programs)
    Count = std::max(Count, DrawnStates(capitalsOf(Changes)));
  return RedrawnStates{states(Count), true,
                       states(std::max<unsigned>(Count, Current.size()))};
}

std::string FakeEvaluator::capitalsOf(const Patch &Changes) const {
  std::string Text = applyPatch(Original, Changes)[0].Text;
  std::erase_if(Text, llvm::isLower);
  return Text;
}

std::string FakeEvaluator::pathOf(const Confirmation &Found) const {
  std::vector<std::string> Steps;
  Steps.reserve(Found.Steps.size());
  for (const Step &Taken : Found.Steps)
    Steps.push_back(capitalsOf(Taken.Changes));
  return llvm::join(Steps, " ");
}

Version FakeEvaluator::version(llvm::StringRef Capitals) {
  if (!Catalog)
    Catalog = std::make_shared<EditCatalog>(load({}), Options.Sources,
                                            std::vector<Mismatch>());
  Catalog->all(Tier::Likely);
  Version Reached{.Catalog = Catalog, .Depth = Capitals.empty() ? 0U : 1U};
  Selection Edits;
  for (char Capital : Capitals)
    Edits.push_back(Capital - 'A');
  Reached.select(Edits);
  for (const Observation &Seen :
       runOnAll(Reached.program(), Edits, Space.States, MinBudget))
    Reached.Competent.push_back(Seen.passed());
  return Reached;
}

SearchResult FakeEvaluator::search() {
  return relrepair::search(*this, Space, Options, Tried).value();
}

} // namespace relrepair::testing
