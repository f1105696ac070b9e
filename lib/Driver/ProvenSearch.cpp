// Lets the search and the solver take turns, until the result is not refuted.
#include "Proofs.h"
#include "Tuning.h"
#include "spdlog/spdlog.h"

using namespace llvm;

namespace relrepair {
namespace {

using namespace tuning;

class ProvenSearch {
public:
  ProvenSearch(Session &Open, SearchOptions Options, Tally &Tried,
               ResultProofs &Proofs)
      : Open(Open), Options(std::move(Options)), Tried(Tried), Proofs(Proofs) {
    // A proof settles what further rivals would only put in doubt.
    this->Options.Tuning.MinFurtherWork = FurtherWorkBeforeProof;
  }
  std::optional<SearchResult> run();

private:
  Deadline share(double Part) const {
    return Options.SearchLimit.within(Part * Options.SearchLimit.secondsLeft());
  }
  std::optional<SearchResult> searchWith(std::vector<CandidateSource> Sources,
                                         double Part);
  bool isRefuted(const SearchResult &Found);
  std::optional<SearchResult> withSolvedConstant(const SearchResult &Found);

  Session &Open;
  SearchOptions Options;
  Tally &Tried;
  ResultProofs &Proofs;
  StateSpace Space = Open.Runs->space();
  /// The states that have refuted a result.
  std::vector<State> Refuting;
};

std::optional<SearchResult>
ProvenSearch::searchWith(std::vector<CandidateSource> Sources, double Part) {
  SearchOptions Current = Options;
  Current.Sources = std::move(Sources);
  Current.SearchLimit = share(Part);
  Current.LimitWithoutGain.reset();
  return search(*Open.Runs, Space, Current, Tried);
}

/// Sets Proofs. If there is a new counter-example, the space grows by it.
bool ProvenSearch::isRefuted(const SearchResult &Found) {
  Open.Runs->setDeadline(Options.ConfirmLimit);
  Space.States = Found.States;
  const size_t Known = Refuting.size();
  auto Record = [&](const CheckedProof &Checked) {
    for (const State &Example : Checked.CounterExamples)
      if (!is_contained(Space.States, Example)) {
        Space.States.push_back(Example);
        Refuting.push_back(Example);
      }
    return Checked.Claim;
  };
  Proofs = {{"the program still fails some states"}};
  if (Found.competent().all())
    Proofs.IsCorrect =
        Record(checkCorrect({Open, Found.changes()}, share(ShareOfOneProof)));
  for (size_t Done = 0; Done < Found.Steps.size() && Refuting.size() == Known;
       ++Done)
    Proofs.Steps.push_back(Record(checkNoLoss({Open, Found.changes(Done)},
                                              {Open, Found.changes(Done + 1)},
                                              Open, share(ShareOfOneProof))));
  // A part that the states find harmless may lose one that they lack.
  for (const PartVerdict &Part : Found.Parts) {
    Patch With = Found.changes();
    if (Part.Is != PartVerdict::Neutral || Refuting.size() > Known ||
        any_of(replacementsOf(With), [&](const Replacement &Kept) {
          return any_of(
              replacementsOf(Part.Shown),
              [&](const Replacement &Other) { return conflict(Kept, Other); });
        }))
      continue;
    append_range(With, Part.Shown);
    Record(checkNoLoss({Open, Found.changes()}, {Open, With}, Open,
                       share(ShareOfOfferedPart)));
  }
  spdlog::info("the solver has added {} states", Refuting.size() - Known);
  return Refuting.size() > Known;
}

/// Gives a result that is correct on all states so far, if there is one.
std::optional<SearchResult>
ProvenSearch::withSolvedConstant(const SearchResult &Found) {
  if (none_of(Open.Families, [](const Family *Enabled) {
        return Enabled->Name == "constant";
      }))
    return std::nullopt;
  std::vector<State> Examples =
      ArrayRef(Refuting).take_back(ExamplesForConstants);
  for (StateId Id : to_vector(Domain(Found.Base).flip().set_bits()))
    if (Examples.size() < ExamplesForConstants)
      Examples.push_back(Found.States[Id]);
  std::optional<Patch> Solved =
      solveConstant({Open, {}}, Examples, share(ShareForConstants));
  if (!Solved && !Found.Steps.empty())
    Solved = solveConstant({Open, Found.changes()}, Examples,
                           share(ShareForConstants));
  std::optional<SearchResult> Confirmed =
      Solved ? searchWith({patchSource({*Solved})}, 1) : std::nullopt;
  return Confirmed && Confirmed->competent().all() ? Confirmed : std::nullopt;
}

std::optional<SearchResult> ProvenSearch::run() {
  bool HasTriedConstants = false;
  for (unsigned Refutations = 0;;) {
    std::optional<SearchResult> Found =
        searchWith(Options.Sources,
                   HasTriedConstants ? ShareOfLaterSearch : ShareOfFirstSearch);
    if (!Found)
      return Found;
    if (isRefuted(*Found))
      ++Refutations;
    else if (Found->competent().all() || HasTriedConstants)
      return Found;
    const bool IsSound = Space.States.size() == Found->States.size();
    if (HasTriedConstants ||
        (!IsSound && Refutations < RefutationsBeforeConstants))
      continue;
    HasTriedConstants = true;
    const ResultProofs OfFound = Proofs;
    if (std::optional<SearchResult> Solved = withSolvedConstant(*Found)) {
      if (!isRefuted(*Solved))
        return Solved;
    } else if (IsSound && (!Found->TimedOut || Options.SearchLimit.passed())) {
      Proofs = OfFound;
      return Found;
    }
  }
}

} // namespace

void ResultProofs::addTo(Result &Report) const {
  Report.Proved = Report.isCorrect() || !IsCorrect.holds()
                      ? IsCorrect
                      : Proof{"the program still fails some states"};
  for (auto [Step, Claim] : zip(Report.Steps, Steps))
    Step.LosesNone = Claim;
}

std::optional<SearchResult> searchAndProve(Session &Open, SearchOptions Options,
                                           Tally &Tried, ResultProofs &Proofs) {
  std::optional<SearchResult> Found =
      ProvenSearch(Open, std::move(Options), Tried, Proofs).run();
  if (Found && Proofs.IsCorrect.holds())
    Found->Doubts.clear();
  return Found;
}

} // namespace relrepair
